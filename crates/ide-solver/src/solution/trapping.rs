//! The probability of ever falling below the floor, with no transfers.

use cashfloor_model::Process;

use crate::collocation::{Goal, Refinement};
use crate::curve::Curve;
use crate::problem::coordinate::Axis;
use crate::problem::{Boundaries, Equation};
use crate::{Error, Options};

/// A tenth of the 1e-6 that is promised.
const TOLERANCE: f64 = 1e-7;
/// If log capital drifts up by less than this share of its growth, the chance of escape is below
/// the tolerance at any capital that a float can hold.
const CRITICAL: f64 = 1e-11;

/// The trapping probability at every level of capital.
#[derive(Debug, Clone)]
pub struct Trapping {
    axis: Axis,
    /// The probability of escape; `None` if it is 0.
    escape: Option<Curve>,
    /// Whether any loss can happen.
    can_lose: bool,
    error_estimate: f64,
}

/// Solves for the probability that an unaided household ever falls below the floor.
///
/// It aims at an absolute error of 1e-6, whatever the tolerance in `options`.
pub fn trapping(process: &Process, options: &Options) -> Result<Trapping, Error> {
    let jumps = process.jumps();
    let equation = Equation::escape(process);
    let fall = process.loss_rate() * jumps.mean();
    let can_lose = jumps.mean_loss() > 0.0;
    let mut result = Trapping { axis: equation.axis, escape: None, can_lose, error_estimate: 0.0 };
    if can_lose
        && jumps.total_loss() == 0.0
        && fall < equation.drift.final_rate() * (1.0 - CRITICAL)
    {
        let options =
            Options::default().covering(options.largest_capital()).with_tolerance(TOLERANCE)?;
        let found =
            Refinement::new(&equation, Boundaries::unaided(&equation), Goal::Evaluate, &options)
                .run()?;
        result.error_estimate = found.error;
        result.escape = Some(found.curve);
    }
    Ok(result)
}

impl Trapping {
    /// The probability that a household with `capital` ever falls below the floor.
    pub fn probability(&self, capital: f64) -> f64 {
        match &self.escape {
            _ if capital < self.axis.floor => 1.0,
            Some(escape) => (1.0 - escape.value(self.axis.log(capital))).clamp(0.0, 1.0),
            None => f64::from(self.can_lose),
        }
    }

    /// The estimated largest absolute error.
    pub fn error_estimate(&self) -> f64 {
        self.error_estimate
    }

    /// Whether the estimate is within 1e-6.
    pub fn converged(&self) -> bool {
        self.error_estimate <= 10.0 * TOLERANCE
    }
}
