//! The search for the best insurance.

use approx::assert_abs_diff_eq;
use cashfloor_analysis::design;
use cashfloor_ide_solver::{Options, solve};
use cashfloor_model::{Cover, Insurance, Law, Scenario};

#[test]
fn the_best_retention_may_be_inside_or_at_either_end() {
    let best = |loading| {
        design(&Scenario::default(), Cover::ExcessOfLoss, loading, 20.0, &Options::default())
            .unwrap()
            .best()
    };
    assert_abs_diff_eq!(best(4.5).retention, 0.4774, epsilon = 5e-5);
    assert_abs_diff_eq!(best(4.5).cost, 43.79180, epsilon = 5e-6);
    assert_eq!(best(0.5).retention, 0.0);
    assert_abs_diff_eq!(best(0.5).cost, 40.0 / 7.0, epsilon = 1e-12);
    assert_eq!(
        design(&Scenario::default(), Cover::Proportional, 1e3, 20.0, &Options::default())
            .unwrap()
            .best()
            .retention,
        1.0
    );
}

#[test]
fn no_retention_on_a_fine_grid_is_better() {
    let laws = [
        Law::discrete(vec![0.0, 0.5, 0.51, 0.9], Some(vec![1.0, 2.0, 3.0, 14.0])),
        Law::beta(40.0, 1.0),
    ];
    for (law, rate) in laws.into_iter().zip([1.0, 12.0]) {
        let scenario = Scenario::default().with_losses(rate, law.unwrap()).unwrap();
        for &cover in Cover::INSURED {
            let best = design(&scenario, cover, 9.0, 25.0, &Options::default()).unwrap().best();
            let contracts = (0..=150)
                .map(|i| Insurance::new(cover, (f64::from(i) / 150.0).powi(2), 9.0).unwrap());
            for process in contracts
                .filter_map(|contract| scenario.clone().with_insurance(contract).process().ok())
            {
                let cost = solve(&process, &Options::default()).unwrap().cost(25.0);
                assert!(
                    best.cost <= cost * (1.0 + 1e-7),
                    "{best:?} loses to {cost} at {:?}",
                    process.scenario().insurance()
                );
            }
        }
    }
}
