//! Brent's methods from argmin, for closures (*Algorithms for Minimization without Derivatives*, 1973).

use std::cell::RefCell;

use argmin::core::{CostFunction, Error, Executor};
use argmin::solver::brent::{BrentOpt, BrentRoot};

/// Far more than either method needs for 53 bits; it ends the search on a noisy function.
const MAX_ITERATIONS: u64 = 200;

struct Closure<F>(RefCell<F>);

impl<F: FnMut(f64) -> f64> CostFunction for Closure<F> {
    type Param = f64;
    type Output = f64;

    fn cost(&self, x: &f64) -> Result<f64, Error> {
        let value = self.0.borrow_mut()(*x);
        if value.is_nan() {
            return Err(Error::msg("the function is undefined"));
        }
        Ok(value)
    }
}

/// A zero of `f` between `lo` and `hi`, to within `tolerance` or the last bit.
///
/// `None` if `f` has the same sign at both ends, or returns NaN.
pub fn root(f: impl FnMut(f64) -> f64, lo: f64, hi: f64, tolerance: f64) -> Option<f64> {
    Executor::new(Closure(RefCell::new(f)), BrentRoot::new(lo, hi, tolerance))
        .configure(|state| state.max_iters(MAX_ITERATIONS))
        .run()
        .ok()?
        .state
        .param
}

/// A local minimum `(x, f(x))` between `lo` and `hi`, with `x` to within about `tolerance`.
///
/// The ends are never evaluated. `None` if `f` returns NaN.
pub fn minimum(f: impl FnMut(f64) -> f64, lo: f64, hi: f64, tolerance: f64) -> Option<(f64, f64)> {
    let brent = BrentOpt::new(lo, hi).set_tolerance(f64::EPSILON.sqrt(), tolerance);
    let state = Executor::new(Closure(RefCell::new(f)), brent)
        .configure(|state| state.max_iters(MAX_ITERATIONS))
        .run()
        .ok()?
        .state;
    Some((state.best_param?, state.best_cost))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_root_needs_a_change_of_sign() {
        assert_eq!(root(|x| x * x + 1.0, -1.0, 1.0, 0.0), None);
        assert_eq!(root(|_| f64::NAN, -1.0, 1.0, 0.0), None);
    }

    #[test]
    fn the_minimum_of_the_cosine_is_at_pi() {
        let (x, value) = minimum(f64::cos, 2.0, 5.0, 1e-9).unwrap();
        assert!((x - std::f64::consts::PI).abs() < 1e-6);
        assert!((value + 1.0).abs() < 1e-12);
    }
}
