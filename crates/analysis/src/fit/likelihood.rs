//! Maximum likelihood for each family.

use argmin::core::{CostFunction, Executor};
use argmin::solver::neldermead::NelderMead;
use cashfloor_model::Law;
use cashfloor_numerics::{linspace, minimum};
use statrs::function::beta::ln_beta;

use super::Family;
use super::losses::Losses;

/// The logarithms of the least and the largest shape that a scenario takes, a little widened, so that
/// an optimum beyond them is refused rather than reported at the limit.
const LN_SHAPES: (f64, f64) = (-7.5, 14.5);
/// MBBEFD's likelihood may rise for ever along a ridge; these bounds on ln b and ln(g − 1) end it
/// where the law no longer changes.
const LN_B: (f64, f64) = (-60.0, 60.0);
const LN_G: (f64, f64) = (-30.0, 30.0);
/// Such a ridge is flat to rounding this far before a bound, so a search may stop anywhere on it.
const NEAR_BOUND: f64 = 8.0;
/// The search for a starting point uses about this many losses.
const THINNED: usize = 500;

type Reason = &'static str;

pub(super) struct Maximum {
    pub(super) law: Law,
    pub(super) log_likelihood: f64,
    pub(super) parameters: f64,
    /// Whether the likelihood was still rising where the search had to stop.
    pub(super) at_bound: bool,
}

/// Neighbouring losses joined, which leaves the likelihood's shape much the same.
fn thinned(losses: &Losses) -> Losses {
    let join = |run: &[(f64, f64)]| (run[run.len() / 2].0, run.iter().map(|loss| loss.1).sum());
    let runs = losses.partial.chunks(losses.partial.len().div_ceil(THINNED));
    Losses { partial: runs.map(join).collect(), ..*losses }
}

pub(super) fn maximise(family: Family, losses: &Losses) -> Result<Maximum, Reason> {
    match (losses.partial.len(), family) {
        (0, _) => Err("every loss is total"),
        (_, Family::BetaAlpha) => with_total_losses(losses, beta_alpha(losses)?),
        (1, _) => Err("all partial losses are equal"),
        (_, Family::Beta) => with_total_losses(losses, beta(losses)?),
        (_, Family::Kumaraswamy) => with_total_losses(losses, kumaraswamy(losses)?),
        (_, Family::Mbbefd) => mbbefd(losses),
        (_, Family::Empirical) => Err("it has no likelihood"),
    }
}

fn maximum(
    law: Result<Law, cashfloor_model::Error>,
    log_likelihood: f64,
    parameters: f64,
) -> Result<Maximum, Reason> {
    let law = law
        .ok()
        .filter(|_| log_likelihood.is_finite())
        .ok_or("its best parameters are beyond what a scenario allows")?;
    Ok(Maximum { law, log_likelihood, parameters, at_bound: false })
}

/// The likelihood splits, so the mass at total loss is just its frequency.
fn with_total_losses(losses: &Losses, partial: Maximum) -> Result<Maximum, Reason> {
    if losses.total == 0.0 {
        return Ok(partial);
    }
    let (spared, ruined) = (losses.partial_count / losses.count(), losses.total / losses.count());
    let law = Law::discrete(vec![0.0], Some(vec![1.0]))
        .and_then(|total| Law::mixture(vec![(spared, partial.law), (ruined, total)]));
    let log_likelihood =
        partial.log_likelihood + losses.partial_count * spared.ln() + losses.total * ruined.ln();
    maximum(law, log_likelihood, partial.parameters + 1.0)
}

/// ln Z, for the share `lost`.
fn ln_left(lost: f64) -> f64 {
    (-lost).ln_1p()
}

fn beta_alpha(losses: &Losses) -> Result<Maximum, Reason> {
    let (count, sum) = (losses.partial_count, losses.sum(ln_left));
    let alpha = -count / sum;
    maximum(Law::beta(alpha, 1.0), count * alpha.ln() + (alpha - 1.0) * sum, 1.0)
}

fn beta(losses: &Losses) -> Result<Maximum, Reason> {
    let count = losses.partial_count;
    let (ln_z, ln_u) = (losses.sum(ln_left) / count, losses.sum(f64::ln) / count);
    let mean_log_likelihood = |[ln_alpha, ln_b]: [f64; 2]| {
        let (alpha, beta) = (ln_alpha.exp(), ln_b.exp());
        (alpha - 1.0) * ln_z + (beta - 1.0) * ln_u - ln_beta(alpha, beta)
    };
    let (best, height) = climb(mean_log_likelihood, [0.0, 0.0], [LN_SHAPES; 2])?;
    maximum(Law::beta(best[0].exp(), best[1].exp()), count * height, 2.0)
}

