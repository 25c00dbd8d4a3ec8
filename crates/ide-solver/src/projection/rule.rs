//! What is done to a household at each capital.

use cashfloor_model::Strategy;

use crate::problem::Boundaries;

pub(super) struct Rule {
    pub(super) boundaries: Boundaries,
    /// `None` if nobody is helped.
    strategy: Option<Strategy>,
}

impl Rule {
    pub(super) fn new(strategy: Strategy, floor: f64) -> Self {
        Self { boundaries: Boundaries::from_strategy(&strategy, floor), strategy: Some(strategy) }
    }

    pub(super) fn unaided() -> Self {
        Self { boundaries: Boundaries::unaided(), strategy: None }
    }

    /// A household's capital after any transfer that is due at once.
    pub(super) fn target(&self, capital: f64) -> f64 {
        self.strategy.as_ref().map_or(capital, |strategy| strategy.target(capital))
    }
}
