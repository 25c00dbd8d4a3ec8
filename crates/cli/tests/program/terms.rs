//! A fixed cost, a price of poverty and consumption, through the program.

use crate::{Folder, assert_mentions, assert_near};

const SURVEY: &str = "--households survey.csv";

/// The output without its error estimates, which may change although nothing else does.
fn findings(output: &[u8]) -> String {
    let text = String::from_utf8_lossy(output);
    text.lines().filter(|line| !line.contains("\"error_estimate\": ")).collect()
}

#[test]
fn no_command_ignores_a_key() {
    let folder = Folder::new();
    folder.write("survey.csv", "capital\n5\n18\n30\n");
    folder.write("losses.csv", "loss\n0.1\n0.3\n0.4\n0.6\n0.8\n");
    for command in [
        "fit losses.csv --law empirical",
        "solve",
        "solve --method finite-difference --nodes 2000 --tolerance 1e-2",
        "evaluate --threshold 30",
        "compare",
        "closed-form",
        "simulate --paths 2000 --at 20",
        "simulate --optimize --paths 2000 --at 20",
        "validate --paths 2000 --at 20",
        "sweep --vary losses.rate=1,2",
        "design --cover proportional --loading 4.5 --tolerance 1e-4",
        "design --by-wealth --loading 4.5",
        "project --years 2",
        &format!("population {SURVEY}"),
        "report --out - --tolerance 1e-4",
    ] {
        let format = if command.starts_with("report") { "" } else { "--format json" };
        let run =
            |set: &str| folder.command(&format!("{command} {format} {set}")).output().unwrap();
        let terms =
            [("transfers.fixed_cost", 1.0), ("consumption.weight", 0.1), ("poverty.price", 6.0)];
        let plain = run("");
        assert!(!plain.stdout.is_empty(), "{command}");
        for (key, value) in terms {
            let found = run(&format!("--set {key}={value}"));
            if found.status.code() == Some(2) {
                assert_mentions(&String::from_utf8_lossy(&found.stderr), &[key]);
            } else {
                assert!(!found.stdout.is_empty(), "{command}: {key}");
                assert_ne!(findings(&found.stdout), findings(&plain.stdout), "{command}: {key}");
            }
        }
    }
}

#[test]
fn a_fixed_cost_brings_a_trigger() {
    let (folder, file) = (Folder::new(), "data/scenarios/fixed-cost.toml --at 20");
    let given = "--trigger 22.928522 --threshold 27.638283";
    for command in [
        "solve",
        "compare",
        "closed-form",
        &format!("closed-form {given}"),
        &format!("evaluate {given}"),
    ] {
        let result = folder.json(&format!("{command} {file}"));
        assert_near(&result["strategy"]["trigger"], 22.928522, 1e-5);
        assert_near(&result["points"][0]["cost"], 57.536687, 1e-6);
    }
    assert_mentions(&folder.run(0, &format!("solve {file}")).0, &["trigger 22.9285", "fixed 1 "]);
    let compared = folder.json(&format!("compare {file}"));
    // λ((1 − μ)x* + K)/δ.
    assert_near(&compared["points"][0]["floor_cost"], (20.0 / 2.25 + 1.0) / 0.1, 1e-6);
    assert!(compared["lump_sums_cheaper"].is_null());
    assert!(compared["points"][0]["perpetual_cost"].is_null());
}

#[test]
fn those_left_out_are_named_and_are_no_saving() {
    let (folder, file) = (Folder::new(), "data/scenarios/poverty-price.toml");
    let text = folder.run(0, &format!("solve {file}")).0;
    assert_mentions(&text, &["The poorest are left out", "years poor", "objective"]);
    assert!(!text.contains("saves"), "{text}");
    // A household that is left out is poor for 1/δ discounted years.
    let point = &folder.json(&format!("evaluate {file} --cutoff 15 --at 10"))["points"][0];
    for (field, expected) in [("cost", 0.0), ("years_poor", 10.0), ("objective", 60.0)] {
        assert_near(&point[field], expected, 1e-9);
    }
    assert_mentions(&folder.run(2, "evaluate --cutoff 15").1, &["cutoff", "poverty.price"]);
}

#[test]
fn design_minimises_the_objective() {
    let (folder, file) = (Folder::new(), "data/scenarios/consumption.toml --tolerance 1e-6");
    let design = folder.json(&format!("design {file} --cover excess-of-loss --loading 4.5"));
    let least = design["best"]["objective"].as_f64().unwrap();
    let sweep = folder.json(&format!(
        "sweep {file} --set insurance.cover=excess-of-loss --set insurance.loading=4.5 \
         --vary insurance.retention=0.4:0.7:31 --at 20"
    ));
    let rows = sweep["rows"].as_array().unwrap().iter();
    let swept = rows.map(|row| row["objective_at_20"].as_f64().unwrap()).fold(f64::MAX, f64::min);
    assert!((-1e-4..1e-2).contains(&(swept - least)), "{swept} against {least}");
    assert!(design["best"]["cost"].as_f64().unwrap() > least);
}

#[test]
fn a_reader_who_sets_no_key_meets_no_new_word() {
    let folder = Folder::new();
    for command in [
        "solve",
        "compare",
        "closed-form",
        "sweep --vary losses.rate=1",
        "design --cover proportional",
        "population --households data/synthetic-households.csv",
    ] {
        let text = folder.run(0, command).0;
        for word in ["objective", "trigger", "cutoff", "poor", "fixed"] {
            assert!(!text.contains(word), "{command}: {word}");
        }
    }
}
