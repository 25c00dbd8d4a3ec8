//! Projections under growth tables, against simulation, the value function and exact laws.

use cashfloor_ide_solver::internal::projection::{Plan, Projection, Year};
use cashfloor_ide_solver::{Options, evaluate, solve};
use cashfloor_model::{Band, GrowthTable, Law, Process, Scenario, Strategy};
use cashfloor_tests::calendar::{Futures, SimulatedYear, Trial, simulate_years};
use cashfloor_tests::{growth_case, growth_cases, project_rows, thinned};
use rayon::prelude::*;

/// What a projection promises: absolute for shares, and of the largest year's for amounts.
const TOLERANCE: f64 = 1e-3;
/// Standard errors that a simulated mean may be off: passed once in 150,000 comparisons.
const Z: f64 = 4.5;
/// The years beyond δt = 10 weigh 5e-5.
const HORIZON: f64 = 10.0;
/// Households as (capital, weight), for a line of 10: from the ruined to one above every ceiling.
const ROWS: [(f64, f64); 6] =
    [(0.0, 1.0), (2.5, 1.0), (7.0, 2.0), (10.0, 1.0), (16.0, 2.0), (90.0, 1.0)];

type Field<T> = fn(&T) -> f64;

fn run(process: &Process, rule: &Strategy, rows: &[(f64, f64)], years: u64) -> Projection {
    let plan = Plan::new(years, 0, &[], 1).unwrap();
    let projection = project_rows(process, rule, rows, &plan).unwrap();
    assert!(projection.error_estimate <= TOLERANCE, "{:e}", projection.error_estimate);
    projection
}

fn optimal(process: &Process) -> Strategy {
    solve(process, &Options::default()).unwrap().strategy().clone()
}

fn largest(years: &[Year], field: Field<Year>) -> f64 {
    years.iter().map(field).fold(0.0, f64::max)
}

fn with_table(scenario: Scenario, capital: &[f64], gain: &[f64]) -> Scenario {
    let table = GrowthTable::new(capital.to_vec(), gain.to_vec()).unwrap();
    let household = scenario.household().clone().with_growth_table(table).unwrap();
    scenario.with_household(household)
}

/// The case called `name`, with a price, a fixed cost, and one loss in five total.
fn with_ruin(name: &str) -> Process {
    let parts = [(0.8, Law::beta(3.0, 1.0)), (0.2, Law::discrete(vec![0.0], None))];
    let law = Law::mixture(parts.map(|(weight, law)| (weight, law.unwrap())).to_vec()).unwrap();
    let scenario = growth_case(name).scenario.clone().with_losses(0.8, law).unwrap();
    scenario.with_poverty_price(Some(3.0)).unwrap().with_fixed_cost(0.5).unwrap().process().unwrap()
}

/// Leaves the poorest alone, and has a band on each side of the floor.
fn scattered_rule() -> Strategy {
    let bands = [(1.0, 2.0, 3.0), (12.0, 13.0, 20.0)]
        .map(|(from, until, to)| Band::with_until(from, until, to).unwrap());
    Strategy::with_trigger(5.0, 6.5, 11.0, bands.to_vec()).unwrap()
}

#[test]
fn simulated_households_agree_on_the_means() {
    let trial = Trial { years: 4, futures: 1000, copies: 64, seed: 1 };
    let solved = ["herds-price-3", "herds-droughts", "ceiling", "fast-price-and-fixed-cost"]
        .map(|name| (name, growth_case(name).process(), optimal(&growth_case(name).process())));
    let given = ["herds", "ceiling-and-prevention", "steady-income", "trap-above-the-line"]
        .map(|name| (name, with_ruin(name), scattered_rule()));
    for (name, process, rule) in thinned(solved.into_iter().chain(given), 4) {
        let years = run(&process, &rule, &ROWS, trial.years as u64).total.years;
        let [aided, unaided] =
            [Some(&rule), None].map(|rule| simulate_years(&process, rule, &ROWS, trial).unwrap());
        let fields: [(&str, Field<Year>, &Futures, Field<SimulatedYear>); 6] = [
            ("transfers", |y| y.transfers, &aided, |o| o.transfers),
            ("payments", |y| y.payments, &aided, |o| o.payments),
            ("share poor", |y| y.share_poor, &aided, |o| o.share_poor),
            ("gap", |y| y.poverty_gap, &aided, |o| o.poverty_gap),
            ("share poor unaided", |y| y.share_poor_unaided, &unaided, |o| o.share_poor),
            ("gap unaided", |y| y.poverty_gap_unaided, &unaided, |o| o.poverty_gap),
        ];
        for (what, projected, futures, simulated) in fields {
            for (t, year) in (1..).zip(&years) {
                let (value, mean) = (projected(year), futures.mean(t, simulated));
                let room = Z * mean.standard_error + TOLERANCE * largest(&years, projected);
                let error = (value - mean.value).abs();
                assert!(error <= room, "{name}, {what} in year {t}: {value} against {mean:?}");
            }
        }
    }
}

