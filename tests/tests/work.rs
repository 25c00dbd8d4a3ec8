//! Work counts, so that a slowdown fails without a clock.
//!
//! These are snapshots, not truths. If a change moves one on purpose, update it.

use cashfloor_ide_solver::{Options, solve};
use cashfloor_tests::{case, random_atoms};

/// Rounding differs a little between processors, and can tip one refinement.
const ROOM: f64 = 0.1;

#[test]
fn the_work_of_a_solve_is_pinned() {
    let mut changed = Vec::new();
    // Nodes, policy iterations, collocation solves, quadrature rules and c.d.f. calls.
    for (name, process, pinned) in [
        ("default", case("beta-delta-0.1").process(), [40, 0, 4, 85, 203]),
        ("excess of loss", case("excess-of-loss-retention-0.6").process(), [182, 4, 5, 1253, 17]),
        ("herd", case("herd").process(), [84, 0, 8, 1719, 1802]),
        ("two bands", case("bands-three").process(), [168, 4, 6, 4041, 202]),
        ("100,000 atoms", random_atoms(100_000).process().unwrap(), [560, 4, 8, 130_243, 0]),
    ] {
        let work = solve(&process, &Options::default()).unwrap().work();
        let counts = [
            work.nodes,
            work.policy_iterations,
            work.collocation_solves,
            work.quadratures as usize,
            work.cdf_calls,
        ];
        if counts
            .iter()
            .zip(pinned)
            .any(|(&count, pinned)| count.abs_diff(pinned) as f64 > ROOM * pinned as f64)
        {
            changed.push((name, counts));
        }
    }
    assert_eq!(changed, []);
}
