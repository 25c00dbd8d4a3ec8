//! The figures on the report's page.

use crate::{Folder, assert_mentions};

/// The rows of the first table that has `heading`.
fn table<'a>(page: &'a str, heading: &str) -> Vec<Vec<&'a str>> {
    let after = page.split_once(&format!("{heading}</th>")).unwrap().1;
    let cells = |row: &'a str| {
        row.split("<td>").skip(1).map(|cell| cell.split_once("</td>").unwrap().0).collect()
    };
    after.split_once("</tbody>").unwrap().0.split("<tr>").skip(1).map(cells).collect()
}

#[test]
fn the_risk_is_within_ten_years_and_columns_keep_their_decimals() {
    let folder = Folder::new();
    let page = folder.run(0, "report --set losses.rate=0.1 --at 19,20,26.5,100 --out -").0;
    let rows = table(&page, "Risk within ten years");
    // At the floor the first loss traps: 1 − exp(−1).
    assert_eq!([rows[0][4], rows[1][4]], ["100.0%", "63.2%"]);
    for rows in [rows, table(&page, "Simulation"), table(&page, "Retention")] {
        let decimals = |cell: &&str| {
            let fraction = cell.split_once('.').map_or("", |parts| parts.1);
            fraction.chars().take_while(char::is_ascii_digit).count()
        };
        let shapes =
            Vec::from_iter(rows.iter().map(|row| Vec::from_iter(row.iter().map(decimals))));
        assert!(shapes.iter().all(|shape| *shape == shapes[0]), "{rows:?}");
    }
    // δ + λ(1 − μ) = 0.1 + 0.1 × 4/9.
    assert_mentions(
        &page,
        &["vanishes at a growth rate below 14.4%", "Income rate", "No shared event"],
    );
}

#[test]
fn the_years_are_those_that_project_gives() {
    let folder = Folder::new();
    let drought = "name = 'drought'\nrate = 0.2\nremaining = { law = 'beta', alpha = 2, beta = 2 }";
    let base = folder.read("data/scenarios/paper.toml");
    folder.write("dry.toml", format!("{base}\n[[losses.shared]]\n{drought}\n"));
    let survey =
        "dry.toml --households data/synthetic-households.csv --weight-column weight --by district";
    let page = folder.run(0, &format!("report {survey} --out -")).0;
    let years = folder.json(&format!("project {survey}"))["years"].clone();
    for (expected, reserves) in table(&page, "payments").iter().zip(table(&page, "1 in 100")) {
        let row = [&expected[..], &reserves[1..]].concat();
        let number =
            |i: usize| row[i].split(' ').next().unwrap().replace(',', "").parse::<f64>().unwrap();
        let year = &years[number(0) as usize - 1];
        for (shown, exact) in [(1, &year["transfers"]), (6, &year["reserve"][2]["transfers"])] {
            assert!((number(shown) / exact.as_f64().unwrap() - 1.0).abs() < 0.01, "{row:?}");
        }
    }
    assert_eq!(table(&page, "1 in 100, year 1").len(), 4);
}

#[test]
fn a_scenario_that_cannot_be_projected_still_gets_its_page() {
    let (page, warnings) = Folder::new().run(0, "report --set valuation.discount_rate=200 --out -");
    assert_mentions(&page, &["could not be projected", "What it costs"]);
    assert_mentions(&warnings, &["leaves out the yearly budget"]);
}

#[test]
fn the_contents_list_every_later_heading_and_every_link_has_a_target() {
    let folder = Folder::new();
    folder.write("survey.csv", "capital,<área>\n5,a\n30,b\n");
    let command = "report data/scenarios/marsabit.toml --households survey.csv --by <área> --out -";
    let page = folder.run(0, command).0;
    // The value of each attribute that starts with `opening`, and its element's text.
    let marked = |html: &str, opening: &str| -> Vec<(String, String)> {
        let pair = |rest: &str| {
            let (value, text) = rest.split_once("</").unwrap().0.split_once("\">").unwrap();
            (value.to_owned(), text.to_owned())
        };
        html.split(opening).skip(1).map(pair).collect()
    };
    let (contents, body) = page.split_once("<nav").unwrap().1.split_once("</nav>").unwrap();
    let headings = marked(body, "<h2 id=\"");
    assert_eq!(marked(contents, "<a href=\"#"), headings);
    assert_eq!(body.matches("<h2").count(), headings.len());
    assert_mentions(contents, &["Budget by &lt;área&gt;", "#what-it-costs"]);
    let links = marked(&page, "<a href=\"#");
    assert!(links.len() > headings.len(), "the recommendation has a link too");
    for (anchor, _) in links {
        assert_eq!(page.matches(&format!("id=\"{anchor}\"")).count(), 1, "{anchor}");
    }
}
