//! `fit`.

use std::fmt;

use cashfloor_analysis::{Family, Fit, LossRecords};
use cashfloor_model::{Law, Scenario};
use serde::Serialize;

use crate::answer::{self, Answer, Row, Schema};
use crate::chart::fit_chart;
use crate::error::Error;
use crate::message::{Severity, Warning};
use crate::request::request;
use crate::table_input::{MainColumn, TableInput, reading_warnings};
use crate::words;

const LOSS: MainColumn = MainColumn { usual: "loss", advice: " with {loss_column}" };

request! {
    /// What to ask of [`fit`].
    FitRequest with [table] {
        /// The records, which must be given. Each row is a period, and a zero is one without a loss.
        file: Option<TableInput>,
        /// The share lost, or with a value column the amount; by default `loss`, or the only column.
        loss_column: Option<String>,
        /// What the loss is to be divided by.
        value_column: Option<String>,
        /// Counts shares above 1 as total losses, in place of refusing them.
        cap: bool,
        /// Fits this family alone; by default all but the empirical one.
        #[serde(deserialize_with = "crate::choice::deserialize")]
        law: Option<Family>,
        /// The time that a row covers, which gives the loss rate.
        years_per_row: Option<f64>,
    }
}

/// The result of [`fit`].
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct FitResult {
    schema: Schema,
    /// The number of periods, with or without a loss.
    pub records: u64,
    /// The number of losses.
    pub events: u64,
    /// The number of total losses.
    pub total_losses: u64,
    /// The rows that were left out.
    pub skipped: u64,
    /// The rows whose share was above 1.
    pub capped: u64,
    /// Losses a year, if the time that a row covers was given.
    pub loss_rate: Option<f64>,
    /// At least one law, best first by AIC.
    pub fits: Vec<FittedLaw>,
    #[serde(skip)]
    warnings: Vec<Warning>,
    #[serde(skip)]
    base: Scenario,
    #[serde(skip)]
    losses: LossRecords,
    #[serde(skip)]
    ranking: Vec<Fit>,
}

/// A law fitted to loss records.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct FittedLaw {
    /// The name of its [`Family`].
    pub name: &'static str,
    /// The law of the share that a loss leaves.
    pub remaining: Law,
    /// `None` if it is empirical.
    pub log_likelihood: Option<f64>,
    /// Akaike's criterion, lower being better; `None` if it is empirical.
    pub aic: Option<f64>,
    /// The largest distance between the law's c.d.f. and the records'.
    pub ks: f64,
}

/// Fits loss laws to records. [`FitResult::scenario`] puts the best into `base`.
pub fn fit(base: &Scenario, request: &FitRequest) -> Result<FitResult, Error> {
    let missing = || Error::bad_input("there are no records").advise("; give {file}");
    let input = request.file.as_ref().ok_or_else(missing)?;
    let (main, second) = (request.loss_column.as_deref(), request.value_column.as_deref());
    let table = input.open((&LOSS, main), second, &request.reader())?;
    let (losses, summary) =
        LossRecords::read(&table, request.cap).map_err(|error| Error::from(error).within(input))?;
    let loss_rate = request.years_per_row.map(|years| losses.loss_rate(years)).transpose()?;
    let mut warnings = reading_warnings(&summary);
    warnings.extend(record_warnings(&losses));
    let ranking = rank(&losses, request.law, &mut warnings)?;
    let fitted = |fit: &Fit| FittedLaw {
        name: fit.family.name(),
        remaining: fit.remaining.clone(),
        log_likelihood: fit.log_likelihood,
        aic: fit.aic,
        ks: fit.ks,
    };
    Ok(FitResult {
        schema: Schema,
        records: losses.records(),
        events: losses.events(),
        total_losses: losses.total_losses(),
        skipped: summary.skipped().count() + losses.unexposed().count(),
        capped: losses.capped().count(),
        loss_rate,
        fits: ranking.iter().map(fitted).collect(),
        warnings,
        base: base.clone(),
        losses,
        ranking,
    })
}

