//! `sweep`.

use std::collections::HashSet;
use std::fmt;

use cashfloor_analysis::{Axis, Sweep, SweepRow};
use cashfloor_ide_solver::Solution;
use cashfloor_model::{Band, Draft, Units};
use serde::{Serialize, Serializer};

use crate::answer::{self, Answer, Format, Row, SCHEMA, Schema};
use crate::error::Error;
use crate::message::Warning;
use crate::options::capitals::Capitals;
use crate::options::record::Kind;
use crate::options::request;
use crate::render::chart::{Chart, SweepPlot};
use crate::render::{Labels, short};

request! {
    /// What to ask of [`sweep`]. At least one key must be varied.
    SweepRequest with [tolerance monitor] {
        /// KEY=FIRST:LAST:COUNT, ends included, or KEY=A,B,C. Several make a grid, in which the last
        /// changes fastest.
        #[record(kind(Kind::Pairs), required())]
        vary("KEY=VALUES"): Vec<String>,
        /// Capital levels at which to add the cost and the trapping probability, each a number or FROM:TO:COUNT.
        at("X,Y,…"): Capitals,
    }
}

impl SweepRequest {
    /// Refuses, before any work is done, a sweep whose result could not be drawn.
    pub fn check_chart(&self) -> Result<(), Error> {
        SweepPlot::check(self.vary.len())
    }
}

/// The result of [`sweep`].
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct SweepResult {
    schema: Schema,
    /// Every point in order; none, if [`sweep_each`] delivered them.
    pub rows: Vec<SweepPoint>,
    #[serde(skip)]
    warnings: Vec<Warning>,
    #[serde(skip)]
    plot: SweepPlot,
}

/// One point of a sweep. If it is invalid, it has only its `values` and its `error`.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct SweepPoint {
    /// Each key that is varied, with its value. In JSON each is a field.
    #[serde(flatten, serialize_with = "by_key")]
    pub values: Vec<(String, f64)>,
    /// The optimal threshold.
    pub threshold: Option<f64>,
    /// What the optimal strategy costs at the floor.
    pub cost_at_floor: Option<f64>,
    /// The capital below which a household is poor.
    pub floor: Option<f64>,
    /// The number of bands.
    pub band_count: Option<usize>,
    /// Each capital that was asked about, with its cost. In JSON each is a field `cost_at_X`.
    #[serde(flatten, serialize_with = "costs")]
    pub costs: Vec<(f64, Option<f64>)>,
    /// The estimated largest relative error, as in [`Accuracy`](crate::Accuracy).
    pub error_estimate: Option<f64>,
    /// Whether that is within the tolerance.
    pub converged: Option<bool>,
    /// Whether the strategy passed the verification.
    pub optimal: Option<bool>,
    /// Why the point is invalid.
    pub error: Option<String>,
    /// The optimal bands.
    pub bands: Vec<Band>,
    /// The optimal trigger.
    pub trigger: Option<f64>,
    /// The optimal cutoff.
    pub cutoff: Option<f64>,
    /// The least objective at the floor.
    pub objective_at_floor: Option<f64>,
    /// The expected discounted years below the floor, for a household that starts there.
    pub years_poor_at_floor: Option<f64>,
    /// As `costs`, for the objective. In JSON each is a field `objective_at_X`.
    #[serde(flatten, serialize_with = "objectives")]
    pub objectives: Vec<(f64, Option<f64>)>,
    /// As `costs`, for the years poor. In JSON each is a field `years_poor_at_X`.
    #[serde(flatten, serialize_with = "years_poor")]
    pub years_poor: Vec<(f64, Option<f64>)>,
    /// The expected discounted total of the measure of poverty, for a household that starts at the floor.
    pub poverty_at_floor: Option<f64>,
    /// As `costs`, for that total. In JSON each is a field `poverty_at_X`.
    #[serde(flatten, serialize_with = "poverty")]
    pub poverty: Vec<(f64, Option<f64>)>,
    /// The probability of ever falling below the floor with no help, from the floor itself.
    pub trapping_probability_at_floor: Option<f64>,
    /// As `costs`, for that probability. In JSON each is a field `trapping_probability_at_X`.
    #[serde(flatten, serialize_with = "trapping")]
    pub trapping_probabilities: Vec<(f64, Option<f64>)>,
    /// The fields after the error estimate that a line of text shows.
    #[serde(skip)]
    shown: Vec<&'static str>,
    #[serde(skip)]
    units: Units,
}

fn by_key<S: Serializer>(values: &[(String, f64)], to: S) -> Result<S::Ok, S::Error> {
    to.collect_map(values.iter().map(|(key, value)| (key, value)))
}

type AtCapitals = [(f64, Option<f64>)];

