//! Moves across the poverty line: those observed, and those that a law fitted to other households predicts.

use ndarray::{Array2, Axis, s};
use serde::Serialize;

use super::likelihood::{Chain, History, Reading};
use super::search::{Fitted, Sample};
use crate::Error;

const BATCH: usize = 1024;

/// One law's predictions from the first wave to a later one.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Backtest {
    /// `table`, `paper` or `scenario`.
    pub law: &'static str,
    /// The mean time between the two readings.
    pub years: f64,
    /// How many were seen in both waves.
    pub households: u64,
    /// Of those reported below the line at first, the share later reported at or above it.
    pub rose: Move,
    /// The reverse.
    pub fell: Move,
}

/// A share of households. Each field is `None` if nobody started on that side of the line.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Move {
    /// In the panel.
    pub observed: Option<f64>,
    /// By the law, with the noise in both readings.
    pub predicted: Option<f64>,
    /// That of the observed share, if households were independent.
    pub standard_error: Option<f64>,
}

/// Weighted sums over the households that started on one side.
#[derive(Clone, Copy, Default)]
struct Tally {
    households: u64,
    years: f64,
    weight: f64,
    squares: f64,
    observed: f64,
    predicted: f64,
}

impl Tally {
    fn shares(self) -> Move {
        let share = |sum: f64| (self.weight > 0.0).then(|| (sum / self.weight).min(1.0));
        // As if one more had moved and one more had stayed, so that a share of 0 has an error too.
        let count = self.weight.powi(2) / self.squares;
        let error = |share: f64| {
            let share = (count * share + 1.0) / (count + 2.0);
            (share * (1.0 - share) / count).sqrt()
        };
        let observed = share(self.observed);
        Move { observed, predicted: share(self.predicted), standard_error: observed.map(error) }
    }
}

/// Fits the law of `fit` anew to each half of the households, and predicts the other half.
pub(super) fn backtest(
    name: &'static str,
    all: &Sample<'_>,
    fit: &Fitted,
) -> Result<Vec<Backtest>, Error> {
    let mut tallies = vec![[Tally::default(); 2]; all.data.waves];
    for half in 0..2 {
        let (mut left_out, histories): (Vec<_>, _) =
            all.histories.iter().partition(|it| it.half == half);
        let fitted = Sample { histories, ..*all }.fit(&fit.law, fit.numbers(), Some(fit))?;
        let chain = Chain::new(all.data, &fitted.law, fitted.parameters.as_slice())?;
        left_out.retain(|history: &&History| history.readings[0].wave == 0);
        left_out.chunks(BATCH).for_each(|batch| predict(&chain, all, batch, &mut tallies));
    }
    let row = |[poor, others]: [Tally; 2]| {
        let households = poor.households + others.households;
        let years = (poor.years + others.years) / households as f64;
        (households > 0).then(|| Backtest {
            law: name,
            years,
            households,
            rose: poor.shares(),
            fell: others.shares(),
        })
    };
    Ok(tallies.into_iter().filter_map(row).collect())
}

/// Carries each household forward from its first reading alone.
fn predict(chain: &Chain<'_>, all: &Sample<'_>, batch: &[&History], tallies: &mut [[Tally; 2]]) {
    let (chances, not_poor) = (&chain.readings.value, all.data.states.not_poor());
    let reads_not_poor = chances.slice(s![not_poor.clone(), ..]).sum_axis(Axis(0));
    let firsts = Vec::from_iter(batch.iter().map(|history| history.readings[0].bin));
    let mut laws: Array2<f64> = chances.select(Axis(0), &firsts) * &chain.first;
    laws /= &laws.sum_axis(Axis(1)).insert_axis(Axis(1));
    for step in 1..batch.iter().map(|history| history.readings.len()).max().unwrap_or(0) {
        laws = chain.advance(batch, step, &laws, |transition| transition.value.view());
        for (history, law) in batch.iter().zip(laws.rows()) {
            // A household counts once in a wave.
            let is_new = |it: &&Reading| it.wave > history.readings[step - 1].wave;
            let Some(reading) = history.readings.get(step).filter(is_new) else { continue };
            let (was_above, weight) = (not_poor.contains(&history.readings[0].bin), history.weight);
            let tally = &mut tallies[reading.wave][usize::from(was_above)];
            tally.households += 1;
            tally.years += reading.years;
            tally.weight += weight;
            tally.squares += weight * weight;
            tally.observed += weight * f64::from(not_poor.contains(&reading.bin) != was_above);
            tally.predicted += weight * (law.dot(&reads_not_poor) - f64::from(was_above)).abs();
        }
    }
}
