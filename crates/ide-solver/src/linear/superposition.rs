//! Lifts that pass over capital at which the strategy waits.
//!
//! Elimination runs upwards, and so does not yet know the value at such a lift's target. But the
//! solution is affine in those values: one more solve for each gives it, and a small system then
//! makes them consistent.

use nalgebra::{DMatrix, DVector};

use crate::Error;

/// The solution whose value at each of `count` targets, which `read` takes from it, is the one that
/// `solve` was given for that target.
pub(crate) fn consistent(
    count: usize,
    mut solve: impl FnMut(&[f64]) -> Result<Vec<f64>, Error>,
    read: impl Fn(&[f64], usize) -> f64,
) -> Result<Vec<f64>, Error> {
    let mut solution = solve(&vec![0.0; count])?;
    if count == 0 {
        return Ok(solution);
    }
    let offsets = DVector::from_fn(count, |target, _| read(&solution, target));
    // A response that is small beside the solution would lose its digits in the difference.
    let probe = offsets.amax().max(1.0);
    let mut responses = Vec::with_capacity(count);
    for target in 0..count {
        let given = Vec::from_iter((0..count).map(|other| probe * f64::from(other == target)));
        let probed = solve(&given)?.into_iter().zip(&solution);
        responses.push(Vec::from_iter(probed.map(|(probed, base)| (probed - base) / probe)));
    }
    let system = DMatrix::from_fn(count, count, |i, j| f64::from(i == j) - read(&responses[j], i));
    let values = system.lu().solve(&offsets).filter(|values| values.sum().is_finite());
    for (value, response) in values.ok_or(Error::Singular { ratio: 1.0 })?.iter().zip(responses) {
        solution.iter_mut().zip(response).for_each(|(entry, response)| *entry += value * response);
    }
    Ok(solution)
}
