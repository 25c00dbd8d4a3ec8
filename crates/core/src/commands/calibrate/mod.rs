//! `calibrate`.

mod backtest;
mod text;

use cashfloor_analysis::internal::calibrate::{self as analysis, Calibration, Panel};
pub use cashfloor_analysis::internal::calibrate::{Backtest, Finding, Gain, Move};
use cashfloor_model::Scenario;
use serde::Serialize;

use super::accuracy::Interval;
use crate::answer::Schema;
use crate::error::Error;
use crate::message::Warning;
use crate::monitor::Monitor;
use crate::options::capitals::Capitals;
use crate::options::request;
use crate::render::percent;
use crate::survey::input::TableInput;
use crate::survey::{Per, Survey};

request! {
    /// What to ask of [`calibrate`].
    CalibrateRequest with [panel columns seed monitor] {
        /// The panel, with a row for each household and time.
        #[record(required())]
        panel("FILE"): Option<TableInput>,
        /// Capital levels to report, each a number or FROM:TO:COUNT.
        at("X,Y,…"): Capitals | "the deciles of the panel",
    }
}

/// The result of [`calibrate`]. Every interval is of 90%.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct CalibrateResult {
    schema: Schema,
    /// The number of households that were seen at least twice.
    pub households: u64,
    /// The number of their readings.
    pub observations: u64,
    /// The number of rounds of interviews.
    pub waves: u64,
    /// The rows that were left out for a missing value, or for negative capital.
    pub skipped: u64,
    /// Whom capital is of.
    pub per: Per,
    /// The fitted table.
    pub growth: FittedGrowth,
    /// The standard deviation of ln(reported capital / true capital).
    pub noise: f64,
    /// The share of readings that bear no relation to capital.
    pub outliers: f64,
    /// The error in what the fitted scenario leads to.
    pub uncertainty: GrowthUncertainty,
    /// The share of plausible laws under which the threshold is above the floor.
    pub prevention_pays: f64,
    /// Is there a level below which capital does not grow?
    pub trap: Finding,
    /// Where growth starts.
    pub start: Interval,
    /// The panel says nothing about growth below this capital.
    pub lowest_seen: f64,
    /// Is the paper's law, r·(capital − poverty line)⁺, rejected?
    pub paper_rejected: Finding,
    /// The r with which that law fits best.
    pub paper_rate: f64,
    /// Is the gain, where there is any, other than one straight line?
    pub bends: Finding,
    /// Whether the waves disagree by more than chance, so that the intervals were widened.
    pub waves_differ: bool,
    /// The yearly rate at which the whole distribution rises, if it does so as under inflation.
    pub common_drift: Option<f64>,
    /// Whether the search reached the peak of the likelihood.
    pub converged: bool,
    /// Moves across the poverty line, for each law and each wave after the first.
    pub backtest: Vec<Backtest>,
    /// The gain at the levels that were asked for.
    pub points: Vec<Gain>,
    #[serde(skip)]
    years: f64,
    /// The capital that nine readings in ten are at or below.
    #[serde(skip)]
    pub(crate) top_decile: f64,
    #[serde(skip)]
    calibration: Calibration,
    #[serde(skip)]
    warnings: Vec<Warning>,
}

/// A growth table, as a scenario's `[growth]` has it.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct FittedGrowth {
    /// Rising from 0.
    pub capital: Vec<f64>,
    /// The gain a year at each, before losses.
    pub gain: Vec<f64>,
}

/// 90% intervals over the plausible laws of growth. The scenario's other inputs count as exact.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct GrowthUncertainty {
    /// For the optimal threshold.
    pub threshold: Interval,
    /// For the cost at the poverty line.
    pub cost: Interval,
}

/// Fits a growth table to a panel, given the losses and the poverty line of `base`, and tests the
/// model against it. [`CalibrateResult::scenario`] has the table.
pub fn calibrate(base: &Scenario, request: &CalibrateRequest) -> Result<CalibrateResult, Error> {
    let missing = || Error::bad_input("there is no panel").advise("; give {panel}");
    let survey = request.panel_survey()?.ok_or_else(missing)?;
    let capitals = request.at.levels()?;
    let mut result =
        CalibrateResult::new(base, &survey, &capitals, request.seed, &request.monitor)?;
    result.warnings.extend(base.consumption().map(|_| {
        Warning::caution("the fitted scenario has no [consumption], which a growth table refuses")
    }));
    Ok(result)
}

