//! What is done to a household at each capital.

use cashfloor_model::Strategy;

use crate::edges::Edges;

/// Log capital from `from` to `until` is lifted to `to`.
#[derive(Debug, Clone, Copy)]
pub(super) struct Lift {
    pub(super) from: f64,
    pub(super) until: f64,
    pub(super) to: f64,
}

/// Lifts, rising; never empty. Whoever falls below the first stays poor.
pub(super) struct Rule {
    pub(super) lifts: Vec<Lift>,
    /// `None` if nobody is helped.
    pub(super) strategy: Option<Strategy>,
}

impl Rule {
    pub(super) fn new(strategy: Strategy, floor: f64) -> Self {
        let edges = Edges::from_strategy(&strategy, floor);
        let lifts = edges.action_zones().map(|(from, to)| Lift { from, until: to, to });
        Self { lifts: lifts.collect(), strategy: Some(strategy) }
    }

    pub(super) fn unaided() -> Self {
        Self { lifts: vec![Lift { from: 0.0, until: 0.0, to: 0.0 }], strategy: None }
    }

    /// A household's capital after any transfer that is due at once.
    pub(super) fn target(&self, capital: f64) -> f64 {
        self.strategy.as_ref().map_or(capital, |strategy| strategy.target(capital))
    }
}
