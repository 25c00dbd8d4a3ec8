//! `simulate` and `validate` under a fixed cost, a price of poverty and a worth of consumption.

use crate::{Folder, assert_mentions, assert_near};

/// The reference case `all-three`.
const KEYS: &str =
    "--set transfers.fixed_cost=1 --set poverty.price=4 --set consumption.weight=0.01";

#[test]
fn the_objective_is_shown_and_checked_only_where_it_differs_from_the_cost() {
    let folder = Folder::new();
    for command in ["simulate", "validate"] {
        let run = |keys| folder.run(0, &format!("{command} --paths 2e4 --at 5,20 {keys}")).0;
        assert_mentions(&run(KEYS), &["objective", "40"]);
        assert!(!run("--set transfers.fixed_cost=1").contains("objective"));
    }
    let point = &folder.json(&format!("simulate --paths 5e4 --at 20 {KEYS}"))["points"][0];
    for (field, error, expected) in [
        ("cost", "standard_error", 9.307361),
        ("objective", "objective_standard_error", 35.006344),
        ("years_poor", "years_poor_standard_error", 7.023217),
    ] {
        assert_near(&point[field], expected, 4.0 * point[error].as_f64().unwrap());
    }
    let point = &folder.json(&format!("validate --paths 2e4 --at 20 {KEYS}"))["points"][0];
    assert_near(&point["grid_objective"], 35.006344, 1e-6);
    assert_near(&point["objective_z_score"], 0.0, 4.0);
}

#[test]
fn sample_paths_show_what_is_paid() {
    let folder = Folder::new();
    folder.run(0, "simulate --paths 1e3 --at 5 --set transfers.fixed_cost=2 --threshold 30 --sample-paths p.csv");
    assert_mentions(
        &folder.read("p.csv"),
        &[",amount,paid\n", "1,0.0,transfer,5.0,30.0,25.0,27.0\n"],
    );
}

#[test]
fn the_search_names_the_key_that_it_refuses() {
    let (_, message) = Folder::new().run(2, "simulate --optimize --set poverty.price=4");
    assert_mentions(&message, &["poverty.price"]);
}
