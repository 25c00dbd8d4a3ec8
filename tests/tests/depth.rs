//! Poverty by its depth, income support and subsidies: against reference values, formulas and simulation.

use approx::assert_abs_diff_eq;
use cashfloor_analysis::{design, validate};
use cashfloor_closedform::ClosedForm;
use cashfloor_ide_solver::internal::PovertyCurve;
use cashfloor_ide_solver::internal::projection::{Plan, Year};
use cashfloor_ide_solver::{Method, Options, Solution, evaluate, solve};
use cashfloor_model::internal::Total;
use cashfloor_model::{Cover, Law, PovertyMeasure, Process, Scenario, Strategy};
use cashfloor_tests::{
    Depth, YearsAudit, audit, default_with, depth_cases, growth_case, project_rows,
    random_depth_scenario, size, thinned,
};
use rayon::prelude::*;

fn solved(process: &Process, tolerance: f64) -> Solution {
    let solution = solve(process, &Options::default().with_tolerance(tolerance).unwrap()).unwrap();
    let accuracy = solution.accuracy();
    assert!(accuracy.converged() && accuracy.optimal(), "{accuracy:?}\n{}", process.scenario());
    solution
}

fn zones(solution: &Solution) -> Vec<(f64, f64, f64)> {
    solution.strategy().lifts().filter(|(from, until, _)| from < until).collect()
}

#[test]
fn the_reference_cases_match_and_simulation_agrees() {
    assert_eq!(depth_cases().len(), 17);
    depth_cases().par_iter().for_each(|case| {
        let (name, process) = (&case.name, case.process());
        assert_eq!(Scenario::from_toml(&case.scenario.to_string()).unwrap(), case.scenario);
        let solution = solved(&process, 1e-8);
        let error = case.error(|x| solution.objective(x));
        assert!(error <= 10.0 * case.accuracy, "{name}: {error:e}");
        for (&x, cost) in case.capital.iter().zip(case.cost.as_ref().unwrap()) {
            assert!((solution.cost(x) - cost).abs() <= 0.02 * case.scale, "{name} at {x}");
        }
        // The reference's cells are a 600th of the floor below it, and about 1% above. Where a zone starts
        // within a trap, its first-order error is a few of them.
        let near = |(found, expected): (f64, f64)| {
            (found - expected).abs() <= 0.005 * process.floor() + 0.01 * expected
        };
        let ends = |zones: &[(f64, f64, f64)]| {
            Vec::from_iter(zones.iter().copied().flat_map(<[f64; 3]>::from))
        };
        let (found, expected) = (ends(&zones(&solution)), ends(&case.zones));
        assert!(
            found.len() == expected.len() && found.iter().copied().zip(expected).all(near),
            "{name}: {found:?}"
        );

        let paths =
            cashfloor_montecarlo::Options::default().with_paths(size(20_000, 1_000_000)).unwrap();
        let capitals = [0.0, case.capital[1], case.capital[3], case.capital[6]];
        let validation = validate(&process, &solution, &capitals, &paths).unwrap();
        assert!(validation.agree(), "{name}: {validation:?}");
        for (check, total) in
            validation.checks().iter().flat_map(|it| Total::ALL.map(|total| (it, total)))
        {
            let (found, error) = check.simulated.total(total);
            let gap = (found - solution.total(total, check.simulated.capital())).abs();
            assert!(gap <= 4.5 * error + 1e-6 * case.scale, "{name}, {total:?}: {check:?}");
        }
    });
}

#[test]
fn finite_differences_alone_match_within_their_estimate() {
    let options = Options::default().with_method(Method::FiniteDifference);
    thinned(depth_cases(), 2).into_par_iter().for_each(|case| {
        let solution = solve(&case.process(), &options).unwrap();
        let (error, accuracy) = (case.error(|x| solution.objective(x)), solution.accuracy());
        let context = format!("{}: error {error:e}, {accuracy:?}", case.name);
        assert!(error <= accuracy.error_estimate().max(case.accuracy), "{context}");
        assert!(accuracy.error_estimate() < 0.02 && accuracy.optimal(), "{context}");
    });
}

