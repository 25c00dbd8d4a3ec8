//! `fit`.

mod choice;
mod shared;
mod text;
mod uncertainty;

use cashfloor_analysis::internal::{Appraisal, BadPeriod, Bootstrap, RecordLayout, Verdict};
use cashfloor_analysis::{Family, Fit, LossRecords};
use cashfloor_model::{Law, Scenario};
use cashfloor_table::Rows;
use serde::Serialize;

use crate::answer::{self, Answer, Row, Schema};
use crate::error::Error;
use crate::message::Warning;
use crate::options::record::Kind;
use crate::options::request;
use crate::render::chart::{Chart, choice_chart};
use crate::survey::input::{MainColumn, TableInput, reading_warnings};
use crate::survey::weights;
use choice::{choose, rank};
pub use shared::SharedPeriod;
pub use uncertainty::Uncertainty;

const LOSS: MainColumn = MainColumn { usual: "loss", advice: "; choose one with {loss_column}" };

request! {
    /// What to ask of [`fit`].
    FitRequest with [table seed monitor] {
        /// The records.
        ///
        /// Each row is a period, and a zero is one without a loss.
        #[record(required(), positional())]
        file("FILE"): Option<TableInput>,
        /// The share lost, or with `value_column` the amount.
        loss_column("NAME"): Option<String> | "\"loss\", or the only column",
        /// What the loss is to be divided by.
        value_column("NAME"): Option<String>,
        /// The survey weights.
        weight_column("NAME"): Option<String> | "each row counts as one",
        /// Rows that agree in these columns share a period, and are resampled together.
        period_columns("NAMES"): Vec<String>,
        /// Make a shared event of each period whose mean share lost is above this, and fit the laws
        /// to the other periods; needs `period_columns` and `years_per_row`.
        shared_above("SHARE"): Option<f64>,
        /// Read an empty cell in the column of losses as no loss, in place of skipping its row.
        blank_as_zero: bool,
        /// Count shares above 1 as total losses, in place of refusing them.
        cap: bool,
        /// Fit and take this law alone; beta-alpha is Beta(alpha, 1).
        law("NAME"): Option<Family> | "the best by AIC that reproduces the records' cost, or else empirical",
        /// The years that a row covers; the loss rate is then events / (rows × years).
        years_per_row("T"): Option<f64>,
        /// Give 90% intervals for the threshold and the cost, from this many resamples: 10 to 100,000.
        #[record(kind(Kind::Integer))]
        resamples("N"): Option<u64>,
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
    /// Losses a year outside `shared`, if the time that a row covers was given.
    pub loss_rate: Option<f64>,
    /// The mean share that such a loss takes, in the records.
    pub mean_loss: f64,
    /// The cost at the poverty line under the records' own law, to about three digits; `None` if
    /// the scenario cannot be solved.
    pub cost: Option<f64>,
    /// At least one law, best first by AIC.
    pub fits: Vec<FittedLaw>,
    /// The name of the law in [`Self::scenario`]: one of `fits`, or `empirical`.
    pub chosen: &'static str,
    /// Why that is not the first of `fits`.
    pub reason: Option<String>,
    /// The periods that became shared events.
    pub shared: Vec<SharedPeriod>,
    /// The sampling error, if resamples were asked for.
    pub uncertainty: Option<Uncertainty>,
    #[serde(skip)]
    warnings: Vec<Warning>,
    #[serde(skip)]
    base: Scenario,
    #[serde(skip)]
    losses: LossRecords,
    #[serde(skip)]
    ranking: Vec<Fit>,
    #[serde(skip)]
    choice: Fit,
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
    /// The mean share that a loss takes.
    pub mean_loss: f64,
    /// The cost at the poverty line, to about three digits; `None` if the scenario cannot be solved.
    pub cost: Option<f64>,
    /// Whether the search stopped at a bound on a parameter, and not at a peak of the likelihood.
    pub at_bound: bool,
}

impl FittedLaw {
    fn new((fit, verdict): (&Fit, &Verdict)) -> Self {
        Self {
            name: fit.family.name(),
            remaining: fit.remaining.clone(),
            log_likelihood: fit.log_likelihood,
            aic: fit.aic,
            ks: fit.ks,
            mean_loss: verdict.measures.mean_loss,
            cost: verdict.measures.cost,
            at_bound: fit.at_bound,
        }
    }
}

/// Fits loss laws to records, and judges them by their cost in `base`. [`FitResult::scenario`] puts
/// the chosen one into it.
pub fn fit(base: &Scenario, request: &FitRequest) -> Result<FitResult, Error> {
    request.resamples.map(Uncertainty::check).transpose()?;
    let (losses, skipped, mut warnings) = request.records()?;
    let years_per_row = request.years_per_row;
    let loss_rate = years_per_row.map(|years| losses.loss_rate(years)).transpose()?;
    warnings.extend(record_warnings(&losses));
    warnings.extend(shared::warnings(base, &losses));
    let ranking = rank(&losses, request.law, &mut warnings)?;
    let rate = loss_rate.unwrap_or(base.loss_rate());
    let rough = shared::with_events(base, &losses, rate, |period| period.rough_event(1.0))?;
    let appraisal = Appraisal::new(&losses, &ranking, &rough, rate)?;
    let named = request.law.is_some();
    let (choice, reason) = choose(&losses, &ranking, &appraisal, named, &mut warnings)?;
    let family = choice.family;
    let bootstrap = Bootstrap { records: &losses, family, base, years_per_row, seed: request.seed };
    let estimate =
        |count| Uncertainty::estimate(&bootstrap, count, &request.monitor, &mut warnings);
    let bad_periods = losses.bad_periods().unwrap_or_default();
    Ok(FitResult {
        schema: Schema,
        records: losses.records(),
        events: losses.events(),
        total_losses: losses.total_losses(),
        skipped: skipped + losses.unexposed().count() + losses.undated().count(),
        capped: losses.capped().count(),
        loss_rate,
        mean_loss: appraisal.records.mean_loss,
        cost: appraisal.records.cost,
        fits: ranking.iter().zip(&appraisal.verdicts).map(FittedLaw::new).collect(),
        chosen: family.name(),
        reason,
        shared: bad_periods.iter().map(SharedPeriod::new).collect::<Result<_, _>>()?,
        uncertainty: request.resamples.map(estimate).transpose()?,
        warnings,
        base: shared::with_events(base, &losses, rate, BadPeriod::event)?,
        losses,
        ranking,
        choice,
    })
}

impl FitRequest {
    /// The records, with any bad periods split off; the number of rows that the table's reader
    /// skipped; and its warnings.
    fn records(&self) -> Result<(LossRecords, u64, Vec<Warning>), Error> {
        let Some(limit) = self.shared_above else { return self.read() };
        if !(0.0..1.0).contains(&limit) {
            let fact = format!("a mean share lost of {limit} is not allowed");
            return Err(Error::bad_input(fact)
                .advise("; {shared_above} takes 0 to below 1, as in {shared_above=0.2}"));
        }
        if self.period_columns.is_empty() {
            let fact = "shared events are found among periods, and none are named";
            return Err(Error::bad_input(fact).advise("; give {period_columns}"));
        }
        let years_per_row = self.years_per_row.ok_or_else(|| {
            Error::bad_input("a shared event's rate needs the time that a row covers")
                .advise("; give {years_per_row}")
        })?;
        let (losses, skipped, warnings) = self.read()?;
        Ok((losses.split(limit, years_per_row)?, skipped, warnings))
    }

    fn read(&self) -> Result<(LossRecords, u64, Vec<Warning>), Error> {
        let missing = || Error::bad_input("there are no records").advise("; give {file}");
        let input = self.file.as_ref().ok_or_else(missing)?;
        let (value, weight) = (self.value_column.as_deref(), self.weight_column.as_deref());
        let periods: Vec<&str> = self.period_columns.iter().map(String::as_str).collect();
        let reader =
            self.reader().with_labels(&periods).with_first_blank_as_zero(self.blank_as_zero);
        let others = value.into_iter().chain(weight);
        let table = input.open((&LOSS, self.loss_column.as_deref()), others, &reader)?;
        let layout = RecordLayout {
            value: value.is_some(),
            weight: weight.is_some(),
            period_columns: periods.len(),
            cap: self.cap,
            resampled: self.resamples.is_some(),
        };
        let (losses, summary) =
            layout.read(&table).map_err(|error| Error::from(error).within(input))?;
        let mut warnings = Vec::from_iter(weights::declared(&table).filter(|_| weight.is_none()));
        warnings.extend(reading_warnings(&summary, true));
        Ok((losses, summary.skipped().count(), warnings))
    }
}

fn record_warnings(losses: &LossRecords) -> impl Iterator<Item = Warning> {
    let warning = |(verb, rows, what): (&str, &Rows, &str)| {
        (rows.count() > 0).then(|| Warning::caution(format!("{verb} {rows} {what}")))
    };
    let rows = [
        ("skipped", losses.unexposed(), "whose value or weight is 0"),
        ("skipped", losses.undated(), "whose period is blank or NA"),
        ("counted", losses.capped(), "with a share above 1 as total losses"),
    ];
    rows.into_iter().filter_map(warning)
}

impl FitResult {
    /// The base scenario with the chosen law, and with any loss rate and shared events of the records.
    pub fn scenario(&self) -> Result<Scenario, Error> {
        let rate = self.loss_rate.unwrap_or(self.base.loss_rate());
        let scenario = self.base.clone().with_losses(rate, self.choice.remaining.clone())?;
        let unsolvable = |error| Error::from(error).within("the fitted scenario cannot be solved");
        scenario.process().map_err(unsolvable)?;
        Ok(scenario)
    }

    /// [`Self::scenario`] as a file that says where its law came from.
    pub fn scenario_file(&self) -> Result<String, Error> {
        let (Self { chosen, events, .. }, scenario) = (self, self.scenario()?);
        let reason =
            self.reason.as_ref().map(|reason| format!("# It was chosen since {reason}.\n"));
        let shared = if self.shared.is_empty() {
            ""
        } else {
            "# Those of the worst periods are set apart as shared events, each with its own records as its law.\n"
        };
        Ok(format!(
            "# The loss law ({chosen}) was fitted by `cashfloor fit` to {events} losses.\n{shared}{}\n{scenario}",
            reason.unwrap_or_default()
        ))
    }

    /// What to tell a user who may not know how large the sampling error is.
    pub fn sampling_note(&self) -> Option<Warning> {
        let Some(uncertainty) = &self.uncertainty else {
            let fact =
                format!("the threshold and the cost rest on a sample of {} losses", self.events);
            return Some(Warning::note(fact).advise("; {resamples=1000} shows their error"));
        };
        uncertainty.periods.is_none().then(|| {
            Warning::note("the intervals take the rows to be independent")
                .advise("; if they share good and bad periods, give {period_columns}")
        })
    }

    /// What to tell a user who takes [`Self::scenario`].
    pub fn scenario_warnings(&self) -> Vec<Warning> {
        let chosen = self.chosen;
        let law = self.reason.as_ref().map(|reason| {
            Warning::note(format!("the scenario gets the {chosen} law, since {reason}"))
        });
        let rate = self.loss_rate.is_none().then(|| {
            Warning::note(format!("the loss rate stays at {}", self.base.loss_rate()))
                .advise("; give {years_per_row} to take it from the records")
        });
        law.into_iter().chain(rate).collect()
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
            fields["chosen"] = self.chosen.into();
            fields["records_mean_loss"] = self.mean_loss.into();
            if self.losses.bad_periods().is_some() {
                let names: Vec<_> = self.shared.iter().map(|period| period.name.as_str()).collect();
                fields["shared"] = names.join("; ").into();
            }
            if let Some(Uncertainty { threshold, cost, .. }) = self.uncertainty {
                for (name, interval) in [("threshold", threshold), ("cost", cost)] {
                    fields[format!("chosen_{name}_low")] = interval.low.into();
                    fields[format!("chosen_{name}_high")] = interval.high.into();
                }
            }
            answer::row(&fields)
        };
        self.fits.iter().map(row).collect()
    }

    fn charts(&self) -> Result<Vec<Chart>, Error> {
        Ok(vec![choice_chart(&self.losses, &self.ranking, self.choice.family)])
    }
}
