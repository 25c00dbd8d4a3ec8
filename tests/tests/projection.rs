//! Projections against reference values, the value function, exact laws and simulation.

use approx::assert_relative_eq;
use cashfloor_ide_solver::internal::projection::{Plan, Projection, Year};
use cashfloor_ide_solver::{Options, evaluate, solve};
use cashfloor_model::{Band, Cover, Insurance, Process, Scenario, Strategy};
use cashfloor_tests::calendar::{Futures, SimulatedYear, Trial, simulate_years};
use cashfloor_tests::{
    FixedLosses, case, in_workspace, project_rows, random_atoms, thinned, wider_case,
};
use rayon::prelude::*;
use serde_json::Value;

/// What a projection promises: absolute for shares, and of the largest year's for amounts.
const TOLERANCE: f64 = 1e-3;
/// Standard errors that a simulated mean may be off: passed once in 150,000 comparisons.
const Z: f64 = 4.5;
const PERIODS: [f64; 3] = [10.0, 20.0, 100.0];

/// Households as (capital, weight).
type Rows = [(f64, f64)];
type Field<T> = fn(&T) -> f64;

fn reference(name: &str) -> Vec<Value> {
    let text = std::fs::read_to_string(in_workspace(&format!("data/reference/{name}.json")));
    serde_json::from_str(&text.unwrap()).unwrap()
}

fn number(value: &Value) -> f64 {
    value.as_f64().unwrap()
}

fn threshold(level: f64) -> Strategy {
    Strategy::new(level, Vec::new()).unwrap()
}

fn problem(case: &Value) -> (Process, Strategy) {
    let scenario: Scenario = serde_json::from_value(case["scenario"].clone()).unwrap();
    (scenario.process().unwrap(), threshold(number(&case["threshold"])))
}

/// Own losses, a moderate drought and a severe one, with the optimal rule.
fn drought() -> (Process, Strategy) {
    problem(&reference("reserve")[0])
}

fn insured_drought(cover: Cover, retention: f64) -> Process {
    let insurance = Insurance::new(cover, retention, 0.3).unwrap();
    drought().0.scenario().clone().with_insurance(insurance).process().unwrap()
}

fn optimal(process: Process) -> (Process, Strategy) {
    let rule = solve(&process, &Options::default()).unwrap().strategy().clone();
    (process, rule)
}

fn run(process: &Process, rule: &Strategy, rows: &Rows, years: u64, futures: u64) -> Projection {
    project_rows(process, rule, rows, &Plan::new(years, futures, &PERIODS, 1).unwrap()).unwrap()
}

fn largest(years: &[Year], field: Field<Year>) -> f64 {
    years.iter().map(field).fold(0.0, f64::max)
}

/// A synthetic stand-in for the 916 herds of 2009 in ILRI's IBLI survey of Marsabit: the empty ones,
/// and the quantiles of the Weibull law fitted to the rest.
fn herds() -> Vec<(f64, f64)> {
    let (empty, others, shape, scale) = (66.0, 850, 0.838, 19.88);
    let quantile = |p: f64| scale * (-(-p).ln_1p()).powf(1.0 / shape);
    let sizes = (0..others).map(|i| quantile((f64::from(i) + 0.5) / f64::from(others)));
    sizes.map(|size| (size, 1.0)).chain([(0.0, empty)]).collect()
}

#[test]
fn reference_years_match_within_the_error_estimate() {
    /// The reference values have seven decimals.
    const ROUNDING: f64 = 1e-7;
    for case in reference("years") {
        let (process, rule) = problem(&case);
        let projection = run(&process, &rule, &[(number(&case["capital"]), 1.0)], 20, 0);
        let (years, estimate) = (&projection.total.years, projection.error_estimate);
        assert!(estimate <= TOLERANCE, "{}: {estimate}", case["name"]);
        let fields: [(&str, Field<Year>, f64); 4] = [
            ("transfers", |year| year.transfers, largest(years, |year| year.transfers)),
            ("payments", |year| year.payments, largest(years, |year| year.payments)),
            ("share_poor_unaided", |year| year.share_poor_unaided, 1.0),
            ("poverty_gap_unaided", |year| year.poverty_gap_unaided, 1.0),
        ];
        for expected in case["years"].as_array().unwrap() {
            let year = number(&expected["year"]) as usize;
            for (name, field, scale) in fields {
                let error = (field(&years[year - 1]) - number(&expected[name])).abs() / scale;
                let context = format!("{}, {name} in year {year}", case["name"]);
                assert!(error <= estimate + ROUNDING, "{context}: {error:e} > {estimate:e}");
            }
        }
    }
}

