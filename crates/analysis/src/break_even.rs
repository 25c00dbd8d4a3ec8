//! The growth rate at which prevention stops paying.

use cashfloor_ide_solver::{Options, solve};
use cashfloor_model::{Draft, Process, Strategy};

use crate::Error;

/// The relative precision of a rate that takes a search. It is quoted to three digits.
const PRECISION: f64 = 2e-4;

/// The growth rate below which `optimal` would save nothing against the floor rule: at the poverty
/// line if it saves there now, and else at any capital. If it is the floor rule, this is the rate
/// above which it no longer would be; with tiers, that may come sooner.
///
/// Growth is scaled alike at every capital, which leaves the floor and the premium as they are.
pub fn break_even_growth(
    process: &Process,
    optimal: &Strategy,
    options: &Options,
) -> Result<f64, Error> {
    let (floor, growth, hurdle) = (process.floor(), process.growth_rate(), process.hurdle_rate());
    let at_line = optimal.threshold() > floor;
    let fastest = process.regimes().iter().map(|regime| regime.rate).fold(growth, f64::max);
    if fastest == growth || !at_line && optimal.bands().is_empty() {
        return Ok(hurdle);
    }
    let draft = Draft::from(process.scenario());
    let invested = process.scenario().household().investment_rate();
    let saves = |rate: f64| -> Result<bool, Error> {
        let mut draft = draft.clone();
        draft.set_number("household.investment_rate", invested * (rate / growth))?;
        let process = draft.process()?;
        let strategy = solve(&process, options)?.strategy().clone();
        Ok(strategy.threshold() > process.floor() || !at_line && !strategy.bands().is_empty())
    };
    // Above the hurdle a little more than the floor always pays. Nothing pays if no tier reaches it.
    let (mut low, mut high) = (hurdle * growth / fastest, hurdle.min(growth));
    while high - low > PRECISION * high {
        let middle = (low * high).sqrt();
        if saves(middle)? { high = middle } else { low = middle }
    }
    Ok(high)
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
        let rate = break_even_growth(&process, optimal.strategy(), &options).unwrap();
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
    fn a_saving_from_bands_alone_ends_there_too() {
        let scenario = scenario(0.6, &tier(80.0));
        assert!(savings(&scenario, 0.98).1 < 1e-5);
        assert!(savings(&scenario, 1.1).1 > 1e-4);
    }
}
