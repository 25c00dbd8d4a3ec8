//! Projections that plain grids cannot resolve, against the solver's cost, simulation and an exact law.

use cashfloor_ide_solver::internal::projection::{Plan, Projection};
use cashfloor_ide_solver::{Options, solve};
use cashfloor_model::{Law, Scenario, Strategy};
use cashfloor_tests::{YearsAudit, in_workspace, project_rows, regression, thinned};
use rayon::prelude::*;

fn scenario(path: &str) -> Scenario {
    Scenario::from_toml(&std::fs::read_to_string(in_workspace(path)).unwrap()).unwrap()
}

#[test]
fn each_kind_of_roughness_reaches_the_tolerance() {
    let cases = [
        ("fixed losses and slow growth", scenario("tests/scenarios/rough_years_1.toml"), false),
        ("a survey under cover", scenario("tests/scenarios/rough_years_2.toml"), true),
        ("growth into a band", scenario("data/scenarios/bands.toml"), true),
        ("a singular density at the target", regression("singular-density").scenario, false),
        ("rare fixed losses", regression("rare-fixed-losses").scenario, false),
        (
            "frequent fixed losses near a ceiling",
            regression("fixed-losses-near-a-ceiling").scenario,
            false,
        ),
    ];
    thinned(cases, 3).into_par_iter().for_each(|(name, scenario, is_survey)| {
        let process = scenario.process().unwrap();
        let solution = solve(&process, &Options::default()).unwrap();
        let audit = YearsAudit::new(&process, solution.strategy(), is_survey).unwrap();
        let (error, gap) = (audit.projection.error_estimate, audit.gap_to_the_cost().unwrap());
        assert!(error.max(gap) <= Projection::TOLERANCE, "{name}: {error:e}, {gap:e}");
        assert_eq!(audit.faults_by_simulation(1), [""; 0], "{name}");
    });
}

#[test]
fn a_household_outgrows_a_fixed_loss_in_the_right_year() {
    // The distance from the floor of 20 grows at the rate 1.08. A loss of half is paid for until capital
    // is 40, which is 0.001 of a year into the third. Whoever is lifted to the floor stays there.
    let (rate, safe) = (0.001, 2.001);
    let half = Law::discrete(vec![0.5], None).unwrap();
    let process = Scenario::default().with_losses(rate, half).unwrap().process().unwrap();
    let capital = 20.0 + 20.0 * f64::exp(-1.08 * safe);
    let (rule, plan) = (Strategy::new(20.0, Vec::new()).unwrap(), Plan::new(3, 0, &[], 0).unwrap());
    let projection = project_rows(&process, &rule, &[(capital, 1.0)], &plan).unwrap();
    // In the third year: the unhit for that moment, and all year those who were hit before it. Two losses
    // after it add less than rate²/2.
    let least = rate * (0.001 * f64::exp(-rate * safe) - f64::exp_m1(-rate * 2.0));
    let room = Projection::TOLERANCE * rate;
    let found = projection.total.years[2].payments;
    assert!(projection.error_estimate <= Projection::TOLERANCE, "{:e}", projection.error_estimate);
    assert!((least - room..least + 0.5 * rate * rate + room).contains(&found), "{found:e}");
}