fn record_warnings(losses: &LossRecords) -> impl Iterator<Item = Warning> {
    let (unexposed, capped) = (losses.unexposed(), losses.capped());
    let unexposed =
        (unexposed.count() > 0).then(|| format!("skipped {unexposed} whose value is 0"));
    let capped = (capped.count() > 0)
        .then(|| format!("counted {capped} with a share above 1 as total losses"));
    unexposed.into_iter().chain(capped).map(Warning::caution)
}

/// At least one fit, best first. A family that fails is only a warning if another succeeds.
fn rank(
    losses: &LossRecords,
    only: Option<Family>,
    warnings: &mut Vec<Warning>,
) -> Result<Vec<Fit>, Error> {
    let mut fits = Vec::new();
    for fit in only.map_or_else(|| losses.rank(), |family| vec![losses.fit(family)]) {
        match fit.map_err(Error::from) {
            Err(error) if !fits.is_empty() => {
                warnings.push(Warning::new(Severity::Caution, error.into_message()));
            }
            other => fits.push(other?),
        }
    }
    Ok(fits)
}

impl FitResult {
    fn chosen(&self) -> &Fit {
        &self.ranking[0]
    }

    /// The base scenario with the best law, and with the records' loss rate if there is one.
    pub fn scenario(&self) -> Result<Scenario, Error> {
        let rate = self.loss_rate.unwrap_or(self.base.loss_rate());
        let scenario = self.base.clone().with_losses(rate, self.chosen().remaining.clone())?;
        let unsolvable = |error| Error::from(error).within("the fitted scenario cannot be solved");
        scenario.process().map_err(unsolvable)?;
        Ok(scenario)
    }

    /// [`Self::scenario`] as a file that says where its law came from.
    pub fn scenario_file(&self) -> Result<String, Error> {
        let (family, events, scenario) = (self.chosen().family, self.events, self.scenario()?);
        Ok(format!(
            "# The loss law ({family}) was fitted by `cashfloor fit` to {events} losses.\n\n{scenario}"
        ))
    }

    /// What to tell a user who takes [`Self::scenario`].
    pub fn scenario_warnings(&self) -> Vec<Warning> {
        Vec::from_iter(self.loss_rate.is_none().then(|| {
            Warning::note(format!("the loss rate stays at {}", self.base.loss_rate()))
                .advise("; give {years_per_row} to take it from the records")
        }))
    }
}

impl Answer for FitResult {
    fn warnings(&self) -> &[Warning] {
        &self.warnings
    }

    fn rows(&self) -> Vec<Row> {
        // A cell cannot nest, so there the law is the TOML that a scenario takes.
        let row = |fit: &FittedLaw| {
            let mut fields = answer::json(fit);
            fields["remaining"] = fit.remaining.to_string().into();
            answer::row(&fields)
        };
        self.fits.iter().map(row).collect()
    }

    fn chart(&self) -> Result<Option<String>, Error> {
        fit_chart(&self.losses, &self.ranking).to_svg().map(Some)
    }
}

impl fmt::Display for FitResult {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { records, events, total_losses, .. } = self;
        writeln!(f, "{records} records with {events} losses, {total_losses} of them total.")?;
        if let Some(rate) = self.loss_rate {
            writeln!(f, "The loss rate is {} a year.", words::short(rate, 6))?;
        }
        let row = |fit: &FittedLaw| {
            let [likelihood, aic] = [fit.log_likelihood, fit.aic]
                .map(|x| x.map_or("none".to_owned(), |x| format!("{x:.2}")));
            [fit.name.to_owned(), likelihood, aic, format!("{:.4}", fit.ks)]
        };
        let header = ["law", "log-likelihood", "AIC", "KS distance"];
        writeln!(f, "{}\n", words::table(header, self.fits.iter().map(row)).join("\n"))?;
        if self.chosen().family == Family::Empirical {
            return write!(
                f,
                "The empirical law has {} distinct values.",
                self.losses.steps().count()
            );
        }
        let law = &self.chosen().remaining;
        write!(f, "The share that a loss leaves, as a scenario states it:\n  remaining = {law}")
    }
}
