//! `calibrate` on synthetic panels, whose true growth is known.

use cashfloor_analysis::internal::calibrate::{
    Calibration, Finding, Observation, Panel, calibrate,
};
use cashfloor_model::{GrowthTable, Scenario};
use cashfloor_tests::{panel_scenarios, synthetic_panel, thinned};
use rayon::ThreadPoolBuilder;

fn fitted(scenario: &Scenario, readings: Vec<Observation>) -> (Panel, Calibration) {
    let panel = Panel::new(readings).unwrap();
    let found = calibrate(scenario, &panel, 1, &|_, _| true).unwrap();
    (panel, found)
}

fn assert_recovers(scenario: &Scenario, noise: f64, (panel, found): &(Panel, Calibration)) {
    let context = format!("noise {noise}, found {} and\n{}", found.noise, found.scenario);
    assert!(found.converged && (found.noise - noise).abs() <= 0.08, "{context}");
    let [truth, written] = [scenario, &found.scenario].map(|it| it.process().unwrap());
    for x in [0.25, 0.5, 0.75].map(|share| panel.quantile(share)) {
        let room = f64::max(0.2 * truth.growth(x), 0.06 * x);
        assert!((written.growth(x) - truth.growth(x)).abs() <= room, "at {x}: {context}");
    }
}

#[test]
fn the_gain_the_noise_and_the_shape_are_recovered() {
    for (name, scenario) in thinned(panel_scenarios(), 3) {
        for noise in thinned([0.6, 0.0], 2) {
            let result = fitted(&scenario, synthetic_panel(&scenario, 2000, 6, noise, 11));
            assert_recovers(&scenario, noise, &result);
            let (panel, found) = result;
            let has_trap = name == "a trap";
            assert_eq!(found.gain(3.0).gain == 0.0, has_trap, "{name}, {noise}");
            assert_ne!(found.trap, if has_trap { Finding::No } else { Finding::Yes }, "{name}");
            let bends = if name == "a straight line" { Finding::No } else { Finding::Yes };
            assert_eq!(
                (found.bends, found.paper_rejected),
                (bends, Finding::Yes),
                "{name}, {noise}"
            );
            assert!(!found.waves_differ && panel.common_drift().is_none(), "{name}, {noise}");
            for test in found.backtest.iter().filter(|test| test.law != "paper") {
                for moves in [test.rose, test.fell] {
                    let miss = (moves.observed.unwrap() - moves.predicted.unwrap()).abs();
                    assert!(
                        miss < 4.0 * moves.standard_error.unwrap(),
                        "{name}, {noise}: {test:?}"
                    );
                }
            }
        }
    }
}

#[test]
fn the_papers_law_is_not_rejected_where_it_holds() {
    let table = GrowthTable::new(vec![0.0, 10.0, 20.0], vec![0.0, 0.0, 6.0]).unwrap();
    let scenario = panel_scenarios()[0].1.to_builder().growth(table).build().unwrap();
    let (_, found) = fitted(&scenario, synthetic_panel(&scenario, 1000, 5, 0.3, 2));
    assert_eq!((found.paper_rejected, found.trap), (Finding::No, Finding::Yes));
    approx::assert_relative_eq!(found.paper_rate, 0.6, max_relative = 0.1);
    // The growth rate is well above δ + λ(1 − μ) = 0.38.
    assert!(found.prevention_pays > 0.8, "{}", found.prevention_pays);
}

/// Households are seen in odd quarters, and miss most of them.
#[test]
fn an_uneven_and_unbalanced_panel_is_ordinary_input() {
    let (_, scenario) = &panel_scenarios()[1];
    // A year of the slowed scenario stands for a quarter of a real one.
    let table = scenario.household().growth_table().unwrap();
    let gains = table.gain().iter().map(|gain| gain / 4.0).collect();
    let quarterly =
        scenario.to_builder().growth(GrowthTable::new(table.capital().into(), gains).unwrap());
    let mut readings =
        synthetic_panel(&quarterly.loss_rate(0.3).build().unwrap(), 1200, 28, 0.3, 3);
    readings.retain(|it| (it.row * it.row + 3 * it.household as u64) % 23 < 5);
    readings.iter_mut().for_each(|it| it.time = 2010.0 + it.time / 4.0);
    assert_recovers(scenario, 0.3, &fitted(scenario, readings));
}

#[test]
fn a_household_counts_by_its_weight_and_threads_change_no_bit() {
    let [(_, trap), (_, concave), _] = panel_scenarios();
    let mut readings = synthetic_panel(&concave, 400, 4, 0.3, 4);
    let others = synthetic_panel(&trap, 400, 4, 0.3, 5).into_iter();
    readings.extend(others.map(|it| Observation {
        household: it.household + 400,
        weight: 1e-3,
        ..it
    }));
    let [one, two] = [1, 2].map(|threads| {
        let pool = ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| fitted(&concave, readings.clone()))
    });
    assert_recovers(&concave, 0.3, &one);
    assert_eq!(format!("{:?}", one.1), format!("{:?}", two.1));
}

#[test]
fn a_panel_that_cannot_tell_picks_no_side() {
    let (_, scenario) = &panel_scenarios()[0];
    let (_, two_waves) = fitted(scenario, synthetic_panel(scenario, 500, 2, 0.3, 6));
    assert!(two_waves.has_two_readings_only);
    assert_eq!([two_waves.trap, two_waves.paper_rejected], [Finding::CannotTell; 2]);

    // Nobody here is ever poor, so nothing shows whether the poor grow.
    let rich = scenario.to_builder().poverty_line(0.1).build().unwrap();
    let (_, line) = &panel_scenarios()[2];
    let (_, found) = fitted(&rich, synthetic_panel(line, 200, 4, 0.3, 7));
    assert_eq!(found.trap, Finding::CannotTell);
}

#[test]
fn a_drought_that_all_share_widens_the_intervals() {
    let (_, scenario) = &panel_scenarios()[1];
    let calm = synthetic_panel(scenario, 500, 5, 0.3, 8);
    let struck = calm.iter().map(|&it| Observation {
        capital: it.capital * if it.time >= 3.0 { 0.6 } else { 1.0 },
        ..it
    });
    let [calm, struck] =
        [calm.clone(), struck.collect()].map(|readings| fitted(scenario, readings).1);
    let width = |found: &Calibration| found.gain(10.0).high - found.gain(10.0).low;
    assert!(!calm.waves_differ && struck.waves_differ && width(&struck) > 1.5 * width(&calm));
}

#[test]
fn inflation_shows_as_a_common_drift() {
    let (_, scenario) = &panel_scenarios()[2];
    let mut readings = synthetic_panel(scenario, 1000, 31, 0.2, 9);
    // By then the distribution has settled.
    readings.retain(|it| it.time >= 25.0);
    assert_eq!(Panel::new(readings.clone()).unwrap().common_drift(), None);
    readings.iter_mut().for_each(|it| it.capital *= 1.12_f64.powf(it.time));
    approx::assert_abs_diff_eq!(
        Panel::new(readings).unwrap().common_drift().unwrap(),
        0.12,
        epsilon = 0.025
    );
}