fn by_capital<S: Serializer>(name: &str, values: &AtCapitals, to: S) -> Result<S::Ok, S::Error> {
    to.collect_map(values.iter().map(|(capital, value)| (format!("{name}_at_{capital}"), value)))
}

fn costs<S: Serializer>(values: &AtCapitals, to: S) -> Result<S::Ok, S::Error> {
    by_capital("cost", values, to)
}

fn objectives<S: Serializer>(values: &AtCapitals, to: S) -> Result<S::Ok, S::Error> {
    by_capital("objective", values, to)
}

fn years_poor<S: Serializer>(values: &AtCapitals, to: S) -> Result<S::Ok, S::Error> {
    by_capital("years_poor", values, to)
}

fn poverty<S: Serializer>(values: &AtCapitals, to: S) -> Result<S::Ok, S::Error> {
    by_capital("poverty", values, to)
}

fn trapping<S: Serializer>(values: &AtCapitals, to: S) -> Result<S::Ok, S::Error> {
    by_capital("trapping_probability", values, to)
}

/// Solves over a grid of scenario values, and collects the rows. `base` is a `&Scenario`, or a
/// [`Draft`], which may lack the keys that are varied.
pub fn sweep(base: impl Into<Draft>, request: &SweepRequest) -> Result<SweepResult, Error> {
    let mut rows = Vec::new();
    let result = sweep_each(base, request, |point| {
        rows.push(point);
        Ok::<(), Error>(())
    })?;
    Ok(SweepResult { rows, ..result })
}

/// As [`sweep`], but hands each row to `deliver` and keeps none, so that memory does not grow.
pub fn sweep_each<E: From<Error>>(
    base: impl Into<Draft>,
    request: &SweepRequest,
    mut deliver: impl FnMut(SweepPoint) -> Result<(), E>,
) -> Result<SweepResult, E> {
    let base: Draft = base.into();
    // Units that are invalid make every point so, and the points say why.
    let units = base.units().unwrap_or_default();
    let (grid, mut at) = (grid(base, &request.vary)?, request.at.levels()?);
    // Each capital names a field.
    let mut seen = HashSet::new();
    at.retain(|capital| seen.insert(capital.to_bits()));
    let grid = grid.with_trapping(&at);
    let (mut plot, mut tally) = (SweepPlot::new(&grid, units.clone()), Tally::default());
    let shown: Vec<_> = plot.measures.iter().map(|measure| measure.field).collect();
    grid.run(&request.solver(&at)?, |row| {
        let point = SweepPoint::new(grid.axes(), &at, &shown, &units, &row);
        plot.add(tally.points, &row);
        tally.add(&point);
        deliver(point)?;
        Ok::<(), E>(request.monitor.step("points", tally.points, Some(grid.points()))?)
    })?;
    Ok(SweepResult { schema: Schema, rows: Vec::new(), warnings: tally.verdict()?, plot })
}

fn grid(base: Draft, vary: &[String]) -> Result<Sweep, Error> {
    if vary.is_empty() {
        return Err(Error::bad_input("no key is varied").advise("; give {vary}"));
    }
    let axis =
        |text: &String| text.parse().map_err(|error| Error::from(error).advise(" (in {vary})"));
    let axes = vary.iter().map(axis).collect::<Result<Vec<Axis>, _>>()?;
    Ok(Sweep::new(base, axes)?)
}

