//! Draws of T = −ln W, the fall in log capital after insurance, for all lanes at once.

use cashfloor_model::internal::{CoverKind, Density, Severity, Source};
use cashfloor_model::{Insurance, Scenario};
use rand::SeedableRng;
use rand_distr::Distribution;
use rand_distr::weighted::WeightedAliasIndex;
use rand_xoshiro::SplitMix64;

use crate::math::{exp, ln, ln_1p, max, min};
use crate::random::{LANES, Lanes, uniform, word};

/// The jump of a total loss: finite, so that arithmetic on it gives no NaN.
pub(crate) const TOTAL: f64 = 1e300;

/// A loss of fixed size can take a resting household exactly to an edge, such as the cutoff, where it
/// is still helped. Rounding must not decide otherwise, so a fall in log capital may pass an edge by
/// this share of itself and still end on it.
pub(crate) const EDGE_SLACK: f64 = 1e-12;

enum Part {
    /// Jumps, with the cover already applied.
    Atoms(Vec<f64>, WeightedAliasIndex<f64>),
    /// A law of Z, and the index payout that is added to it.
    Continuous(Density, f64),
}

pub(crate) struct Sampler {
    /// Each part, with the probability of those before it.
    parts: Vec<(f64, Part)>,
    insurance: Insurance,
    /// Cover rounds no loss to less than this, unless it makes the loss good in full.
    least: f64,
}

impl Sampler {
    pub(crate) fn new(scenario: &Scenario) -> Self {
        Self::of(scenario, &scenario.sources())
    }

    /// The losses from some of the scenario's `sources`.
    pub(crate) fn of(scenario: &Scenario, sources: &[Source<'_>]) -> Self {
        let Severity { atoms, continuous, insurance } =
            Severity::new(sources, *scenario.insurance());
        let mut parts = Vec::new();
        let mut before = 0.0;
        for part in continuous {
            parts.push((before, Part::Continuous(part.density, part.payout)));
            before += part.probability;
        }
        // The table is refused only if there are no atoms.
        if let Ok(table) = WeightedAliasIndex::new(atoms.iter().map(|atom| atom.1).collect()) {
            let jumps = atoms.iter().map(|atom| atom.0.min(TOTAL));
            parts.push((before, Part::Atoms(jumps.collect(), table)));
        }
        // At the floor, the smallest loss brings a whole fixed cost, or poverty for ever. Some laws
        // put much of their mass on losses that are below rounding error.
        let tiny_losses_count = scenario.fixed_cost() > 0.0 || scenario.allows_poverty();
        Self { parts, insurance, least: if tiny_losses_count { f64::MIN_POSITIVE } else { 0.0 } }
    }

    /// Every stream advances by the same number of words, whatever is drawn.
    #[inline(always)]
    pub(crate) fn draw(&self, streams: &mut Lanes<u64>, jumps: &mut Lanes) {
        if let [(_, only)] = &self.parts[..] {
            return self.draw_part(only, streams, jumps);
        }
        let (mut choice, mut candidates) = ([0.0; LANES], [0.0; LANES]);
        invert(
            streams,
            &mut choice,
            #[inline(always)]
            |u| u,
        );
        for (before, part) in &self.parts {
            self.draw_part(part, streams, &mut candidates);
            for i in 0..LANES {
                jumps[i] = if choice[i] >= *before { candidates[i] } else { jumps[i] };
            }
        }
    }

    #[inline(always)]
    fn draw_part(&self, part: &Part, streams: &mut Lanes<u64>, jumps: &mut Lanes) {
        match *part {
            Part::Atoms(ref values, _) if values.len() == 1 => jumps.fill(values[0]),
            Part::Atoms(ref values, ref table) => {
                for (jump, stream) in jumps.iter_mut().zip(streams) {
                    *jump = values[table.sample(&mut SplitMix64::seed_from_u64(word(stream)))];
                }
            }
            Part::Continuous(density, payout) => {
                Self::draw_uninsured(density, streams, jumps);
                self.insure(jumps, payout);
            }
        }
    }

    #[inline(always)]
    fn draw_uninsured(density: Density, streams: &mut Lanes<u64>, jumps: &mut Lanes) {
        match density {
            Density::Beta { alpha, beta: 1.0 } => {
                let scale = -1.0 / alpha;
                invert(
                    streams,
                    jumps,
                    #[inline(always)]
                    |u| scale * ln(u),
                );
            }
            Density::Beta { alpha, beta } => draw_beta(alpha, beta, streams, jumps),
            Density::Kumaraswamy { p, q } => {
                let (outer, inner) = (-1.0 / p, 1.0 / q);
                invert(
                    streams,
                    jumps,
                    #[inline(always)]
                    |u| outer * ln_1p(-exp(inner * ln(u))),
                );
            }
            Density::Mbbefd { ln_b, g } => {
                // Rounding error away from b = 1 stands for the limit there.
                let rate = if ln_b == 0.0 { f64::EPSILON } else { -ln_b };
                let range = rate.exp_m1();
                invert(
                    streams,
                    jumps,
                    #[inline(always)]
                    |u| -ln_1p(-ln_1p(range * u / (u + g * (1.0 - u))) / rate),
                );
            }
        }
    }

    #[inline(always)]
    fn insure(&self, jumps: &mut Lanes, payout: f64) {
        let retention = self.insurance.retention();
        let largest = -ln_1p(-retention);
        match self.insurance.effective_cover().kind() {
            CoverKind::Proportional => update(
                jumps,
                #[inline(always)]
                |t| max(-ln_1p(retention * (exp(-t) - 1.0)), min(retention * t, self.least)),
            ),
            CoverKind::ExcessOfLoss => update(
                jumps,
                #[inline(always)]
                |t| min(t, largest),
            ),
            CoverKind::TotalLoss => update(
                jumps,
                #[inline(always)]
                |t| if t > largest { 0.0 } else { t },
            ),
            CoverKind::Index if payout > 0.0 => update(
                jumps,
                #[inline(always)]
                |t| max(-ln(exp(-t) + payout), 0.0),
            ),
            CoverKind::None | CoverKind::Index => {}
        }
    }
}

#[inline(always)]
fn invert(streams: &mut Lanes<u64>, draws: &mut Lanes, quantile: impl Fn(f64) -> f64) {
    for i in 0..LANES {
        draws[i] = quantile(uniform(&mut streams[i]));
    }
}

#[inline(always)]
fn update(jumps: &mut Lanes, f: impl Fn(f64) -> f64) {
    for jump in jumps {
        *jump = f(*jump);
    }
}

/// Rejection from a log-logistic proposal, which suits all shapes (Cheng's algorithm BA). It works
/// on the log-odds of Z, so neither tail underflows. Lanes that fail are packed together and retried.
#[inline(always)]
fn draw_beta(a: f64, b: f64, streams: &mut Lanes<u64>, jumps: &mut Lanes) {
    /// The widest vector; attempts are made in whole multiples of it.
    const VECTOR: usize = 8;
    let sharpness =
        if a.min(b) <= 1.0 { a.min(b) } else { ((2.0 * a * b - a - b) / (a + b - 2.0)).sqrt() };
    let (ln_ratio, typical) = (ln(b / a), ln_1p(b / a));
    let (mut retries, mut owners) = ([0; LANES], [0; LANES]);
    for i in 0..LANES {
        (retries[i], owners[i]) = (word(&mut streams[i]), i);
    }
    let (mut proposals, mut margins) = ([0.0; LANES], [0.0; LANES]);
    let mut pending = LANES;
    while pending > 0 {
        for i in 0..pending.next_multiple_of(VECTOR).min(LANES) {
            let (u, test) = (uniform(&mut retries[i]), uniform(&mut retries[i]));
            let shift = ln(u / (1.0 - u)) / sharpness;
            let odds = ln_ratio - shift;
            proposals[i] = max(odds, 0.0) + ln_1p(exp(-odds.abs()));
            margins[i] =
                (a + b) * (typical - proposals[i]) - b * shift - ln(4.0 * u * (1.0 - u) * test);
        }
        let mut kept = 0;
        for i in 0..pending {
            jumps[owners[i]] = proposals[i];
            (retries[kept], owners[kept]) = (retries[i], owners[i]);
            kept += usize::from(margins[i] < 0.0);
        }
        pending = kept;
    }
}

#[cfg(test)]
mod tests {
    use cashfloor_model::{Cover, Law};
    use pulp::Arch;

