//! From sums over paths to a measure with its standard error.
//!
//! The process starts afresh at each lift to the threshold y. With A the discounted measure up to the
//! loss that ends a path, and B the discount factor of the lift that follows (0 if none does),
//! V(x) = E A + E B·V(y), and so V(y) = E A/(1 − E B).

use cashfloor_model::internal::Total;
use nalgebra::{Matrix2, SMatrix, SVector, Vector2};

use super::payoff::{Stakes, TOTALS};
use super::tally::{CONTROLS, Tally, VARIABLES};
use crate::Estimator;

/// The 99.5% quantile of the standard normal law.
pub(crate) const Z_99: f64 = 2.575_829_303_548_900_4;
/// A variance that rests on fewer paths than this is itself off by 20% or more, and usually too low.
const ENOUGH_PATHS: f64 = 30.0;
/// Skewed payments make a sample with a low mean have a low variance too, so that the two errors
/// compound in z. The variance is therefore raised by this many of its own standard errors.
/// Calibrated on the regression case `skewed-payments`, where z < −2.58 in 2% of runs without it
/// and 1% with it, against a nominal 0.5%. A margin of 4 made other errors a fifth too wide.
const VARIANCE_MARGIN: f64 = 2.5;
/// A control is skipped if less than this share of its size is new.
const COLLINEAR: f64 = 1e-9;
/// A control whose mean is this many standard errors from zero owes its balance to events that the
/// sample lacks, and regressing on it would extrapolate.
const UNBALANCED: f64 = 4.5;
/// So does one whose sum is this share of the sum of its magnitudes: it has hardly shown both signs.
const ONE_SIDED: f64 = 0.75;

/// A simulated cost, objective and time in poverty.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Estimate {
    pub(crate) capital: f64,
    /// Of each total, with its standard error.
    pub(crate) totals: [(f64, f64); TOTALS],
    pub(crate) reliable: bool,
}

impl Estimate {
    /// The capital that the paths start from.
    pub fn capital(&self) -> f64 {
        self.capital
    }

    /// Any of the model's totals, with its standard error.
    #[doc(hidden)]
    pub fn total(&self, total: Total) -> (f64, f64) {
        self.totals[total as usize]
    }

    /// The estimate of the expected discounted transfers, fixed costs included.
    pub fn cost(&self) -> f64 {
        self.total(Total::Cost).0
    }

    /// Its standard error.
    pub fn standard_error(&self) -> f64 {
        self.total(Total::Cost).1
    }

    /// The 99% confidence interval.
    pub fn interval(&self) -> (f64, f64) {
        let (cost, half_width) = (self.cost(), Z_99 * self.standard_error());
        ((cost - half_width).max(0.0), cost + half_width)
    }

    /// The cost, plus the price of poverty, less the worth of consumption.
    pub fn objective(&self) -> f64 {
        self.total(Total::Objective).0
    }

    /// The objective's standard error.
    pub fn objective_error(&self) -> f64 {
        self.total(Total::Objective).1
    }

    /// The expected discounted years below the floor.
    pub fn years_poor(&self) -> f64 {
        self.total(Total::YearsPoor).0
    }

    /// Their standard error.
    pub fn years_poor_error(&self) -> f64 {
        self.total(Total::YearsPoor).1
    }

    /// False if too few paths paid anything, or met a rare event, for the interval and all the
    /// standard errors to be trusted.
    pub fn reliable(&self) -> bool {
        self.reliable
    }
}

/// One measure. Money is in units of the trigger.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Value {
    pub(crate) mean: f64,
    pub(crate) variance: f64,
    pub(crate) reliable: bool,
}

impl Value {
    /// What is known without sampling.
    pub(crate) fn certain(mean: f64) -> Self {
        Self { mean, variance: 0.0, reliable: true }
    }
}

/// The estimates of E A and E B from one start.
pub(crate) struct Excursion {
    mean: Vector2<f64>,
    /// Of the two means.
    covariance: Matrix2<f64>,
    /// About how far unsampled events would move the two means, as the control variates tell.
    lacking: Vector2<f64>,
    paths: f64,
    stakes: Stakes,
    enough_paid: bool,
    enough_stayed_away: bool,
}

