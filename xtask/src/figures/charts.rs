//! The paper's figures, from the grid solver.

use anyhow::{Result, ensure};
use cashfloor_core::internal::{Chart, Style};
use cashfloor_ide_solver::{Options, Solution, evaluate, solve};
use cashfloor_model::{Cover, Process, Strategy};
use cashfloor_numerics::linspace;
use cashfloor_tests::{case, default_with};
use rayon::prelude::*;

const DISCOUNT_RATES: [&str; 5] = ["0.1", "0.2", "0.3", "0.4", "0.5"];
const SHAPES: [&str; 5] = ["0.5", "1.0", "1.5", "2.0", "2.5"];
const RETENTIONS: [&str; 5] = ["0.6", "0.7", "0.8", "0.9", "1.0"];
const LOADINGS: [&str; 5] = ["0.5", "1.5", "2.5", "3.5", "4.5"];

/// One of the two laws that the paper studies without insurance.
struct Family {
    /// As the names of reference cases start.
    name: &'static str,
    /// The shape that varies, as a key and as a symbol.
    shape: (&'static str, &'static str),
    /// The law's other keys.
    rest: &'static str,
}

const FAMILIES: [Family; 2] = [
    Family { name: "beta", shape: ("alpha", "α"), rest: "beta = 1" },
    Family { name: "kumaraswamy", shape: ("p", "p"), rest: "q = 4" },
];

/// Each figure's name and panels.
pub(super) fn all() -> Result<Vec<(String, Vec<Chart>)>> {
    let mut figures = vec![("lump-sum-boundary".to_owned(), boundary())];
    for family in &FAMILIES {
        figures.push((format!("{}-costs", family.name), six_panels(family)?));
        figures.push((format!("{}-sensitivity", family.name), vec![sensitivity(family)?]));
    }
    for &cover in Cover::INSURED {
        let by_retention = series(&format!("{cover}-retention"), "retention", RETENTIONS);
        let by_loading = series(&format!("{cover}-loading"), "loading", LOADINGS);
        let panels = vec![
            costs(&format!("(a) {cover} cover, loading 0.5"), &by_retention, None)?,
            costs(&format!("(b) {cover} cover, retention 0.5"), &by_loading, None)?,
        ];
        figures.push((format!("{cover}-cover"), panels));
    }
    Ok(figures)
}

/// Where b = δ + λ(1 − μ). Below that, lump sums cost less than perpetual support.
fn boundary() -> Vec<Chart> {
    const LOSS_RATE: &str = "Loss rate λ";
    let mut by_income = Chart::new(
        "(a) Lump sums are cheaper below a line; δ = 0.2",
        "Mean remaining share μ",
        LOSS_RATE,
    )
    .with_zero();
    for b in [0.5, 1.0, 1.5, 2.0, 2.5] {
        by_income.add(
            &format!("b = {b}"),
            Style::Line,
            linspace(0.0, 0.9, 91).map(|mu| (mu, (b - 0.2) / (1.0 - mu))),
        );
    }
    let mut by_mean =
        Chart::new("(b) Lump sums are cheaper below a line; b = 1", LOSS_RATE, "Discount rate δ")
            .with_zero();
    for mu in [0.1, 0.3, 0.5, 0.7, 0.9] {
        by_mean.add(
            &format!("μ = {mu}"),
            Style::Line,
            linspace(0.0, 1.0, 11).map(|delta| ((1.0 - delta) / (1.0 - mu), delta)),
        );
    }
    vec![by_income, by_mean]
}

/// The reference cases `prefix-value`, labelled `symbol = value`.
fn series(prefix: &str, symbol: &str, values: [&str; 5]) -> Vec<(String, Process)> {
    values
        .map(|value| (format!("{symbol} = {value}"), case(&format!("{prefix}-{value}")).process()))
        .to_vec()
}

fn accurate(solution: Solution) -> Result<Solution> {
    ensure!(solution.accuracy().converged(), "a solve missed its tolerance");
    Ok(solution)
}

/// The cost against capital, under `threshold` or else the optimal strategy.
fn costs(title: &str, series: &[(String, Process)], threshold: Option<f64>) -> Result<Chart> {
    let mut chart = Chart::new(title, "Capital x", "Expected discounted cost").with_zero();
    for (label, process) in series {
        let solution = accurate(match threshold {
            Some(threshold) => {
                evaluate(process, &Strategy::new(threshold, Vec::new())?, &Options::default())?
            }
            None => solve(process, &Options::default())?,
        })?;
        chart.add(label, Style::Line, linspace(0.0, 100.0, 101).map(|x| (x, solution.cost(x))));
    }
    Ok(chart)
}

fn six_panels(family: &Family) -> Result<Vec<Chart>> {
    let (name, (key, symbol)) = (family.name, family.shape);
    let rows = [
        (series(&format!("{name}-delta"), "δ", DISCOUNT_RATES), format!("{name} losses")),
        (series(&format!("{name}-{key}"), symbol, SHAPES), "δ = 0.25".to_owned()),
    ];
    let columns = [
        ("Floor rule, y = 20", Some(20.0)),
        ("Threshold y = 40", Some(40.0)),
        ("Optimal threshold", None),
    ];
    let cells = rows.iter().flat_map(|row| columns.map(|column| (row, column)));
    let panel = |(((series, note), (title, threshold)), letter): ((&(Vec<_>, String), _), char)| {
        costs(&format!("({letter}) {title}; {note}"), series, threshold)
    };
    cells.zip('a'..).map(panel).collect()
}

fn sensitivity(family: &Family) -> Result<Chart> {
    let Family { name, shape: (key, symbol), rest } = family;
    let mut chart = Chart::new(
        &format!("Optimal threshold under {name} losses"),
        &format!("Shape {symbol}"),
        "Optimal threshold y*",
    );
    let shapes: Vec<f64> = linspace(0.1, 10.0, 100).collect();
    for rate in DISCOUNT_RATES {
        let point = |&shape: &f64| {
            let law = format!("{{ law = '{name}', {key} = {shape}, {rest} }}");
            let process =
                default_with(&[("losses.remaining", &law), ("valuation.discount_rate", rate)]);
            Ok((shape, accurate(solve(&process, &Options::default())?)?.strategy().threshold()))
        };
        chart.add(
            &format!("δ = {rate}"),
            Style::Line,
            shapes.par_iter().map(point).collect::<Result<Vec<_>>>()?,
        );
    }
    Ok(chart)
}