    use super::*;
    use crate::random::child;

    fn draws(scenario: &Scenario, instructions: Arch) -> Vec<f64> {
        let sampler = Sampler::new(scenario);
        let (mut streams, mut jumps) = (std::array::from_fn(|i| child(7, i as u64)), [0.0; LANES]);
        let mut all = Vec::new();
        for _ in 0..1000 {
            instructions.dispatch(
                #[inline(always)]
                || sampler.draw(&mut streams, &mut jumps),
            );
            all.extend(jumps);
        }
        all.sort_by(f64::total_cmp);
        all
    }

    fn laws() -> Vec<Law> {
        let shapes =
            [(1.25, 1.0), (2.6, 0.73), (0.1, 0.1), (300.0, 300.0), (0.01, 300.0), (300.0, 0.1)];
        let mut laws: Vec<_> =
            shapes.iter().flat_map(|&(a, b)| [Law::beta(a, b), Law::kumaraswamy(a, b)]).collect();
        laws.extend(
            [(9.0, 7.7), (1.0, 5.0), (0.2, 5.0), (1e-6, 4e8), (3.0, 1.0)]
                .map(|(b, g)| Law::mbbefd(b, g)),
        );
        laws.push(Law::discrete(vec![0.0, 0.5, 0.9, 1.0], Some(vec![1.0, 2.0, 3.0, 4.0])));
        let mut laws: Vec<Law> = laws.into_iter().map(Result::unwrap).collect();
        laws.push(Law::mixture(laws.iter().map(|law| (1.0, law.clone())).collect()).unwrap());
        laws
    }

    #[test]
    fn every_law_and_cover_is_drawn_from_its_distribution_on_any_instructions() {
        for law in laws() {
            for &cover in [Cover::INSURED, &[Cover::None]].concat().iter() {
                let insurance = Insurance::new(cover, 0.55, 0.0).unwrap();
                let scenario = Scenario::default()
                    .with_losses(1.0, law.clone())
                    .unwrap()
                    .with_insurance(insurance);
                let jumps = draws(&scenario, Arch::new());
                assert!(jumps == draws(&scenario, Arch::Scalar), "{scenario}");
                assert!(jumps.iter().all(|t| (0.0..=TOTAL).contains(t)), "{scenario}");
                let (process, count) = (scenario.process().unwrap(), jumps.len() as f64);
                for t in jumps
                    .iter()
                    .step_by(997)
                    .map(|t| t * (1.0 + 1e-9) + 1e-12)
                    .filter(|&t| t < TOTAL)
                {
                    let share = 1.0 - jumps.partition_point(|&jump| jump <= t) as f64 / count;
                    // Kolmogorov's bound at a level of 1e-5.
                    assert!(
                        (share - process.jumps().tail(t)).abs() < 2.5 / count.sqrt(),
                        "t = {t}, {scenario}"
                    );
                }
            }
        }
    }
}