#[test]
fn the_reference_reserve_matches_on_a_stand_in_for_its_herds() {
    let (process, rule) = drought();
    let years = run(&process, &rule, &herds(), 5, 10_000).total.years;
    for expected in reference("reserve")[0]["years"].as_array().unwrap() {
        let year = &years[number(&expected["year"]) as usize - 1];
        assert_relative_eq!(year.transfers, number(&expected["transfers"]), max_relative = 0.06);
        assert_eq!(year.reserve.len(), PERIODS.len());
        for (reserve, period) in year.reserve.iter().zip(PERIODS) {
            let bill = number(&expected["reserve"][period.to_string()]);
            assert_relative_eq!(reserve.transfers, bill, max_relative = 0.06);
        }
    }
}

/// With a cutoff, a trigger, shared events and a fixed cost on every kind of lift.
fn lifts_past_a_band() -> (Process, Strategy) {
    let scenario = drought().0.scenario().clone().with_fixed_cost(1.5).unwrap();
    let process = scenario.with_poverty_price(Some(3.0)).unwrap().process().unwrap();
    let bands = [(13.0, 14.5, 25.0), (17.5, 20.0, 22.0)]
        .map(|(from, until, to)| Band::with_until(from, until, to).unwrap());
    (process, Strategy::with_trigger(3.0, 11.5, 15.5, bands.to_vec()).unwrap())
}

/// Every kind of rule, cover and law.
fn varied_problems() -> Vec<(&'static str, (Process, Strategy))> {
    let named = [
        "beta-delta-0.1",
        "bands-one-tier",
        "bands-three",
        "excess-of-loss-retention-0.6",
        "mbbefd-total-loss",
        "three-atoms",
    ];
    let mut problems =
        named.map(|name| (name, (case(name).process(), case(name).strategy()))).to_vec();
    let banded = Strategy::new(12.0, vec![Band::new(16.0, 25.0).unwrap()]).unwrap();
    let wider =
        ["fixed-cost-40.0", "poverty-price-1.0", "fixed-cost-and-price", "fixed-cost-with-band"];
    problems.extend(
        wider.map(|name| (name, (wider_case(name).process(), wider_case(name).strategy()))),
    );
    problems.extend([
        ("lifts past a band", lifts_past_a_band()),
        ("empirical", optimal(random_atoms(500).process().unwrap())),
        ("proportional", optimal(insured_drought(Cover::Proportional, 0.6))),
        ("index", optimal(insured_drought(Cover::Index, 0.15))),
        ("a given band", (drought().0, banded)),
    ]);
    problems
}

#[test]
fn discounted_transfers_add_up_to_the_cost() {
    /// The years beyond δt = 10 weigh 5e-5.
    const HORIZON: f64 = 10.0;
    thinned(varied_problems(), 5).into_par_iter().for_each(|(name, (process, rule))| {
        let solution = evaluate(&process, &rule, &Options::default()).unwrap();
        let years = (HORIZON / process.discount_rate()).ceil() as u64;
        for capital in [0.5 * process.floor(), 1.3 * rule.threshold()] {
            let total = run(&process, &rule, &[(capital, 1.0)], years, 0).total;
            let later: f64 = total.years.iter().map(|year| year.present_value).sum();
            let (sum, cost) = (total.immediate_transfers + later, solution.cost(capital));
            assert!((sum - cost).abs() <= TOLERANCE * cost, "{name} from {capital}: {sum}, {cost}");
        }
    });
}

#[test]
fn a_bill_at_the_floor_is_compound_poisson() {
    let (process, futures) = (drought().0, 10_000);
    // Each loss costs the floor, 10, times its mean share: β/(α + β) for a Beta(α, β) remainder.
    let own = 0.9 * 10.0 * 0.8 / 4.8;
    let events = [(0.2, 10.0 * 1.2 / 4.2), (0.1, 10.0 * 0.5)];
    let mean = own + events.iter().map(|(rate, size)| rate * size).sum::<f64>();
    for year in run(&process, &threshold(10.0), &[(10.0, 1.0)], 3, futures).total.years {
        assert_relative_eq!(year.transfers, mean, max_relative = TOLERANCE);
        assert_relative_eq!(year.floor_rule_transfers, mean, max_relative = TOLERANCE);
        assert_relative_eq!(year.payments, 1.2, max_relative = TOLERANCE);
        assert_eq!(year.reserve.len(), PERIODS.len());
        for (reserve, period) in year.reserve.iter().zip(PERIODS) {
            let exact = own + FixedLosses(&events).bad_year(period).0;
            assert_relative_eq!(reserve.transfers, exact, max_relative = TOLERANCE);
        }
    }
}

/// How far the level of a sample quantile may be from 1 − 1/`period`.
fn level_room(period: f64, futures: u64) -> f64 {
    Z * ((period - 1.0) / futures as f64).sqrt() / period
}

