//! The hidden Markov likelihood of a panel, and each household's score, by the forward-backward
//! algorithm (Rabiner, *Proceedings of the IEEE* 77, 1989).
//!
//! The parameters are the law's numbers; then ln noise and the log odds of an outlier; and then the log
//! density of first capital at some knots. That density matters: without it, a low first reading could
//! not be told from a low first capital.

use nalgebra::{DMatrix, DVector};
use ndarray::{Array1, Array2, Axis};
use rayon::prelude::*;

use super::laws::Law;
use super::panel::Panel;
use super::states::States;
use super::transitions::{Dual, Gaps, Nudged};
use crate::Error;

/// Households that go through the matrices together. Batches are added in order, so threads change no bit.
const BATCH: usize = 128;
/// Batches whose sums are held at one time.
const ROUND: usize = 16;
/// The quantiles of the first readings at which the density of first capital has its knots.
const FIRST_KNOTS: [f64; 7] = [0.02, 0.1, 0.3, 0.5, 0.7, 0.9, 0.98];
/// Means and standard deviations before any data are seen. They are so wide that they matter only for
/// a parameter about which the panel is silent.
const NOISE: (f64, f64) = (-1.5, 1.5);
const OUTLIERS: (f64, f64) = (-6.0, 1.5);
const OTHERS: (f64, f64) = (0.0, 4.0);

#[derive(Clone, Copy)]
pub(super) struct Reading {
    pub(super) bin: usize,
    pub(super) wave: usize,
    /// The transition that leads to it; 0 for the first.
    pub(super) gap: usize,
    /// Since the household's first.
    pub(super) years: f64,
}

pub(super) struct History {
    /// With a mean of 1.
    pub(super) weight: f64,
    /// Which half of the households it is in.
    pub(super) half: usize,
    pub(super) readings: Vec<Reading>,
}

/// A panel, in the terms of the chain.
pub(super) struct Data {
    pub(super) states: States,
    pub(super) histories: Vec<History>,
    pub(super) waves: usize,
    gaps: Gaps,
    /// The log density of first capital at each state (row), for a unit of each of its parameters.
    basis: Array2<f64>,
}

impl Data {
    pub(super) fn new(states: States, panel: &Panel) -> Self {
        let pairs = panel.histories().flat_map(|history| history.array_windows());
        let gaps = Gaps::new(&states, pairs.map(|[a, b]| b.time - a.time), panel.usual_gap);
        let mut histories =
            Vec::from_iter(panel.histories().enumerate().map(|(number, history)| {
                let readings = history.iter().enumerate().map(|(i, it)| Reading {
                    bin: states.bin(it.capital),
                    wave: panel.wave(it.time),
                    gap: i
                        .checked_sub(1)
                        .map_or(0, |last| gaps.class(it.time - history[last].time)),
                    years: it.time - history[0].time,
                });
                let weight = history.iter().map(|it| it.weight).sum::<f64>() / history.len() as f64;
                History { weight, half: number % 2, readings: readings.collect() }
            }));
        let mean = histories.iter().map(|it| it.weight).sum::<f64>() / histories.len() as f64;
        histories.iter_mut().for_each(|history| history.weight /= mean);
        // Like histories then share a batch, and so their matrices.
        histories
            .sort_by_cached_key(|it| Vec::from_iter(it.readings.iter().map(|reading| reading.gap)));
        Self { basis: basis(&states, &histories), states, histories, waves: panel.waves(), gaps }
    }

    /// The mean and standard deviation of each parameter under `law`, before any data are seen.
    pub(super) fn prior(&self, law: &Law) -> Vec<(f64, f64)> {
        [vec![OTHERS; law.count()], vec![NOISE, OUTLIERS], vec![OTHERS; self.basis.ncols()]]
            .concat()
    }
}

