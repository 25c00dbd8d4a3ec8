//! The growth rate at which prevention stops paying.

use cashfloor_ide_solver::{Options, solve};
use cashfloor_model::{Draft, Process, Strategy};

use crate::Error;

/// The relative precision of a rate that takes a search. It is quoted to three digits.
const PRECISION: f64 = 2e-4;
/// This share of the assumed growth stands for none.
const NEXT_TO_NONE: f64 = 0.01;

/// The growth rate below which `optimal` would save nothing against the floor rule: at the poverty
/// line if it saves there now, and else at any capital. If it is the floor rule, this is the rate
/// above which it no longer would be; with tiers, that may come sooner.
///
/// With a fixed cost, a running cost or another objective, it is the rate below which `optimal` would lift nobody
/// above the floor. That is 0 if next to no growth is needed, and `None` if it lifts nobody there now.
///
/// Growth is scaled alike at every capital, which leaves the floor and the premium as they are.
///
/// It is `None` with a growth table. That has no single rate, and its saving need not rise with growth:
/// growth at the floor makes the floor rule cheaper too.
pub fn break_even_growth(
    process: &Process,
    optimal: &Strategy,
    options: &Options,
) -> Result<Option<f64>, Error> {
    if process.scenario().household().growth_table().is_some() {
        return Ok(None);
    }
    let (floor, growth, hurdle) = (process.floor(), process.growth_rate(), process.hurdle_rate());
    let at_line = optimal.threshold() > floor;
    let fastest =
        process.growth_law().pieces().iter().map(|piece| piece.slope).fold(growth, f64::max);
    let scenario = process.scenario();
    let is_plain = scenario.fixed_cost() == 0.0
        && scenario.objective_key().or(scenario.running_cost_key()).is_none();
    if !at_line && !has_band(optimal, floor) || is_plain && fastest == growth {
        return Ok(is_plain.then_some(hurdle));
    }
    let draft = Draft::from(scenario);
    let invested = scenario.household().investment_rate();
    let saves = |rate: f64| -> Result<bool, Error> {
        let mut draft = draft.clone();
        draft.set_number("household.investment_rate", invested * (rate / growth))?;
        let process = draft.process()?;
        let strategy = solve(&process, options)?.strategy().clone();
        Ok(strategy.threshold() > process.floor() || !at_line && has_band(&strategy, floor))
    };
    // Above the hurdle a little more than the floor always pays. Nothing pays if no tier reaches it.
    let (mut low, mut high) = (hurdle * growth / fastest, hurdle.min(growth));
    if !is_plain {
        (low, high) = (NEXT_TO_NONE * growth, growth);
        if saves(low)? {
            return Ok(Some(0.0));
        }
    }
    while high - low > PRECISION * high {
        let middle = (low * high).sqrt();
        if saves(middle)? { high = middle } else { low = middle }
    }
    Ok(Some(high))
}

/// Whether a band of `strategy` lifts above the `floor`.
fn has_band(strategy: &Strategy, floor: f64) -> bool {
    strategy.bands().iter().any(|band| band.to() > floor)
}

#[cfg(test)]
mod tests {
    use cashfloor_model::Scenario;

    use super::*;

    /// The optimal strategy's savings at the floor and at their largest, at `factor` times the
    /// break-even rate. Growth is changed through consumption, which the search leaves alone.
    fn savings(scenario: &Scenario, factor: f64) -> (f64, f64) {
        let options = Options::default().with_tolerance(1e-6).unwrap();
        let process = scenario.process().unwrap();
        let optimal = solve(&process, &options).unwrap();
        let rate = break_even_growth(&process, optimal.strategy(), &options).unwrap().unwrap();
        let saved = 1.0 - scenario.household().consumption_rate();
        let mut draft = Draft::from(scenario);
        let consumed = 1.0 - saved * factor * rate / process.growth_rate();
        draft.set_number("household.consumption_rate", consumed).unwrap();
        let process = draft.process().unwrap();
        let optimal = solve(&process, &options).unwrap();
        let floor_rule = cashfloor_ide_solver::evaluate_floor_rule(&process, &options).unwrap();
        let saving = |x: f64| (floor_rule.cost(x) - optimal.cost(x)) / process.holding_cost();
        let capitals = (0..200).map(|i| process.floor() * (1.0 + 0.05 * f64::from(i)));
        (saving(process.floor()), capitals.map(saving).fold(0.0, f64::max))
    }

    fn scenario(income_rate: f64, more: &str) -> Scenario {
        let mut draft = Draft::parse(&format!("{}\n{more}", Scenario::default())).unwrap();
        draft.set_number("household.income_rate", income_rate).unwrap();
        draft.scenario().unwrap()
    }

    fn tier(above: f64) -> String {
        format!("[[household.income_tiers]]\nabove = {above:?}\nincome_rate = 9.0")
    }

    #[test]
    fn the_saving_at_the_line_ends_at_the_break_even_rate() {
        let insurance = "[insurance]\ncover = 'proportional'\nretention = 0.6\nloading = 0.5";
        for more in ["", insurance, &tier(22.0)] {
            let scenario = scenario(3.0, more);
            assert!(savings(&scenario, 0.98).0 < 1e-5, "{more}");
            assert!(savings(&scenario, 1.25).0 > 1e-4, "{more}");
        }
    }

    #[test]
    fn a_small_fixed_cost_makes_prevention_pay_sooner_and_a_large_one_always() {
        let rate = |fixed_cost| {
            let process =
                Scenario::default().with_fixed_cost(fixed_cost).unwrap().process().unwrap();
            let options = Options::default().with_tolerance(1e-6).unwrap();
            let optimal = solve(&process, &options).unwrap();
            let rate = break_even_growth(&process, optimal.strategy(), &options).unwrap();
            rate.unwrap() / process.hurdle_rate()
        };
        assert!((0.5..1.0).contains(&rate(0.1)));
        assert_eq!(rate(100.0), 0.0);
    }

    #[test]
    fn a_saving_from_bands_alone_ends_there_too() {
        let scenario = scenario(0.6, &tier(80.0));
        assert!(savings(&scenario, 0.98).1 < 1e-5);
        assert!(savings(&scenario, 1.1).1 > 1e-4);
    }
}