/// Where nothing grows and nothing is paid, E Xʲ fades at the rate λ(1 − E Zʲ).
#[test]
fn below_the_floor_each_power_of_capital_has_its_own_discount_rate() {
    let laws = [
        (Law::beta(1.25, 1.0), [1.25 / 2.25, 1.25 / 3.25]),
        (Law::beta(2.0, 3.0), [0.4, 0.2]),
        (Law::discrete(vec![0.0, 0.5, 0.9], None), [1.4 / 3.0, 1.06 / 3.0]),
    ];
    let measures =
        [(PovertyMeasure::Gap, [1.0, -1.0, 0.0]), (PovertyMeasure::SquaredGap, [1.0, -2.0, 1.0])];
    let (nothing, tight) = (
        Strategy::from_zones([], 20.0).unwrap(),
        Options::default().with_tolerance(1e-11).unwrap(),
    );
    for ((law, [mean, square]), (measure, terms)) in
        laws.iter().flat_map(|law| measures.map(|it| (law, it)))
    {
        let scenario = Scenario::builder()
            .remaining(law.clone().unwrap())
            .poverty_measure(measure)
            .poverty_price(2.0);
        let process = scenario.build().unwrap().process().unwrap();
        let (solution, means) = (
            evaluate(&process, &nothing, &tight).unwrap(),
            PovertyCurve::unaided(&process).unwrap(),
        );
        for share in [0.0, 1e-6, 0.05, 0.4, 0.999] {
            let powers = [1.0 / 0.1, share / (1.1 - mean), share * share / (1.1 - square)];
            let exact: f64 = terms.iter().zip(powers).map(|(term, power)| term * power).sum();
            assert_abs_diff_eq!(solution.poverty(20.0 * share), exact, epsilon = 1e-10);
            assert_abs_diff_eq!(solution.objective(20.0 * share), 2.0 * exact, epsilon = 2e-10);
            assert_abs_diff_eq!(means.at(20.0 * share).share_poor, 1.0, epsilon = 1e-4);
            assert_abs_diff_eq!(
                means.at(20.0 * share).poverty_gap,
                0.1 * (powers[0] - powers[1]),
                epsilon = 1e-4
            );
        }
    }
}

fn supported(income_rate: f64) -> Process {
    Scenario::builder()
        .income_rate(income_rate)
        .income_support(true)
        .build()
        .unwrap()
        .process()
        .unwrap()
}

/// δ + λ(1 − μ) in the default scenario.
const HURDLE: f64 = 0.1 + 1.0 / 2.25;

/// The paper's D: below the floor by its formula, and above it from the closed form of the floor rule.
fn perpetual_cost(income_rate: f64, capital: f64) -> f64 {
    if capital < 20.0 {
        return income_rate * (20.0 / 0.1 - capital / HURDLE);
    }
    let process = Scenario::builder().income_rate(income_rate).build().unwrap().process().unwrap();
    income_rate / HURDLE * ClosedForm::new(&process).unwrap().floor_cost(capital).value()
}

#[test]
fn allowances_alone_cost_the_papers_d() {
    let (nothing, tight) = (
        Strategy::from_zones([], 20.0).unwrap(),
        Options::default().with_tolerance(1e-11).unwrap(),
    );
    for income_rate in [0.3, 1.0] {
        let solution = evaluate(&supported(income_rate), &nothing, &tight).unwrap();
        for x in [0.0, 7.0, 19.9, 20.0, 23.0, 300.0] {
            let (exact, scale) =
                (perpetual_cost(income_rate, x), perpetual_cost(income_rate, 20.0));
            assert_abs_diff_eq!(solution.cost(x), exact, epsilon = 1e-10 * scale);
            assert_abs_diff_eq!(solution.total(Total::Support, x), exact, epsilon = 1e-10 * scale);
            assert_eq!(solution.poverty(x), 0.0);
        }
    }
}

#[test]
fn lump_sums_replace_allowances_exactly_where_income_passes_the_hurdle() {
    for excess in [-0.3, -1e-6, 0.0, 1e-6, 0.3] {
        let income_rate = HURDLE * (1.0 + excess);
        let solution = solved(&supported(income_rate), 1e-11);
        for x in [0.0, 12.0, 20.0, 50.0] {
            // Lump sums cost C, which is D over the ratio of income to the hurdle.
            let exact = perpetual_cost(income_rate, x) / (1.0 + excess.max(0.0));
            assert_abs_diff_eq!(
                solution.cost(x),
                exact,
                epsilon = 1e-10 * solution.accuracy().scale()
            );
        }
        // On the boundary itself every mixture of the two costs the same.
        if excess != 0.0 {
            let expected = if excess > 0.0 { 8.0 } else { 0.0 };
            assert_abs_diff_eq!(solution.strategy().transfer(12.0), expected, epsilon = 1e-6);
        }
    }
}