/// One parameter for each of the first two states, and a hat for each knot among the cells.
fn basis(states: &States, histories: &[History]) -> Array2<f64> {
    let mut firsts = Vec::from_iter(histories.iter().map(|it| States::cell(it.readings[0].bin)));
    firsts.sort_unstable();
    let inner = FIRST_KNOTS.map(|share| firsts[(share * firsts.len() as f64) as usize]);
    let mut knots = [&[0, 1, 2], &inner[..], &[states.count() - 1]].concat();
    knots.dedup();
    let mut basis = Array2::zeros((states.count(), knots.len()));
    for (k, &[lo, hi]) in knots.array_windows().enumerate() {
        for state in lo..=hi {
            let way = (state - lo) as f64 / (hi - lo) as f64;
            (basis[(state, k)], basis[(state, k + 1)]) = (1.0 - way, way);
        }
    }
    basis
}

/// The chain at some parameters.
pub(super) struct Chain<'a> {
    data: &'a Data,
    pub(super) transitions: Vec<Dual>,
    /// The chance of each bin (row) from each state, with its derivatives in the two parameters.
    pub(super) readings: Dual,
    pub(super) first: Array1<f64>,
}

/// Weighted sums over households.
#[derive(Clone)]
pub(super) struct Scores {
    pub(super) log_likelihood: f64,
    pub(super) gradient: DVector<f64>,
    /// Of each household's score times itself: by its weight, and by the square of that.
    pub(super) information: DMatrix<f64>,
    pub(super) spread: DMatrix<f64>,
    /// For the moves that end in each wave: the sum of their scores in the law's numbers, and its spread.
    pub(super) by_wave: Vec<(DVector<f64>, DMatrix<f64>)>,
}

/// The noise and the share of outliers, from the parameters that follow the law's numbers.
pub(super) fn noise(parameters: &[f64]) -> (f64, f64) {
    let [ln_noise, log_odds] = [0, 1].map(|i| parameters[i].clamp(-20.0, 5.0));
    (ln_noise.exp(), 1.0 / (1.0 + (-log_odds).exp()))
}

impl<'a> Chain<'a> {
    pub(super) fn new(data: &'a Data, law: &Law, parameters: &[f64]) -> Result<Self, Error> {
        let (states, count, widths) = (&data.states, law.count(), data.states.widths());
        let growth = Nudged::new(&parameters[..count], |numbers| law.growth(numbers))?;
        let errors = Nudged::new(&parameters[count..][..2], |it| Ok::<_, Error>(noise(it)))?;
        let readings = |&(noise, outliers): &(f64, f64)| states.readings(noise, outliers);
        let logs = data.basis.dot(&ndarray::aview1(&parameters[count + 2..]));
        let largest = logs.fold(f64::MIN, |most, &log| most.max(log));
        let first = logs.mapv(|log| (log - largest).exp()) * &widths;
        let (transitions, readings) =
            rayon::join(|| data.gaps.transitions(states, &growth), || errors.matrix(readings));
        Ok(Self { data, transitions, readings, first: &first / first.sum() })
    }

    pub(super) fn scores(&self, histories: &[&History]) -> Scores {
        let mut total = self.no_scores();
        for round in histories.chunks(ROUND * BATCH) {
            let batches = round.par_chunks(BATCH).map(|batch| self.batch(batch));
            batches.collect::<Vec<_>>().into_iter().for_each(|scores| total.add(scores));
        }
        total
    }

    fn no_scores(&self) -> Scores {
        let numbers = self.transitions[0].slopes.len();
        let zeros = |count| (DVector::zeros(count), DMatrix::zeros(count, count));
        let (gradient, spread) = zeros(numbers + 2 + self.data.basis.ncols());
        Scores {
            log_likelihood: 0.0,
            gradient,
            information: spread.clone(),
            spread,
            by_wave: vec![zeros(numbers); self.data.waves],
        }
    }

    /// Each row of `rows`, times the matrix for the gap before that household's reading numbered `step`.
    /// It is 0 for a household that has no such reading.
    pub(super) fn advance(
        &self,
        batch: &[&History],
        step: usize,
        rows: &Array2<f64>,
        matrix: impl Fn(&Dual) -> ndarray::ArrayView2<'_, f64>,
    ) -> Array2<f64> {
        let mut moved = Array2::zeros(rows.raw_dim());
        for (gap, transition) in self.transitions.iter().enumerate() {
            let has_gap = |&i: &usize| batch[i].readings.get(step).is_some_and(|it| it.gap == gap);
            let members = Vec::from_iter((0..batch.len()).filter(has_gap));
            if !members.is_empty() {
                let products = rows.select(Axis(0), &members).dot(&matrix(transition));
                members
                    .iter()
                    .zip(products.rows())
                    .for_each(|(&i, row)| moved.row_mut(i).assign(&row));
            }
        }
        moved
    }