#[test]
fn without_shared_events_the_reserve_is_the_mean() {
    let case = case("bands-one-tier");
    let rows = [(5.0, 500.0), (30.0, 1.0), (80.0, 20.0)];
    for year in run(&case.process(), &case.strategy(), &rows, 5, 1000).total.years {
        assert_eq!(year.reserve.len(), PERIODS.len());
        for reserve in &year.reserve {
            assert_relative_eq!(reserve.transfers, year.transfers, max_relative = 1e-12);
            assert_eq!(reserve.standard_error, 0.0);
        }
    }
}

fn figures(projection: &Projection) -> Vec<f64> {
    let years = projection.total.years.iter().flat_map(|year| {
        let reserve = year.reserve.iter().map(|reserve| reserve.transfers);
        let amounts = [year.transfers, year.payments, year.floor_rule_transfers];
        reserve.chain(amounts).chain([year.share_poor_unaided, year.poverty_gap_unaided])
    });
    years.chain([projection.total.immediate_transfers]).collect()
}

#[test]
fn splitting_rows_changes_nothing() {
    let ((process, rule), whole) = (drought(), herds());
    let halves: Vec<_> = whole.iter().flat_map(|&(x, weight)| [(x, weight / 2.0); 2]).collect();
    let [whole, halves] =
        [whole, halves].map(|rows| figures(&run(&process, &rule, &rows, 3, 1000)));
    assert_relative_eq!(whole[..], halves[..], max_relative = 1e-10);
}

#[test]
fn threads_change_no_bit() {
    let ((process, rule), rows) = (drought(), [(5.0, 2.0), (30.0, 1.0)]);
    let trial = Trial { years: 3, futures: 100, copies: 50, seed: 1 };
    let [one, three] = [1, 3].map(|threads| {
        rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap().install(|| {
            let simulated = simulate_years(&process, Some(&rule), &rows, trial).unwrap();
            (figures(&run(&process, &rule, &rows, 3, 1000)), simulated)
        })
    });
    assert_eq!(one, three);
}

#[test]
fn simulated_households_agree_on_the_means() {
    let trial = Trial { years: 4, futures: 1000, copies: 16, seed: 1 };
    for (name, (process, rule)) in thinned(varied_problems(), 3) {
        let floor = process.floor();
        let rows = [(0.4, 1.0), (1.0, 2.0), (1.5, 3.0), (4.0, 1.5)].map(|(x, w)| (x * floor, w));
        let years = run(&process, &rule, &rows, trial.years as u64, 0).total.years;
        let [aided, floored, unaided] = [Some(&rule), Some(&threshold(floor)), None]
            .map(|rule| simulate_years(&process, rule, &rows, trial).unwrap());
        let fields: [(&str, Field<Year>, &Futures, Field<SimulatedYear>); 7] = [
            ("transfers", |y| y.transfers, &aided, |o| o.transfers),
            ("payments", |y| y.payments, &aided, |o| o.payments),
            ("share poor", |y| y.share_poor, &aided, |o| o.share_poor),
            ("poverty gap under the rule", |y| y.poverty_gap, &aided, |o| o.poverty_gap),
            ("floor rule", |y| y.floor_rule_transfers, &floored, |o| o.transfers),
            ("share poor unaided", |y| y.share_poor_unaided, &unaided, |o| o.share_poor),
            ("poverty gap", |y| y.poverty_gap_unaided, &unaided, |o| o.poverty_gap),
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
fn simulated_households_agree_on_the_reserve() {
    /// The luck of 512 households is some 5% of a bad year's bill, and moves its quantiles by less.
    const LUCK: f64 = 0.02;
    let trial = Trial { years: 2, futures: 5000, copies: 256, seed: 1 };
    for (process, rule) in thinned([drought(), optimal(insured_drought(Cover::Index, 0.15))], 2) {
        let rows = [(5.0, 1.0), (20.0, 1.0)];
        let years = run(&process, &rule, &rows, trial.years as u64, trial.futures).total.years;
        let futures = simulate_years(&process, Some(&rule), &rows, trial).unwrap();
        for (t, year) in (1..).zip(&years) {
            let mut bills: Vec<_> = futures.outcomes(t).map(|outcome| outcome.transfers).collect();
            bills.sort_by(f64::total_cmp);
            for (reserve, period) in year.reserve.iter().zip(PERIODS) {
                let (level, room) = (1.0 - 1.0 / period, level_room(period, trial.futures));
                let bill = |level: f64| bills[(level * bills.len() as f64) as usize];
                let range = bill(level - room) * (1.0 - LUCK)..bill(level + room) * (1.0 + LUCK);
                let bill = reserve.transfers;
                assert!(range.contains(&bill), "year {t}, 1 in {period}: {bill} against {range:?}");
            }
        }
    }
}
