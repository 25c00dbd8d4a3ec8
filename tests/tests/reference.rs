//! The grid solver against the independently solved reference cases.

use cashfloor_analysis::Comparison;
use cashfloor_ide_solver::{Method, Options, solve};
use cashfloor_model::Strategy;
use cashfloor_tests::{case, cases, thinned};

fn edges(strategy: &Strategy) -> Vec<f64> {
    let bands = strategy.bands().iter().flat_map(|band| [band.from(), band.to()]);
    [strategy.threshold()].into_iter().chain(bands).collect()
}

#[test]
fn all_cases_match_at_the_default_tolerance() {
    assert_eq!(cases().len(), 69);
    for case in cases() {
        let (name, process) = (&case.name, case.process());
        let solution = solve(&process, &Options::default()).unwrap();
        assert!(solution.accuracy().converged() && solution.accuracy().optimal(), "{name}");
        assert!((process.floor() / case.floor - 1.0).abs() < 1e-11, "{name}");
        assert!((process.premium_rate() - case.premium_rate).abs() < 1e-11, "{name}");
        assert!(
            case.error(&case.cost, |x| solution.cost(x)) <= f64::max(1e-8, 10.0 * case.accuracy),
            "{name}"
        );
        let (found, expected) = (edges(solution.strategy()), edges(&case.strategy()));
        assert_eq!(found.len(), expected.len(), "{name}");
        for (found, expected) in found.iter().zip(expected) {
            assert!(
                (found / expected - 1.0).abs() <= f64::max(1e-7, 10.0 * case.accuracy),
                "{name}"
            );
        }
    }
}

#[test]
fn the_true_error_is_within_the_tolerance_and_three_times_the_estimate() {
    for tolerance in [1e-2, 1e-4, 1e-6, 1e-8, 1e-10, 1e-11] {
        for case in thinned(cases(), 4) {
            let solution =
                solve(&case.process(), &Options::default().with_tolerance(tolerance).unwrap())
                    .unwrap();
            let (error, accuracy) =
                (case.error(&case.cost, |x| solution.cost(x)), solution.accuracy());
            let context = format!("{} at {tolerance:e}: error {error:e}, {accuracy:?}", case.name);
            // The reference is printed to 13 digits, of costs up to 20 times the one at the floor.
            let blur = case.accuracy.max(3e-12);
            assert!(accuracy.converged() && accuracy.optimal(), "{context}");
            assert!(error <= tolerance.max(blur), "{context}");
            assert!(error <= blur.max(3.0 * accuracy.error_estimate()), "{context}");
            assert_eq!(solution.strategy().bands().len(), case.bands.len(), "{context}");
        }
    }
}

#[test]
fn the_floor_rule_and_perpetual_support_match() {
    for case in cases() {
        let comparison = Comparison::new(&case.process(), &Options::default()).unwrap();
        let room = f64::max(1e-8, 10.0 * case.accuracy);
        assert!(comparison.floor_rule_converged(), "{}", case.name);
        assert!(
            case.error(case.floor_cost.as_ref().unwrap(), |x| comparison.at(x).floor_rule) <= room,
            "{}",
            case.name
        );
        if let Some(expected) = &case.perpetual_cost {
            let error = case.error(expected, |x| comparison.at(x).perpetual.unwrap());
            assert!(error <= room, "{}: {error:e}", case.name);
        }
    }
}

#[test]
fn finite_differences_alone_find_each_shape_and_know_their_error() {
    let options = Options::default().with_method(Method::FiniteDifference);
    for case in cases() {
        let solution = solve(&case.process(), &options).unwrap();
        let (error, accuracy) = (case.error(&case.cost, |x| solution.cost(x)), solution.accuracy());
        let context = format!("{}: error {error:e}, {accuracy:?}", case.name);
        assert!(error <= accuracy.error_estimate() && accuracy.error_estimate() < 0.1, "{context}");
        assert!(accuracy.optimal() && !accuracy.converged(), "{context}");
        assert_eq!(solution.strategy().bands().len(), case.bands.len(), "{context}");
        assert!((solution.strategy().threshold() / case.threshold - 1.0).abs() < 0.03, "{context}");
    }
}

#[test]
fn a_grid_that_invents_a_band_does_not_vouch_for_its_edges() {
    let process = case("bands-false-on-coarse-grid").process();
    let mut invented = false;
    for nodes in [200, 300, 500, 700, 1000] {
        let options = Options::default().with_method(Method::FiniteDifference).with_nodes(nodes);
        let solution = solve(&process, &options.unwrap()).unwrap();
        assert!(solution.strategy().bands().is_empty() || solution.accuracy().edge_error() == 1.0);
        invented |= !solution.strategy().bands().is_empty();
    }
    assert!(invented, "no grid was coarse enough to test this");
}

#[test]
fn finite_differences_choose_their_own_grid_for_a_loose_tolerance() {
    let (case, options) =
        (case("bands-two"), Options::default().with_method(Method::FiniteDifference));
    let solution = solve(&case.process(), &options.with_tolerance(2e-3).unwrap()).unwrap();
    assert!(solution.accuracy().converged() && case.error(&case.cost, |x| solution.cost(x)) < 2e-3);
}
