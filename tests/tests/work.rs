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
        ("default", case("beta-delta-0.1").process(), [140, 4, 3, 3047, 312]),
        ("excess of loss", case("excess-of-loss-retention-0.6").process(), [168, 4, 3, 894, 17]),
        ("herd", case("herd").process(), [112, 4, 4, 3963, 2006]),
        ("two bands", case("bands-three").process(), [182, 10, 4, 5070, 311]),
        ("100,000 atoms", random_atoms(100_000).process().unwrap(), [378, 4, 7, 78_834, 0]),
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
