//! Numerical tools that the other cashfloor crates have in common.
//!
//! They know nothing of the model. This crate is plumbing: its items are hidden, and are not part
//! of cashfloor's stable interface.
//!
//! ```
//! let root = cashfloor_numerics::root(|x| x * x - 2.0, 0.0, 2.0, 0.0).unwrap();
//! assert!((root - 2f64.sqrt()).abs() < 1e-15);
//! ```

#[doc(hidden)]
pub mod chebyshev;
mod exponential;
#[doc(hidden)]
pub mod legendre;
mod piecewise;
#[doc(hidden)]
pub mod polynomial;
mod search;

#[doc(hidden)]
pub use exponential::exponential;
#[doc(hidden)]
pub use piecewise::{Gauss, NODES, Piece, Piecewise, gauss, unit_gauss};
#[doc(hidden)]
pub use search::{minimum, root};

/// `count` evenly spaced points from `first` to `last`, both exactly included.
#[doc(hidden)]
pub fn linspace(first: f64, last: f64, count: usize) -> impl Iterator<Item = f64> + Clone {
    (0..count).map(move |i| match i {
        0 => first,
        _ if i + 1 == count => last,
        _ => first + (last - first) * i as f64 / (count - 1) as f64,
    })
}

/// [`std::array::from_fn`] as a plain loop, which is always inlined and so can be vectorised.
#[doc(hidden)]
#[inline(always)]
pub fn lanes<const N: usize>(f: impl Fn(usize) -> f64) -> [f64; N] {
    let mut array = [0.0; N];
    for (i, slot) in array.iter_mut().enumerate() {
        *slot = f(i);
    }
    array
}

/// `value` with only its first `digits` digits, even left of the point.
#[doc(hidden)]
pub fn rounded(value: f64, digits: usize) -> f64 {
    format!("{value:.*e}", digits - 1).parse().unwrap_or(value)
}

/// The mean of independent `values`, and its standard error.
#[doc(hidden)]
pub fn mean_and_error(values: impl Iterator<Item = f64> + Clone) -> (f64, f64) {
    let count = values.clone().count() as f64;
    let mean = values.clone().sum::<f64>() / count;
    let squares: f64 = values.map(|value| (value - mean).powi(2)).sum();
    (mean, (squares / (count * (count - 1.0))).sqrt())
}
