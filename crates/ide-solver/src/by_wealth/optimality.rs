//! Whether any other transfer or contract would cost less than a layer's own.

use cashfloor_numerics::linspace;

use super::layer::{Decision, Layer};
use super::scheme::{Scheme, steps};
use crate::problem::coordinate::lift;

/// The contracts tried at a node. They are a plain scan, so that they also check the solver's search.
const CONTRACTS: usize = 17;
/// They are tried at one node in so many, since a violation worth the tolerance is wider than that.
const STRIDE: usize = 4;

/// What a schedule should do in place of what it does.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Remedy {
    /// Transfer, where it waits.
    Transfer,
    /// Wait, where it transfers.
    Wait,
    /// Protect another level.
    OtherCover,
}

/// A stretch of capital on which a schedule does the wrong thing.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct ScheduleViolation {
    /// Where it starts.
    pub from: f64,
    /// Where it ends.
    pub to: f64,
    /// What would be better.
    pub remedy: Remedy,
}

/// Where another decision, kept until the next loss, saves more than `tolerance` of the scale.
pub(super) fn violations(
    scheme: &Scheme<'_>,
    layer: &Layer,
    tolerance: f64,
) -> Vec<ScheduleViolation> {
    let (process, steps) = (&scheme.pricing.process, steps(&layer.values));
    let (nodes, allowed) = (&layer.nodes, tolerance * layer.scale());
    let waiting_gains = |i: usize| {
        let most = (-scheme.pricing.least_depth(nodes[i])).exp();
        linspace(0.0, most, CONTRACTS).any(|share| {
            let contract = scheme.contract(i, -share.ln());
            let residual = scheme.residual(i, &contract, layer.values[i], &steps);
            residual < -allowed * (process.loss_rate() + process.discount_rate())
        })
    };
    let mut violations: Vec<ScheduleViolation> = Vec::new();
    // What the best lift from the node would save.
    let mut saving = 0.0_f64;
    for i in (0..nodes.len() - 1).rev() {
        saving = (saving - steps[i] - lift(nodes[i], nodes[i + 1])).max(0.0);
        if i % STRIDE != 0 {
            continue;
        }
        let remedy = match layer.decisions[i] {
            Decision::Lift if waiting_gains(i) => Remedy::Wait,
            Decision::Lift => continue,
            Decision::Cover(_) | Decision::Utmost(_) if saving > allowed => Remedy::Transfer,
            Decision::Cover(_) | Decision::Utmost(_) if waiting_gains(i) => Remedy::OtherCover,
            Decision::Cover(_) | Decision::Utmost(_) => continue,
        };
        let capital = |i: usize| process.floor() * nodes[i.min(nodes.len() - 1)].exp();
        let (from, to) = (capital(i), capital(i + STRIDE));
        match violations.last_mut() {
            Some(above) if above.from == to && above.remedy == remedy => above.from = from,
            _ => violations.push(ScheduleViolation { from, to, remedy }),
        }
    }
    violations.reverse();
    violations
}

#[cfg(test)]
mod tests {
    use cashfloor_model::Scenario;

    use super::super::pricing::Pricing;
    use super::*;

    /// The remedies for the optimum at loading 4.5, once `spoil` has changed its wish at each s.
    fn remedies(spoil: impl Fn(&Layer, f64) -> Option<f64>) -> Vec<Remedy> {
        let pricing = Pricing::new(Scenario::default().process().unwrap(), 4.5);
        let scheme = Scheme::new(&pricing, linspace(0.0, pricing.safety().unwrap(), 400).collect());
        let best = scheme.solve(scheme.policy(|_| Some(f64::INFINITY))).unwrap();
        let policy = scheme.policy(|s| spoil(&best, s));
        let layer = scheme.layer(&policy, scheme.values(&policy).unwrap());
        violations(&scheme, &layer, 1e-4).iter().map(|violation| violation.remedy).collect()
    }

    #[test]
    fn only_the_optimum_passes() {
        assert_eq!(remedies(Layer::wish), []);
        let moved = |factor: f64| {
            remedies(|best, s| {
                let threshold = best.zones()[0].1 + factor.ln();
                (s >= threshold).then(|| best.wish(s).unwrap_or(f64::INFINITY))
            })
        };
        assert!(moved(0.9).contains(&Remedy::Transfer));
        assert!(moved(1.1).contains(&Remedy::Wait));
        for factor in [0.9_f64, 1.1] {
            let found = remedies(|best, s| best.wish(s).map(|depth| depth - factor.ln()));
            assert!(found.contains(&Remedy::OtherCover), "{factor}");
        }
    }
}