#[test]
fn discounted_transfers_add_up_to_the_cost() {
    let banded = ["herds-price-1", "herds-price-3", "steady-income-price"];
    let others = ["fast-price-and-fixed-cost", "ceiling-and-prevention", "trap-above-the-line"];
    thinned([banded, others].concat(), 2).into_par_iter().map(growth_case).for_each(|case| {
        let process = case.process();
        let solution = solve(&process, &Options::default()).unwrap();
        let years = (HORIZON / process.discount_rate()).ceil() as u64;
        let total = run(&process, solution.strategy(), &ROWS, years).total;
        let later: f64 = total.years.iter().map(|year| year.present_value).sum();
        let sum = total.immediate_transfers + later;
        let cost: f64 = ROWS.iter().map(|&(x, weight)| weight * solution.cost(x)).sum();
        assert!((sum - cost).abs() <= TOLERANCE * cost, "{}: {sum}, {cost}", case.name);
    });
}

/// The same scenario with a quarter as its unit of time.
fn by_quarters(scenario: &Scenario) -> Process {
    let mut value = serde_json::to_value(scenario).unwrap();
    let quarter = |rate: &mut serde_json::Value| *rate = (rate.as_f64().unwrap() / 4.0).into();
    value["growth"]["gain"].as_array_mut().unwrap().iter_mut().for_each(quarter);
    quarter(&mut value["losses"]["rate"]);
    quarter(&mut value["valuation"]["discount_rate"]);
    serde_json::from_value::<Scenario>(value).unwrap().process().unwrap()
}

#[test]
fn the_discounted_share_poor_adds_up_to_the_years_poor() {
    // So many households that the share is smooth in time, as the trapezoidal rule needs.
    let rows: Vec<_> = (0..200).map(|i| (0.1 * (f64::from(i) + 0.5), 1.0 / 200.0)).collect();
    let priced = growth_cases().par_iter().filter(|case| case.scenario.poverty_price().is_some());
    priced.for_each(|case| {
        let (process, rule) = (by_quarters(&case.scenario), optimal(&case.process()));
        let (solution, rate) =
            (evaluate(&process, &rule, &Options::default()).unwrap(), process.discount_rate());
        let years = run(&process, &rule, &rows, (HORIZON / rate).round() as u64).total.years;
        let today: f64 = rows.iter().filter(|row| rule.target(row.0) < 10.0).map(|row| row.1).sum();
        let later = years.iter().map(|year| year.share_poor * (-rate * year.year as f64).exp());
        let sum = 0.5 * today + later.sum::<f64>();
        let expected: f64 = rows.iter().map(|&(x, weight)| weight * solution.years_poor(x)).sum();
        assert!(rate * (sum - expected).abs() <= TOLERANCE, "{}: {sum}, {expected}", case.name);
    });
}

#[test]
fn a_steady_gain_with_total_losses_has_its_exact_share_poor() {
    // With a gain of 4 a year, the poor are those ruined in the last 2.5 years, and those who have not
    // yet grown past the line. The first two households cross it within an hour of the year's end.
    let (rate, ruin) = (0.3, Law::discrete(vec![0.0], None).unwrap());
    let scenario = growth_case("herds").scenario.clone().with_losses(rate, ruin).unwrap();
    let process = with_table(scenario, &[0.0, 10.0], &[4.0, 4.0]).process().unwrap();
    let rows = [(5.9999, 0.5), (6.0001, 0.3), (0.0, 0.2)];
    let projection = run(&process, &Strategy::new(10.0, Vec::new()).unwrap(), &rows, 5);
    for year in &projection.total.years {
        let t = year.year as f64;
        let short: f64 = rows.iter().filter(|row| row.0 + 4.0 * t < 10.0).map(|row| row.1).sum();
        let exact = 1.0 - (-rate * t.min(2.5)).exp() + short * (-rate * t).exp();
        let error = (year.share_poor_unaided - exact).abs();
        assert!(error <= projection.error_estimate, "year {t}: {error:e}");
    }
}

#[test]
fn the_papers_law_as_a_table_gives_the_same_years() {
    let [law, table] = [Scenario::default().process().unwrap(), growth_case("the-paper").process()];
    let rule = optimal(&law);
    let [law, table] = [law, table].map(|process| run(&process, &rule, &ROWS, 20).total.years);
    let figures = |year: &Year| {
        let unaided = [year.share_poor_unaided, year.poverty_gap_unaided];
        [[year.transfers, year.payments], [year.floor_rule_transfers, year.present_value], unaided]
    };
    for (law, table) in law.iter().map(figures).zip(table.iter().map(figures)) {
        approx::assert_relative_eq!(law.as_flattened(), table.as_flattened(), max_relative = 1e-8);
    }
}