/// For each p the best q is explicit, which leaves a search in one dimension.
fn kumaraswamy(losses: &Losses) -> Result<Maximum, Reason> {
    const SCAN: usize = 45;
    let profile = |losses: &Losses, ln_p: f64| {
        let (p, count) = (ln_p.exp(), losses.partial_count);
        let ln_complement = |ln_power: f64| {
            if ln_power < -1.0 { (-ln_power.exp()).ln_1p() } else { (-ln_power.exp_m1()).ln() }
        };
        let sum = losses.sum(|lost| ln_complement(p * ln_left(lost))).min(-1e-250);
        let q = -count / sum;
        (q, count * (p * q).ln() + (p - 1.0) * losses.sum(ln_left) + (q - 1.0) * sum)
    };
    let thinned = thinned(losses);
    let scan =
        linspace(LN_SHAPES.0, LN_SHAPES.1, SCAN).map(|ln_p| (ln_p, profile(&thinned, ln_p).1));
    let (start, _) = scan.max_by(|a, b| a.1.total_cmp(&b.1)).ok_or(NO_MAXIMUM)?;
    let (ln_p, _) = minimum(|ln_p| -profile(losses, ln_p).1, start - 1.0, start + 1.0, 1e-9)
        .ok_or(NO_MAXIMUM)?;
    let (q, log_likelihood) = profile(losses, ln_p);
    maximum(Law::kumaraswamy(ln_p.exp(), q), log_likelihood, 2.0)
}

fn mbbefd(losses: &Losses) -> Result<Maximum, Reason> {
    // P(Z ≤ z) = 1/(1 + (g − 1)ρ), where ρ = (b^(−u) − 1)/(1/b − 1) and u = 1 − z.
    let mean_log_likelihood = |losses: &Losses, [ln_b, ln_excess]: [f64; 2]| {
        let rate = if ln_b == 0.0 { f64::EPSILON } else { -ln_b };
        let (excess, range) = (ln_excess.exp(), rate.exp_m1());
        let partial = losses
            .sum(|lost| rate * lost - 2.0 * (excess * (rate * lost).exp_m1() / range).ln_1p());
        let constant = losses.partial_count * (ln_excess + (rate / range).ln());
        (partial + constant - losses.total * excess.ln_1p()) / losses.count()
    };
    let thinned = thinned(losses);
    let mut start = ([0.0; 2], f64::NEG_INFINITY);
    for guess in [[2.0, 1.0], [-2.0, 4.0], [-10.0, 12.0]] {
        let peak = climb(|point| mean_log_likelihood(&thinned, point), guess, [LN_B, LN_G])?;
        start = if peak.1 > start.1 { peak } else { start };
    }
    let (best, height) = climb(|point| mean_log_likelihood(losses, point), start.0, [LN_B, LN_G])?;
    let near = |x: f64, (lo, hi): (f64, f64)| x < lo + NEAR_BOUND || x > hi - NEAR_BOUND;
    let at_bound = near(best[0], LN_B) || near(best[1], LN_G);
    let law = Law::mbbefd(best[0].exp(), 1.0 + best[1].exp());
    Ok(Maximum { at_bound, ..maximum(law, losses.count() * height, 2.0)? })
}

const NO_MAXIMUM: Reason = "the search for its parameters failed";

/// A closure as argmin takes it.
struct Cost<F>(F);

impl<F: Fn(&[f64]) -> f64> CostFunction for Cost<F> {
    type Param = Vec<f64>;
    type Output = f64;

    fn cost(&self, point: &Vec<f64>) -> Result<f64, argmin::core::Error> {
        Ok(self.0(point))
    }
}

/// A local maximum by Nelder-Mead, restarted once in case the simplex has collapsed.
fn climb(
    height: impl Fn([f64; 2]) -> f64,
    mut point: [f64; 2],
    bounds: [(f64, f64); 2],
) -> Result<([f64; 2], f64), Reason> {
    let clamp = |point: &[f64]| [0, 1].map(|i| point[i].clamp(bounds[i].0, bounds[i].1));
    // It rises beyond the bounds.
    let cost = |point: &[f64]| {
        let inside = clamp(point);
        (point[0] - inside[0]).hypot(point[1] - inside[1]) - height(inside)
    };
    for step in [0.5, 0.01] {
        let [x, y] = point;
        let simplex = NelderMead::new(vec![vec![x, y], vec![x + step, y], vec![x, y + step]]);
        let solver = simplex.with_sd_tolerance(1e-15).map_err(|_| NO_MAXIMUM)?;
        let result = Executor::new(Cost(cost), solver).configure(|it| it.max_iters(400)).run();
        point = clamp(&result.ok().and_then(|result| result.state.best_param).ok_or(NO_MAXIMUM)?);
    }
    Ok((point, height(point)))
}