#[test]
fn full_cover_that_the_state_pays_for_costs_an_annuity() {
    let contract = "{ cover = 'proportional', retention = 0, loading = 0.5, subsidy = 0.6, subsidy_up_to = 15 }";
    let process = default_with(&[("insurance", contract)]);
    let premium_rate = 1.5 / 2.25;
    // Income, less the household's part of the premium, meets basic needs.
    assert_abs_diff_eq!(
        process.floor(),
        (60.0 - 9.0 * premium_rate) / (3.0 - premium_rate),
        epsilon = 1e-12
    );
    let solution = solved(&process, 1e-10);
    for total in [Total::Cost, Total::Subsidy] {
        assert_abs_diff_eq!(solution.total(total, 40.0), 9.0 * premium_rate / 0.1, epsilon = 1e-8);
    }
}

#[test]
fn at_the_break_even_subsidy_a_contract_does_as_well_as_no_cover() {
    let scenario = Scenario::builder().subsidy(0.0, 30.0).build().unwrap();
    let found = design(
        &scenario,
        Cover::ExcessOfLoss,
        4.5,
        20.0,
        &Options::default().with_tolerance(1e-6).unwrap(),
    )
    .unwrap();
    let (share, best) = (found.break_even_subsidy().unwrap(), found.best());
    let cost = |share| {
        let contract =
            scenario.to_builder().cover(Cover::ExcessOfLoss).retention(best.retention).loading(4.5);
        solved(&contract.subsidy(share, 30.0).build().unwrap().process().unwrap(), 1e-8).cost(20.0)
    };
    // The paper's cost with no cover.
    assert!(cost(share - 1e-4) < 53.195728 && 53.195728 < cost(share + 1e-4), "{share}");
}

#[test]
fn projections_add_up_to_the_solvers_parts_and_simulation_agrees() {
    let names = [
        "herds-support-headcount",
        "paper-subsidy",
        "herds-index-subsidy-gap",
        "perpetual-support",
        "paper-squared-gap",
        "herds-support-squared-gap",
    ];
    thinned(names, 2).into_par_iter().for_each(|name| {
        let process = growth_case(name).process();
        let rule = solved(&process, 1e-6).strategy().clone();
        let years = YearsAudit::new(&process, &rule, true).unwrap();
        assert!(years.gap_to_the_cost().unwrap() < 2e-3, "{name}");
        assert_eq!(years.faults_by_simulation(1), Vec::<String>::new(), "{name}");

        // With next to no discounting within a year, the years' parts are those of the solver.
        let plan = Plan::new(300, 0, &[], 0).unwrap();
        let patient =
            process.scenario().to_builder().discount_rate(0.03).build().unwrap().process().unwrap();
        let (capital, solution) =
            (process.floor(), evaluate(&patient, &rule, &Options::default()).unwrap());
        let years = project_rows(&patient, &rule, &[(capital, 1.0)], &plan).unwrap().total.years;
        for total in [Total::Support, Total::Subsidy] {
            let part = |it: &Year| if total == Total::Support { it.support } else { it.subsidy };
            let sum: f64 =
                years.iter().map(|it| part(it) * (-0.03 * (it.year as f64 - 0.5)).exp()).sum();
            approx::assert_relative_eq!(
                sum,
                solution.total(total, capital),
                max_relative = 3e-3,
                epsilon = 1e-6
            );
        }
    });
}

#[test]
fn random_scenarios_with_smooth_laws_pass_the_audit() {
    let scenarios = (0..size(24, 400)).into_par_iter().map(random_depth_scenario);
    scenarios.filter(|it| it.process().unwrap().jumps().atoms().is_empty()).for_each(|scenario| {
        let found = audit(&scenario, Depth::Identities);
        assert!(found.converged && found.faults.is_empty(), "{found:?}\n{scenario}");
    });
}