impl Excursion {
    pub(crate) fn new(tally: &Tally, estimator: Estimator, stakes: Stakes) -> Self {
        let paths = tally.paths();
        let squares = tally.products / paths;
        let mut sample = Sample { mean: squares.column(Tally::ONE).into(), covariance: squares };
        sample.covariance -= sample.mean * sample.mean.transpose();

        // (Σ v²)²/Σ v⁴ counts the paths that carry the variance of v.
        let carriers = |square: f64, fourth: f64| {
            if fourth > 0.0 { (paths * square).powi(2) / fourth } else { 0.0 }
        };
        let paying = carriers(squares[(Tally::PAID, Tally::PAID)], tally.fourth_powers[0]);
        let enough_paid = paying >= ENOUGH_PATHS;
        let away =
            1.0 - 2.0 * sample.mean[Tally::RETURNED] + squares[(Tally::RETURNED, Tally::RETURNED)];
        let enough_stayed_away = carriers(away, tally.fourth_powers[1]) >= ENOUGH_PATHS;

        let mut lacking = Vector2::zeros();
        if estimator == Estimator::Controlled && enough_paid {
            for control in 0..CONTROLS {
                let (mean, size) = (sample.mean[control], squares[(control, control)]);
                let variance = sample.covariance[(control, control)];
                let one_sided = tally.products[(control, Tally::ONE)].abs()
                    > ONE_SIDED * tally.magnitudes[control];
                if one_sided || mean.powi(2) * paths >= UNBALANCED.powi(2) * variance {
                    // The shortfall is in the units of A, and the others in those of B.
                    lacking[usize::from(control != Tally::SHORTFALL)] += mean.abs();
                } else if variance > COLLINEAR * size {
                    sample.regress_on(control);
                }
            }
        } else if estimator == Estimator::Controlled
            && stakes.always_lifted
            && sample.mean[Tally::RETURNED] < 0.5
        {
            // Too few falls to fit coefficients: pay what is expected at each loss instead.
            let mut replace = SMatrix::identity();
            replace[(Tally::PAID, Tally::SHORTFALL)] = -1.0;
            replace[(Tally::PAID, Tally::FALL)] = -stakes.fall;
            replace[(Tally::RETURNED, Tally::FALL)] = -1.0;
            sample.transform(&replace);
        }
        let freedom = paths - 1.0 - if enough_paid { CONTROLS as f64 } else { 0.0 };
        let spread = (1.0 / paying.max(ENOUGH_PATHS) - 1.0 / paths).max(0.0).sqrt();
        let scale = (1.0 + VARIANCE_MARGIN * spread) / freedom;
        Self {
            mean: sample.mean.fixed_rows::<2>(Tally::PAID).into(),
            covariance: sample.covariance.fixed_view::<2, 2>(Tally::PAID, Tally::PAID) * scale,
            lacking,
            paths,
            stakes,
            enough_paid,
            enough_stayed_away,
        }
    }

    /// V(y), from paths that start at the threshold, by the delta method. If the threshold is the
    /// floor, nothing grows there and every fall is lifted, then no path `can_escape`.
    pub(crate) fn at_threshold(&self, can_escape: bool, least_gap: f64) -> Value {
        // In a tiny sample, noise can take E B past its bound of λ/(λ + δ).
        let gap = (1.0 - self.mean[1]).max(least_gap);
        let mean = self.mean[0].max(self.stakes.least) / gap;
        let cycle = self.value(mean, if can_escape { mean.abs() } else { 0.0 });
        Value {
            mean,
            variance: cycle.variance / (gap * gap),
            reliable: cycle.reliable && self.enough_stayed_away,
        }
    }

    /// V(x), given an independent estimate of V(y).
    pub(crate) fn elsewhere(&self, threshold: Value) -> Value {
        let own = self.value(threshold.mean, threshold.mean.abs());
        Value {
            mean: own.mean,
            variance: own.variance + self.mean[1].powi(2) * threshold.variance,
            reliable: own.reliable && threshold.reliable,
        }
    }

    /// The mean of A + B·`restart`. Its variance is at least what one path of a new kind would add,
    /// which changes the measure by `surprise` and one fall: so a sample without variety claims no
    /// certainty.
    fn value(&self, restart: f64, surprise: f64) -> Value {
        let weights = Vector2::new(1.0, restart);
        let Stakes { shortfall, fall, least, .. } = self.stakes;
        // If too few paths paid to show what is usual, allow for the largest payment.
        let unseen = if self.enough_paid { 0.0 } else { shortfall };
        let one_path = (surprise + fall + self.mean[0].abs().max(unseen)) / self.paths;
        let variance = weights.dot(&(self.covariance * weights)).max(one_path.powi(2));
        let lacking = Vector2::new(1.0 + fall, restart.abs() + fall).dot(&self.lacking).powi(2);
        Value {
            mean: weights.dot(&self.mean).max(least),
            variance: variance + lacking,
            reliable: self.enough_paid && lacking <= Z_99 * Z_99 * variance,
        }
    }
}

struct Sample {
    mean: SVector<f64, VARIABLES>,
    covariance: SMatrix<f64, VARIABLES, VARIABLES>,
}

impl Sample {
    fn transform(&mut self, map: &SMatrix<f64, VARIABLES, VARIABLES>) {
        self.mean = map * self.mean;
        self.covariance = map * self.covariance * map.transpose();
    }

    /// Takes from every variable what the control explains.
    fn regress_on(&mut self, control: usize) {
        let mut residuals = SMatrix::<f64, VARIABLES, VARIABLES>::identity();
        let scale = -1.0 / self.covariance[(control, control)];
        residuals.column_mut(control).axpy(scale, &self.covariance.column(control), 1.0);
        self.transform(&residuals);
    }
}
