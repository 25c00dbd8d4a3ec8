//! Bad input ends with status 2, a message that names the cause, and no result.

use crate::{Folder, assert_mentions};

#[test]
fn each_mistake_is_named() {
    let folder = Folder::new();
    folder.write("typo.toml", folder.run(0, "init").0.replace("\nrate = 1.0", "\nrat = 1.0"));
    folder
        .write("debts.csv", "capital\n5\n-5\n")
        .write("other.csv", "id,herd\n1,2\n")
        .write("none.csv", "loss\n0\n0\n");
    folder.write("marks.csv", "id;capital\n1;1,234\n").write("amounts.csv", "loss\n0.5\n7\n");
    let mut workbook = rust_xlsxwriter::Workbook::new();
    for name in ["2024", "2025"] {
        workbook.add_worksheet().set_name(name).unwrap().write(0, 0, "capital").unwrap();
    }
    folder.write("sheets.xlsx", workbook.save_to_buffer().unwrap());
    std::fs::File::create(folder.path("huge.toml")).unwrap().set_len(1 << 32).unwrap();
    for (arguments, parts) in [
        ("solve typo.toml", &["typo.toml", "line 20", "losses.rat", "`rate`"][..]),
        ("solve absent.toml", &["absent.toml"]),
        ("solve huge.toml", &["64 MB"]),
        ("solve --set valuation.discount_rate=0", &["valuation.discount_rate", "positive"]),
        ("solve --set valuation.discount_rate=0,2", &["decimal comma"]),
        ("solve --set losses", &["KEY=VALUE"]),
        (
            "solve data/scenarios/proportional.toml --set insurance.loading=50",
            &["insurance.loading", "exceeds income"],
        ),
        ("solve --tolerance 1e-12", &["1e-11"]),
        ("solve --tolerance nan", &["1e-11"]),
        ("solve --at 20,-1", &["--at", "0 or more"]),
        ("solve --at 20:100", &["--at", "three parts"]),
        ("sweep --vary losses.rate=1,2 --at 0:1:1e9", &["--at", "limit is 100000"]),
        ("design --at 20:40:3", &["--at", "one level"]),
        ("simulate --optimize --threshold 30", &["--optimize", "--threshold"]),
        ("population --households marks.csv", &["row 2", "--decimal comma"]),
        ("population --households sheets.xlsx", &["\"2024\", \"2025\"", "--sheet"]),
        ("fit amounts.csv", &["--cap", "--value-column"]),
        ("solve --nodes 1e9", &["50000"]),
        ("solve --threads 0", &["--threads"]),
        ("evaluate --threshold 19", &["floor, 20"]),
        ("evaluate --threshold 30 --band 25:40", &["band", "25:40"]),
        ("closed-form data/scenarios/bands.toml", &["tiers", "cashfloor solve"]),
        ("simulate --paths 1e12", &["10000000000"]),
        ("simulate --sample-paths p.csv --years 1e12", &["limit"]),
        ("design --cover xl", &["excess-of-loss"]),
        ("design --loading -1", &["loading"]),
        ("sweep --vary losses.rat=1,2", &["`rate`"]),
        ("sweep --vary losses.remaining.law=1,2", &["losses.remaining.law"]),
        (
            "sweep --vary losses.rate=1:2:1e4 --vary valuation.discount_rate=1:2:1e4",
            &["limit is 10000000"],
        ),
        ("population --households debts.csv", &["row 3", "capital -5"]),
        ("population --households other.csv", &["\"id\", \"herd\"", "--capital-column"]),
        ("fit none.csv", &["no loss"]),
        ("init data/scenarios/paper.toml", &["--force"]),
        ("solve --plot absent/cost.svg", &["absent/cost.svg"]),
    ] {
        let (result, message) = folder.run(2, arguments);
        assert_mentions(&message, parts);
        assert_eq!(result, "", "{arguments}");
    }
}
