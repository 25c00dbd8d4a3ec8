//! What `[units]` adds to text, charts and the page, and what it leaves alone.

use crate::{Folder, assert_mentions};

const UNITS: &str = "--set units.capital=TLU --set units.currency=KES --set units.price=15000";
const TABLE: &str = "[units]\ncapital = \"TLU\"\ncurrency = \"KES\"\nprice = 15000.0\n";
const FIT: &str = "fit losses.csv --years-per-row 1";

fn folder() -> Folder {
    let folder = Folder::new();
    let losses = (1..40).map(|i| format!("{}\n", f64::from(i) / 50.0));
    folder.write("losses.csv", format!("loss\n{}", String::from_iter(losses)));
    folder
}

#[test]
fn an_amount_has_its_unit_and_its_worth() {
    let text = Folder::new().run(0, &format!("solve {UNITS}")).0;
    // The closed form gives 26.664698 and 53.195728; the floor rule costs 20 × (4/9) / 0.1.
    assert_mentions(
        &text,
        &[
            "top it up to 26.664698 TLU (KES 399,970.47).",
            "poverty line (20 TLU): 53.195728 TLU (KES 797,935.92)",
            "costs 88.888889 TLU (KES 1,333,333.3)",
            "(KES 535,397.4",
            "; 40.2%)",
            "are in TLU, worth KES 15,000 each.",
        ],
    );
    let priced = Folder::new().run(0, &format!("solve --set poverty.price=4 {UNITS}")).0;
    assert_mentions(&priced, &["plus 4 TLU (KES 60,000) for each discounted year poor"]);
}

#[test]
fn commands_name_the_unit_in_text_and_change_no_data() {
    let folder = folder();
    for command in [
        "solve",
        "evaluate --threshold 30",
        "closed-form",
        "compare",
        "simulate --paths 2000 --at 20",
        "validate --paths 2000 --at 20",
        "sweep --vary losses.rate=1,2",
        "project --years 2",
        "appraise data/scenarios/programmes.toml --years 2 --precision 0.05 --futures 100 \
         --return-periods 10",
        FIT,
    ] {
        let [plain, labelled] = ["", UNITS].map(|units| {
            ["text", "json", "csv"]
                .map(|format| folder.run(0, &format!("{command} {units} --format {format}")).0)
        });
        assert!(!plain[0].contains("TLU"), "{command}");
        assert_mentions(&labelled[0], &["TLU", "KES"]);
        assert_eq!(plain[1..], labelled[1..], "{command}");
        for count in ["years poor,", "discounted years", "paths", "households", "futures"] {
            let wrong = [format!("TLU {count}"), format!("0) {count}")];
            assert!(!wrong.iter().any(|it| labelled[0].contains(it)), "{}", labelled[0]);
        }
    }
}

#[test]
fn axes_and_the_page_have_the_units_as_text_and_never_as_markup() {
    let folder = Folder::new();
    let units =
        "--set 'units.capital=<b>goats & sheep' --set units.currency=R$ --set units.price=1500";
    let chart = folder.run(0, &format!("solve {units} --plot -")).0;
    // Capital runs to 80, and so money to 120 thousand.
    assert_mentions(&chart, &["Capital (&lt;b&gt;goats &amp; sheep)", "R$, thousands", "\n120\n"]);
    let page = folder.run(0, &format!("report {units} --out -")).0;
    assert_mentions(&page, &["53.2 &lt;b&gt;goats &amp; sheep (R$ 79,800)", "worth R$ 1,500 each"]);
    assert!(!chart.contains("<b>") && !page.contains("<b>"));
}

#[test]
fn a_fitted_scenario_keeps_its_units() {
    let folder = folder();
    folder.run(0, &format!("{FIT} {UNITS} --out fitted.toml"));
    assert_mentions(&folder.read("fitted.toml"), &[TABLE]);
    assert_mentions(&folder.run(0, "solve fitted.toml").0, &["TLU (KES"]);
}

#[test]
fn fitting_shared_events_keeps_the_rest_of_the_scenario() {
    let folder = Folder::new();
    let command = "fit data/synthetic-panel.csv --loss-column lost --value-column herd \
        --years-per-row 0.5 --period-columns year,season --shared-above 0.2 \
        --set transfers.fixed_cost=1 --set poverty.price=4 --out fitted.toml";
    folder.run(0, &format!("{command} {UNITS}"));
    let kept = ["[[losses.shared]]", "fixed_cost = 1.0", "[poverty]", TABLE];
    assert_mentions(&folder.read("fitted.toml"), &kept);
}

#[test]
fn a_calibrated_scenario_keeps_its_units() {
    let folder = Folder::new();
    let panel = folder.read("data/synthetic-growth.csv");
    folder.write("panel.csv", String::from_iter(panel.split_inclusive('\n').take(400)));
    let command = "calibrate --set losses.remaining.alpha=4 --panel panel.csv --out grown.toml";
    let text = folder.run(0, &format!("{command} {UNITS}")).0;
    assert_mentions(&text, &["TLU (KES", "Capital and gains are in TLU"]);
    assert_mentions(&folder.read("grown.toml"), &[TABLE]);
}

#[test]
fn bad_units_are_refused_by_key() {
    for (units, parts) in [
        ("{ price = 5 }", ["units.currency", "no currency"]),
        ("{ currency = 'KES' }", ["units.price", "units.capital"]),
        ("{ currency = 'KES', price = 0 }", ["units.price", "positive"]),
        ("{ currency = 'KES', price = nan }", ["units.price", "positive"]),
        ("{ currency = ' ', price = 5 }", ["units.currency", "some text"]),
        ("{ capital = 5 }", ["units.capital", "in quotes"]),
        (r#"{ capital = \"a\\u001b\" }"#, ["units.capital", "one line"]),
        ("{ captial = 'TLU' }", ["units.captial", "`capital`"]),
    ] {
        assert_mentions(&Folder::new().run(2, &format!("solve --set \"units={units}\"")).1, &parts);
    }
}
