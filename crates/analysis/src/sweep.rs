//! Many solves over a grid of scenario keys.

use std::str::FromStr;

use cashfloor_ide_solver::{Options, Solution, solve, trapping};
use cashfloor_model::{Draft, Process};
use rayon::prelude::*;

use crate::Error;
use crate::values::Values;
use crate::variation::Variation;

/// Points that each thread solves between two deliveries: enough to keep all busy, in little memory.
const POINTS_PER_THREAD: usize = 128;

/// A key and the values that it takes. It parses from `KEY=FIRST:LAST:COUNT` or `KEY=A,B,C`.
#[derive(Debug, Clone, PartialEq)]
pub struct Axis {
    key: String,
    values: Values,
}

impl Axis {
    /// An axis through `values`.
    pub fn new(key: &str, values: Vec<f64>) -> Self {
        Self { key: key.to_owned(), values: Values::Listed(values) }
    }

    /// The scenario key.
    pub fn key(&self) -> &str {
        &self.key
    }

    /// The number of values.
    pub fn count(&self) -> u64 {
        self.values.count()
    }
}

impl FromStr for Axis {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let bad = |reason| Error::Axis { text: text.to_owned(), reason };
        let (key, values) = text.split_once('=').ok_or_else(|| bad("there is no ="))?;
        let values = Values::parse(values).map_err(bad)?;
        Ok(Self { key: key.trim().to_owned(), values })
    }
}

/// One point of a sweep.
#[derive(Debug)]
#[non_exhaustive]
pub struct SweepRow {
    /// The value on each axis.
    pub values: Vec<f64>,
    /// The optimal solution there, or why there is none.
    pub outcome: Result<Solution, Error>,
    /// The trapping probability at the floor, and then at each capital of [`Sweep::with_trapping`]. It is
    /// empty unless that was asked for and reached its tolerance.
    #[doc(hidden)]
    pub trapping: Vec<f64>,
}

/// The product of some axes over a base scenario.
#[derive(Debug, Clone)]
pub struct Sweep {
    variation: Variation,
    axes: Vec<Axis>,
    points: u64,
    trapping_at: Option<Vec<f64>>,
}

impl Sweep {
    /// The most points in a sweep.
    pub const MAX_POINTS: u64 = 10_000_000;

    /// Refuses what would fail at every point: a key that is unknown, missing or not numeric.
    pub fn new(base: Draft, axes: Vec<Axis>) -> Result<Self, Error> {
        let points = axes.iter().fold(1_u64, |points, axis| points.saturating_mul(axis.count()));
        if points > Self::MAX_POINTS {
            return Err(Error::TooMany { what: "points in the sweep", limit: Self::MAX_POINTS });
        }
        let variation = Variation::new(base, axes.iter().map(|axis| axis.key.clone()).collect())?;
        let sweep = Self { variation, axes, points, trapping_at: None };
        if points > 0 {
            sweep.variation.check_keys(&sweep.values(0))?;
        }
        Ok(sweep)
    }

    /// The same sweep, which also finds the trapping probability at the floor and these `capitals`.
    #[doc(hidden)]
    #[must_use]
    pub fn with_trapping(self, capitals: &[f64]) -> Self {
        Self { trapping_at: Some(capitals.to_vec()), ..self }
    }

    /// The axes.
    pub fn axes(&self) -> &[Axis] {
        &self.axes
    }

    /// Whether the points' scenarios have this table or key.
    #[doc(hidden)]
    pub fn has_key(&self, name: &str) -> bool {
        self.points > 0
            && self.variation.draft(&self.values(0)).is_ok_and(|draft| draft.has_key(name))
    }

    /// The number of points.
    pub fn points(&self) -> u64 {
        self.points
    }

    /// Solves in parallel, and delivers the rows in order, the last axis changing fastest. It stops
    /// only if `deliver` fails.
    pub fn run<E>(
        &self,
        options: &Options,
        mut deliver: impl FnMut(SweepRow) -> Result<(), E>,
    ) -> Result<(), E> {
        let (points, batch) =
            (self.points as usize, POINTS_PER_THREAD * rayon::current_num_threads());
        for first in (0..points).step_by(batch) {
            let indices = (first..points.min(first + batch)).into_par_iter().with_max_len(1);
            let rows: Vec<SweepRow> =
                indices.map(|index| self.row(index as u64, options)).collect();
            rows.into_iter().try_for_each(&mut deliver)?;
        }
        Ok(())
    }

    fn values(&self, mut index: u64) -> Vec<f64> {
        let mut values = vec![0.0; self.axes.len()];
        for (value, axis) in values.iter_mut().zip(&self.axes).rev() {
            *value = axis.values.value(index % axis.count());
            index /= axis.count();
        }
        values
    }

    fn row(&self, index: u64, options: &Options) -> SweepRow {
        let values = self.values(index);
        let mut trapping = Vec::new();
        let outcome = self.variation.draft(&values).and_then(|draft| {
            // The draft's own error has the line at fault.
            let process =
                self.variation.family.process(&draft.scenario()?).or_else(|_| draft.process())?;
            if let Some(capitals) = &self.trapping_at {
                trapping = trapping_probabilities(&process, capitals, options)?;
            }
            Ok(solve(&process, options)?)
        });
        SweepRow { values, outcome, trapping }
    }
}

fn trapping_probabilities(
    process: &Process,
    capitals: &[f64],
    options: &Options,
) -> Result<Vec<f64>, Error> {
    let floor = process.floor();
    // Where nothing grows, the first loss settles it, and no solve is needed.
    if capitals.is_empty() && process.growth(floor) == 0.0 {
        return Ok(vec![f64::from(process.mean_remaining() < 1.0)]);
    }
    let found = trapping(process, options)?;
    let capitals = [&floor].into_iter().chain(capitals).filter(|_| found.converged());
    Ok(capitals.map(|&capital| found.probability(capital)).collect())
}
