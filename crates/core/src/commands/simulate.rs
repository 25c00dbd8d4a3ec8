//! `simulate`.

use std::fmt;
use std::io::{self, Write};

use cashfloor_model::internal::Total;
use cashfloor_model::{Process, Scenario, Strategy};
use cashfloor_montecarlo::{Estimate, Event, EventKind, SamplePath, sample_path};
use serde::Serialize;

use crate::answer::{self, Answer, Row, Schema};
use crate::commands::accuracy::{Interval, solve_failures};
use crate::commands::headline::Model;
use crate::commands::sampling::{self, Sampling, UNRELIABLE};
use crate::error::Error;
use crate::message::Warning;
use crate::options::capitals;
use crate::options::record::Kind;
use crate::options::request;
use crate::render::{self, Labels, PovertyUnit};

/// The most rows that a file of sample paths may be expected to have.
const MAX_SAMPLE_EVENTS: f64 = 1e7;

request! {
    /// What to ask of [`simulate`]. Unless a strategy is given or searched for, it is the one that
    /// [`solve`](crate::solve) finds.
    SimulateRequest with [sampling at tolerance monitor] {
        /// Write a few paths from the first capital, with their losses and transfers.
        ///
        /// In Rust, [`SimulateResult::write_sample_paths`] writes them. This says that they will be
        /// wanted, so that their settings are checked before the simulation.
        #[record(kind(Kind::Output))]
        sample_paths("FILE.csv"): bool,
        /// How many sample paths to write.
        #[record(needs("sample_paths"))]
        sample_count("N"): u64 = 5,
        /// How many years each sample path lasts.
        #[record(needs("sample_paths"))]
        years("T"): f64 = 25.0,
    }
}

/// The result of [`simulate`].
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct SimulateResult {
    schema: Schema,
    /// What follows from the scenario.
    pub model: Model,
    /// The strategy that was simulated.
    pub strategy: Strategy,
    /// The 99% interval of the best threshold, if that was searched for.
    pub threshold_interval: Option<Interval>,
    /// The paths from each capital.
    pub paths: u64,
    /// The seed of the random numbers.
    pub seed: u64,
    /// The estimate at each capital that was asked about.
    pub points: Vec<SimulatePoint>,
    #[serde(skip)]
    warnings: Vec<Warning>,
    #[serde(skip)]
    process: Process,
    #[serde(skip)]
    samples: Samples,
}

/// What was simulated from one capital.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct SimulatePoint {
    /// The household's capital now.
    pub capital: f64,
    /// The estimated cost.
    pub cost: f64,
    /// Its standard error.
    pub standard_error: f64,
    /// The lower end of its 99% interval.
    pub interval_low: f64,
    /// The upper end.
    pub interval_high: f64,
    /// Whether enough paths paid for the interval and the standard errors to be trusted.
    pub reliable: bool,
    /// The estimated objective: the cost, plus the price of poverty, less the worth of consumption.
    pub objective: f64,
    /// Its standard error.
    pub objective_standard_error: f64,
    /// The estimated years below the floor, discounted.
    pub years_poor: f64,
    /// Their standard error.
    pub years_poor_standard_error: f64,
    /// The estimated total of the scenario's measure of poverty, discounted.
    pub poverty: f64,
    /// Its standard error.
    pub poverty_standard_error: f64,
}

/// Estimates a strategy's cost from exact random paths.
pub fn simulate(scenario: &Scenario, request: &SimulateRequest) -> Result<SimulateResult, Error> {
    let (process, at) = (scenario.process()?, request.at.levels()?);
    let solver = request.solver(&at)?;
    let Sampling { options, strategy, threshold_interval } = request.sampling(&process)?;
    let (strategy, mut warnings) = match strategy {
        Some(strategy) => (strategy, Vec::new()),
        None => {
            let solution = cashfloor_ide_solver::solve(&process, &solver)?;
            (solution.strategy().clone(), solve_failures(solution.accuracy()))
        }
    };
    let capitals = capitals::or_default(&at, &process, &strategy);
    let SimulateRequest { sample_count: count, years, seed, .. } = *request;
    let samples = Samples { capital: capitals[0], count, years, seed };
    if request.sample_paths {
        samples.path(&process, &strategy, 0)?;
    }
    let simulation = cashfloor_montecarlo::simulate(&process, &strategy, &capitals, &options)?;
    let estimates = simulation.estimates();
    warnings.extend(sampling::caveats(estimates.iter(), simulation.precision_reached()));
    Ok(SimulateResult {
        schema: Schema,
        model: Model::of(&process),
        strategy,
        threshold_interval,
        paths: simulation.paths(),
        seed,
        points: estimates.iter().map(point).collect(),
        warnings,
        process,
        samples,
    })
}

