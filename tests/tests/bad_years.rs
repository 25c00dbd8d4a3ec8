//! Bad-year bills against the compound Poisson law.

use cashfloor_ide_solver::internal::projection::{Plan, Reserve};
use cashfloor_model::Strategy;
use cashfloor_tests::{FixedLosses, project_rows, size};

/// In floors.
const ROUNDING: f64 = 1e-9;

/// The second year's, for each seed, with a weight that makes the floor the unit.
fn reserves(law: &FixedLosses<'_>, period: f64, seeds: u64) -> Vec<Reserve> {
    let process = law.process();
    let (floor, rule) = (process.floor(), Strategy::new(process.floor(), Vec::new()).unwrap());
    let reserve = |seed| {
        let plan = Plan::new(2, 1000, &[period], seed).unwrap();
        project_rows(&process, &rule, &[(floor, 1.0 / floor)], &plan).unwrap().total.years[1]
            .reserve[0]
    };
    (0..seeds).map(reserve).collect()
}

#[test]
fn a_bill_at_a_jump_is_exact_for_every_seed() {
    // A quiet year has the chance 0.99005, and then 0.98995. More than one event has 0.00997.
    for (rate, bill) in [(0.01, 0.0), (0.0101, 0.6), (0.1483, 0.6)] {
        let law = FixedLosses(&[(rate, 0.6)]);
        for found in reserves(&law, 100.0, 20) {
            let miss = (found.mean_beyond - law.bad_year(100.0).1).abs();
            assert!(miss <= 4.0 * found.mean_beyond_standard_error, "{rate}: {found:?}");
            assert!((found.transfers - bill).abs() < ROUNDING, "{rate}: {found:?}");
            assert!(found.at_jump && found.standard_error == 0.0, "{rate}: {found:?}");
        }
    }
}

#[test]
fn a_bill_between_two_jumps_is_not_said_to_be_at_one() {
    // Some event comes in 9.5% of years, and more than one in 0.5%.
    for found in reserves(&FixedLosses(&[(0.1, 0.6)]), 20.0, 5) {
        assert!((found.transfers - 0.6).abs() < ROUNDING && !found.at_jump, "{found:?}");
    }
}

#[test]
fn two_standard_errors_cover_the_exact_bill_and_the_mean_beyond_it() {
    // At 95%, fewer than 51 of 60 hold once in 1,400 tries, and fewer than 11 of 15 once in 1,600.
    let (seeds, fewest) = size((15, 11), (60, 51));
    let law = FixedLosses(&[(2.0, 0.071), (1.5, 0.113), (1.0, 0.237), (0.5, 0.419)]);
    let ((bill, beyond), found) = (law.bad_year(10.0), reserves(&law, 10.0, seeds));
    let bills = Vec::from_iter(found.iter().map(|it| (it.transfers - bill, it.standard_error)));
    let means = found.iter().map(|it| (it.mean_beyond - beyond, it.mean_beyond_standard_error));
    for misses in [bills, means.collect()] {
        let within = |errors: f64| misses.iter().filter(|it| it.0.abs() <= errors * it.1).count();
        assert!(within(2.0) >= fewest && within(0.5) < fewest, "{misses:?}");
    }
}