impl CalibrateResult {
    pub(crate) fn new(
        base: &Scenario,
        survey: &Survey<'_>,
        capitals: &[f64],
        seed: u64,
        monitor: &Monitor,
    ) -> Result<Self, Error> {
        let records = survey.read_panel(monitor)?;
        let panel = &records.panel;
        let watch = |done, planned| monitor.step("stages", done, Some(planned)).is_ok();
        let fitted = analysis::calibrate(base, panel, seed, &watch)?;
        let table = fitted.scenario.household().growth_table().expect("a table was fitted");
        let capitals = if capitals.is_empty() { deciles(panel) } else { capitals.to_vec() };
        let interval = |(low, high)| Interval { low, high };
        let mut result = Self {
            schema: Schema,
            households: panel.households() as u64,
            observations: panel.observations() as u64,
            waves: panel.waves() as u64,
            skipped: records.skipped,
            per: survey.per(),
            growth: FittedGrowth { capital: table.capital().into(), gain: table.gain().into() },
            noise: fitted.noise,
            outliers: fitted.outliers,
            uncertainty: GrowthUncertainty {
                threshold: interval(fitted.threshold),
                cost: interval(fitted.cost),
            },
            prevention_pays: fitted.prevention_pays,
            trap: fitted.trap,
            start: interval(fitted.start),
            lowest_seen: fitted.lowest_seen,
            paper_rejected: fitted.paper_rejected,
            paper_rate: fitted.paper_rate,
            bends: fitted.bends,
            waves_differ: fitted.waves_differ,
            common_drift: panel.common_drift(),
            converged: fitted.converged,
            backtest: fitted.backtest.clone(),
            points: capitals.into_iter().map(|capital| fitted.gain(capital)).collect(),
            years: records.years,
            top_decile: panel.quantile(0.9),
            calibration: fitted,
            warnings: records.warnings,
        };
        result.warnings.extend(result.doubts());
        Ok(result)
    }

    /// The reasons not to trust the fit.
    pub(crate) fn doubts(&self) -> Vec<Warning> {
        let two_readings = self.calibration.has_two_readings_only.then(|| {
            "with two waves, or hardly any household seen three times, noise and growth can hardly be told apart"
                .to_owned()
        });
        let drift = self.common_drift.map(|rate| {
            format!(
                "capital rises by about {} a year for poor and rich alike, as under inflation; \
                 a panel in money must be in constant prices",
                percent(rate, 1.0)
            )
        });
        let poor = self
            .miss("table")
            .map(|miss| format!("the fitted model does poorly in the backtest: {miss}"));
        let stalled = "the fit did not converge, so the table and its intervals may be wrong";
        let cautions = [two_readings, drift, poor].into_iter().flatten().map(Warning::caution);
        cautions.chain(Warning::unless(self.converged, stalled)).collect()
    }

    /// The fitted gain a year at any capital, with its interval.
    pub fn gain(&self, capital: f64) -> Gain {
        self.calibration.gain(capital)
    }

    /// The base scenario with the fitted table, and without any credit for consumption.
    pub fn scenario(&self) -> &Scenario {
        &self.calibration.scenario
    }

    /// [`Self::scenario`] as a file that says where its growth came from.
    pub fn scenario_file(&self) -> String {
        let Self { households, observations, .. } = self;
        let doubts: String = self.doubts().iter().map(|it| format!("# Warning: {it}.\n")).collect();
        format!(
            "# [growth] was fitted by `cashfloor calibrate` to {observations} readings of {households} households.\n\
             # It holds only with the losses below; if you change those, fit it again.\n\
             # {}\n{doubts}\n{}",
            self.per.sentence(),
            self.scenario()
        )
    }
}

fn deciles(panel: &Panel) -> Vec<f64> {
    let mut deciles =
        Vec::from_iter((1..10).map(|tenths| panel.quantile(f64::from(tenths) / 10.0)));
    deciles.dedup();
    deciles
}