fn point(estimate: &Estimate) -> SimulatePoint {
    let (interval_low, interval_high) = estimate.interval();
    SimulatePoint {
        capital: estimate.capital(),
        cost: estimate.cost(),
        standard_error: estimate.standard_error(),
        interval_low,
        interval_high,
        reliable: estimate.reliable(),
        objective: estimate.objective(),
        objective_standard_error: estimate.objective_error(),
        years_poor: estimate.years_poor(),
        years_poor_standard_error: estimate.years_poor_error(),
        poverty: estimate.total(Total::Poverty).0,
        poverty_standard_error: estimate.total(Total::Poverty).1,
    }
}

/// Which sample paths to draw.
#[derive(Debug, Clone, Copy)]
struct Samples {
    capital: f64,
    count: u64,
    years: f64,
    seed: u64,
}

impl Samples {
    fn path(
        &self,
        process: &Process,
        strategy: &Strategy,
        index: u64,
    ) -> Result<SamplePath, Error> {
        // A path has 200 points of growth, and for each loss at most one transfer.
        let events = self.count as f64 * (200.0 + 2.0 * self.years * process.loss_rate());
        if events > MAX_SAMPLE_EVENTS {
            return Err(Error::bad_input(format!(
                "the sample paths would have about {events:.1e} rows; the limit is {MAX_SAMPLE_EVENTS:e}"
            )));
        }
        Ok(sample_path(process, strategy, self.capital, self.years, self.seed, index)?)
    }
}

impl SimulateResult {
    /// Streams a few paths from the first capital to `out` as CSV, with their losses and transfers.
    /// If the scenario has a fixed cost, a last column `paid` adds it to each transfer.
    pub fn write_sample_paths(&self, out: impl Write) -> Result<(), Error> {
        let mut writer = csv::Writer::from_writer(out);
        let has_fixed_cost = self.process.scenario().fixed_cost() > 0.0;
        let header = ["path", "time", "event", "capital_before", "capital_after", "amount"];
        let header = header.into_iter().chain(has_fixed_cost.then_some("paid"));
        writer.write_record(header).map_err(io::Error::from)?;
        for index in 0..self.samples.count {
            let path = self.samples.path(&self.process, &self.strategy, index)?;
            for Event { time, kind, before, after, paid, .. } in path {
                let kind = match kind {
                    EventKind::Loss => "loss",
                    EventKind::Transfer => "transfer",
                    _ => "growth",
                };
                let row = (index + 1, time, kind, before, after, (after - before).abs());
                let paid = has_fixed_cost.then_some(paid);
                writer.serialize((row, paid.as_slice())).map_err(io::Error::from)?;
            }
        }
        Ok(writer.flush()?)
    }
}

impl Answer for SimulateResult {
    fn warnings(&self) -> &[Warning] {
        &self.warnings
    }

    fn rows(&self) -> Vec<Row> {
        answer::rows(&self.points)
    }
}

impl SimulateResult {
    /// The table of the objective and of poverty; nothing if the cost says all.
    fn objective_table(&self) -> Vec<String> {
        let (scenario, unit) = (self.process.scenario(), PovertyUnit::of(self.process.scenario()));
        type Field = fn(&SimulatePoint) -> (f64, f64);
        let totals: [(_, _, Field); 3] = [
            ("objective", scenario.objective_key().is_some(), |it| {
                (it.objective, it.objective_standard_error)
            }),
            ("years poor", scenario.allows_poverty(), |it| {
                (it.years_poor, it.years_poor_standard_error)
            }),
            (unit.many, unit.is_apart() && scenario.poverty_price().is_some(), |it| {
                (it.poverty, it.poverty_standard_error)
            }),
        ];
        let capitals = self.points.iter().map(|point| render::short(point.capital, 8));
        let mut columns = vec![("capital".to_owned(), capitals.collect())];
        for (name, _, field) in totals.into_iter().filter(|total| total.1) {
            let cells = self.points.iter().map(field).map(|(value, error)| {
                (render::simulated(value, error), render::significant(error, 2))
            });
            let (values, errors) = cells.unzip();
            columns.extend([(name.to_owned(), values), ("standard error".to_owned(), errors)]);
        }
        if columns.len() > 1 { render::columns(&columns) } else { Vec::new() }
    }
}

impl fmt::Display for SimulateResult {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let row = |point: &SimulatePoint| {
            let amount = |value| render::simulated(value, point.standard_error);
            [
                render::short(point.capital, 8),
                amount(point.cost),
                render::significant(point.standard_error, 2),
                format!("{} to {}", amount(point.interval_low), amount(point.interval_high)),
                if point.reliable { "" } else { UNRELIABLE }.to_owned(),
            ]
        };
        let header = ["capital", "cost", "standard error", "99% interval", ""];
        let mut lines = sampling::rule(&self.process, &self.strategy, self.threshold_interval);
        lines.extend(render::table(header, self.points.iter().map(row)));
        lines.extend(self.objective_table());
        lines.extend(self.process.scenario().units().note("Capital and costs"));
        lines.push(format!("\n{} paths from each capital, seed {}.", self.paths, self.seed));
        f.write_str(&lines.join("\n"))
    }
}