    fn batch(&self, batch: &[&History]) -> Scores {
        let (mut sums, chances) = (self.no_scores(), &self.readings);
        let steps = batch.iter().map(|history| history.readings.len()).max().unwrap_or(0);
        let seen = |step: usize| {
            batch.iter().enumerate().filter_map(move |(i, it)| Some((i, *it.readings.get(step)?)))
        };
        let shape = (batch.len(), self.first.len());

        // The law of each household's state, given its readings before a step and up to it. The first
        // is divided by the chance of that step's reading.
        let (mut before, mut up_to, mut likelihoods) =
            (Vec::new(), Vec::<Array2<f64>>::new(), Vec::new());
        for step in 0..steps {
            let mut law = match up_to.last() {
                Some(last) => self.advance(batch, step, last, |it| it.value.view()),
                None => Array2::from_shape_fn(shape, |(_, state)| self.first[state]),
            };
            let (mut given, mut likelihood) = (Array2::zeros(shape), vec![1.0; batch.len()]);
            for (i, reading) in seen(step) {
                let (mut law, chances) = (law.row_mut(i), chances.value.row(reading.bin));
                likelihood[i] = law.dot(&chances);
                law /= likelihood[i];
                given.row_mut(i).assign(&(&law * &chances));
                sums.log_likelihood += batch[i].weight * likelihood[i].ln();
            }
            before.push(law);
            up_to.push(given);
            likelihoods.push(likelihood);
        }

        let numbers = self.transitions[0].slopes.len();
        let mut scores = DMatrix::zeros(sums.gradient.len(), batch.len());
        // The chance of each household's later readings from each state, over their chance in all.
        let mut later = Array2::zeros(shape);
        for step in (0..steps).rev() {
            for (i, reading) in seen(step) {
                let mut later = later.row_mut(i);
                if batch[i].readings.len() == step + 1 {
                    later.fill(1.0);
                }
                let others = &later * &before[step].row(i);
                for (k, slope) in chances.slopes.iter().enumerate() {
                    scores[(numbers + k, i)] += others.dot(&slope.row(reading.bin));
                }
                later *= &chances.value.row(reading.bin);
                later /= likelihoods[step][i];
            }
            let Some(last) = step.checked_sub(1) else { break };
            let slopes = Vec::from_iter(
                (0..numbers)
                    .map(|k| self.advance(batch, step, &up_to[last], |it| it.slopes[k].view())),
            );
            for (i, reading) in seen(step) {
                let score = DVector::from_fn(numbers, |k, _| slopes[k].row(i).dot(&later.row(i)));
                let (weight, (sum, spread)) = (batch[i].weight, &mut sums.by_wave[reading.wave]);
                sum.axpy(weight, &score, 1.0);
                spread.ger(weight * weight, &score, &score, 1.0);
                scores.column_mut(i).rows_mut(0, numbers).axpy(1.0, &score, 1.0);
            }
            later = self.advance(batch, step, &later, |it| it.value.t());
        }
        let surprise = ((later - 1.0) * &self.first).dot(&self.data.basis);
        for (i, history) in batch.iter().enumerate() {
            surprise
                .row(i)
                .iter()
                .enumerate()
                .for_each(|(k, &score)| scores[(numbers + 2 + k, i)] = score);
            let (weight, score) = (history.weight, scores.column(i));
            sums.gradient.axpy(weight, &score, 1.0);
            sums.information.ger(weight, &score, &score, 1.0);
            sums.spread.ger(weight * weight, &score, &score, 1.0);
        }
        sums
    }
}

impl Scores {
    fn add(&mut self, other: Self) {
        self.log_likelihood += other.log_likelihood;
        self.gradient += other.gradient;
        self.information += other.information;
        self.spread += other.spread;
        for (own, other) in self.by_wave.iter_mut().zip(other.by_wave) {
            own.0 += other.0;
            own.1 += other.1;
        }
    }
}