impl SweepPoint {
    fn new(
        axes: &[Axis],
        at: &[f64],
        shown: &[&'static str],
        units: &Units,
        row: &SweepRow,
    ) -> Self {
        let solution = row.outcome.as_ref().ok();
        let keys = axes.iter().map(|axis| axis.key().to_owned());
        let trapping = |i: usize| solution.and(row.trapping.get(i).copied());
        let each = |value: fn(&Solution, f64) -> f64| {
            at.iter().map(|&capital| (capital, solution.map(|s| value(s, capital)))).collect()
        };
        Self {
            values: keys.zip(row.values.iter().copied()).collect(),
            threshold: solution.map(|s| s.strategy().threshold()),
            cost_at_floor: solution.map(|s| s.cost_at_floor()),
            floor: solution.map(|s| s.floor()),
            band_count: solution.map(|s| s.strategy().bands().len()),
            costs: each(Solution::cost),
            error_estimate: solution.map(|s| s.accuracy().error_estimate()),
            converged: solution.map(|s| s.accuracy().converged() && !row.trapping.is_empty()),
            optimal: solution.map(|s| s.accuracy().optimal()),
            error: row.outcome.as_ref().err().map(ToString::to_string),
            bands: solution.map_or(Vec::new(), |s| s.strategy().bands().to_vec()),
            trigger: solution.map(|s| s.strategy().trigger()),
            cutoff: solution.map(|s| s.strategy().cutoff()),
            objective_at_floor: solution.map(|s| s.objective(s.floor())),
            years_poor_at_floor: solution.map(|s| s.years_poor(s.floor())),
            objectives: each(Solution::objective),
            years_poor: each(Solution::years_poor),
            poverty_at_floor: solution.map(|s| s.poverty(s.floor())),
            poverty: each(Solution::poverty),
            trapping_probability_at_floor: trapping(0),
            trapping_probabilities: at.iter().copied().zip((1..).map(trapping)).collect(),
            shown: shown.to_vec(),
            units: units.clone(),
        }
    }

    /// Whether the point is valid, but missed the tolerance or failed the verification.
    pub fn is_inaccurate(&self) -> bool {
        self.converged == Some(false) || self.optimal == Some(false)
    }

    /// A line of text, which has the fields up to the error estimate, those that the scenario's
    /// optional tables bring, and the trapping probabilities that were asked for.
    fn line(&self, with_header: bool) -> String {
        let fields = answer::row(self);
        let first = fields.keys().take_while(|name| *name != "error_estimate").count();
        let is_shown = |name: &str| match name.strip_prefix("trapping_probability_at_") {
            Some(capital) => capital != "floor",
            None => self.shown.contains(&name),
        };
        let columns = || {
            let (fields, shown) = (fields.iter(), is_shown);
            fields
                .clone()
                .take(first)
                .chain(fields.skip(first).filter(move |(name, _)| shown(name)))
        };
        let cell = |name: &str, text: &str| format!("  {text:>0$}", name.len().max(12));
        let mut text = String::new();
        if with_header {
            text.extend(self.units.note("Capital and costs").map(|note| note + "\n"));
            text.extend(columns().map(|(name, _)| cell(name, name)));
            text.push('\n');
        }
        text.extend(columns().filter_map(|(name, x)| Some(cell(name, &short(x.as_f64()?, 8)))));
        let missed = self.is_inaccurate().then_some("tolerance not reached");
        text.extend(self.error.as_deref().or(missed).map(|remark| format!("  {remark}")));
        text + "\n"
    }
}

#[derive(Default)]
struct Tally {
    points: u64,
    invalid: u64,
    inaccurate: u64,
    first_reason: Option<String>,
}

impl Tally {
    fn add(&mut self, point: &SweepPoint) {
        self.points += 1;
        self.invalid += u64::from(point.error.is_some());
        self.inaccurate += u64::from(point.is_inaccurate());
        self.first_reason = self.first_reason.take().or_else(|| point.error.clone());
    }

    fn verdict(self) -> Result<Vec<Warning>, Error> {
        let Self { points, invalid, inaccurate, first_reason } = self;
        if let Some(reason) = first_reason.filter(|_| invalid == points) {
            return Err(Error::bad_input(format!("no point of the sweep is valid: {reason}")));
        }
        let some_invalid = (invalid > 0).then(|| {
            Warning::caution(format!(
                "{invalid} of {points} points are invalid; their rows give the reason"
            ))
        });
        let missed = Warning::unless(
            inaccurate == 0,
            format!("the tolerance was not reached at {inaccurate} of {points} points"),
        );
        Ok(some_invalid.into_iter().chain(missed).collect())
    }
}

/// Prints the rows of a sweep as they come.
#[derive(Debug, Clone)]
pub struct SweepPrinter {
    format: Format,
    started: bool,
}

impl SweepPrinter {
    /// A printer that has seen no row.
    pub fn new(format: Format) -> Self {
        Self { format, started: false }
    }

    /// What to print for the next row, with the header before the first.
    pub fn row(&mut self, point: &SweepPoint) -> String {
        let first = !std::mem::replace(&mut self.started, true);
        match self.format {
            Format::Text => point.line(first),
            Format::Json if first => {
                format!("{{\"schema\": {SCHEMA}, \"rows\": [\n{}", answer::json(point))
            }
            Format::Json => format!(",\n{}", answer::json(point)),
            Format::Csv => answer::csv(&[answer::row(point)], first),
        }
    }

    /// What to print after the last row.
    pub fn end(self) -> &'static str {
        if self.started && self.format == Format::Json { "\n]}\n" } else { "" }
    }
}

impl Answer for SweepResult {
    fn warnings(&self) -> &[Warning] {
        &self.warnings
    }

    fn rows(&self) -> Vec<Row> {
        answer::rows(&self.rows)
    }

    fn charts(&self) -> Result<Vec<Chart>, Error> {
        self.plot.clone().into_charts()
    }

    fn render(&self, format: Format) -> String {
        let mut printer = SweepPrinter::new(format);
        self.rows.iter().map(|point| printer.row(point)).collect::<String>() + printer.end()
    }
}

impl fmt::Display for SweepResult {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.render(Format::Text).trim_end_matches('\n'))
    }
}
