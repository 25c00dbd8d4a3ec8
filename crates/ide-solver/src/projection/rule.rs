//! What is done to a household at each capital.

use cashfloor_model::Strategy;

use crate::problem::{Boundaries, Equation};

pub(super) struct Rule {
    pub(super) boundaries: Boundaries,
    /// `None` if nobody is helped.
    strategy: Option<Strategy>,
}

impl Rule {
    pub(super) fn new(strategy: Strategy, equation: &Equation<'_>) -> Self {
        Self {
            boundaries: Boundaries::from_strategy(&strategy, equation),
            strategy: Some(strategy),
        }
    }

    pub(super) fn unaided(equation: &Equation<'_>) -> Self {
        Self { boundaries: Boundaries::unaided(equation), strategy: None }
    }

    /// A household's capital after any transfer that is due at once.
    pub(super) fn target(&self, capital: f64) -> f64 {
        self.strategy.as_ref().map_or(capital, |strategy| strategy.target(capital))
    }
}
