//! The result of any command.

use std::any::Any;
use std::fmt;
use std::path::PathBuf;

use anyhow::{Context, bail};
use cashfloor_core::internal::Chart;
use cashfloor_core::{
    Answer, CalibrateResult, Capitals, Error, FitResult, Format, Scenario, Severity, SolveResult,
    Warning,
};
use serde::Serialize;

use crate::failure::guarded;
use crate::inputs::Output;
use crate::{Dialect, Failure, Map, Value};

/// [`Answer`], as a trait object.
pub(crate) trait AnyAnswer: Any + Send + Sync + fmt::Display {
    fn json(&self) -> serde_json::Result<Value>;
    fn render(&self, format: Format) -> String;
    fn rows(&self) -> Vec<Map>;
    fn warnings(&self) -> &[Warning];
    fn charts(&self) -> Result<Vec<Chart>, Error>;
    fn chart(&self) -> Result<Option<String>, Error>;
}

impl<A: Answer + Send + Sync + 'static> AnyAnswer for A {
    fn json(&self) -> serde_json::Result<Value> {
        serde_json::to_value(self)
    }

    fn render(&self, format: Format) -> String {
        Answer::render(self, format)
    }

    fn rows(&self) -> Vec<Map> {
        Answer::rows(self)
    }

    fn warnings(&self) -> &[Warning] {
        Answer::warnings(self)
    }

    fn charts(&self) -> Result<Vec<Chart>, Error> {
        Answer::charts(self)
    }

    fn chart(&self) -> Result<Option<String>, Error> {
        Answer::chart(self)
    }
}

/// The result of `init`.
#[derive(Serialize)]
pub(crate) struct Template(pub(crate) Scenario);

impl Answer for Template {
    fn warnings(&self) -> &[Warning] {
        &[]
    }

    fn rows(&self) -> Vec<Map> {
        Vec::new()
    }
}

impl fmt::Display for Template {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(Scenario::TEMPLATE.trim_end())
    }
}

/// What a call gave.
pub struct Reply {
    pub(crate) answer: Box<dyn AnyAnswer>,
    /// Besides the answer's own.
    pub(crate) notes: Vec<Warning>,
    pub(crate) html: Option<String>,
    pub(crate) dialect: Dialect,
    pub(crate) outputs: Vec<Output>,
}

impl Reply {
    pub(crate) fn new(answer: impl AnyAnswer) -> Self {
        let (answer, dialect) = (Box::new(answer), Dialect::Flags);
        Self { answer, notes: Vec::new(), html: None, dialect, outputs: Vec::new() }
    }

    /// Puts its files in place, and gives the paths of those that are not streams.
    pub fn save(&mut self) -> anyhow::Result<Vec<PathBuf>> {
        let mut files = Vec::new();
        for Output { path, destination, text, .. } in self.outputs.drain(..) {
            files.extend(destination.is_file().then_some(path));
            destination.commit(text.as_bytes())?;
        }
        Ok(files)
    }

    /// What the program prints.
    pub fn render(&self, format: Format) -> String {
        self.answer.render(format)
    }

    /// The result's own warnings and notes.
    pub fn remarks(&self) -> &[Warning] {
        self.answer.warnings()
    }

    /// The result, if it has this type.
    pub fn answer<A: Any>(&self) -> Option<&A> {
        (&*self.answer as &dyn Any).downcast_ref()
    }

    fn messages(&self) -> impl Iterator<Item = (Severity, String)> {
        let spelled =
            |it: &Warning| (it.severity(), it.spelled(|mention| self.dialect.spell(mention)));
        self.answer.warnings().iter().chain(&self.notes).map(spelled)
    }

    /// The program's JSON.
    pub fn json(&self) -> Result<Value, Failure> {
        guarded(self.dialect, || Ok(self.answer.json()?))
    }

    /// The rows of the program's CSV.
    pub fn rows(&self) -> Result<Value, Failure> {
        guarded(self.dialect, || Ok(self.answer.rows().into()))
    }

    /// The program's text, and then its notes.
    pub fn text(&self) -> Result<String, Failure> {
        let notes = self.messages().filter(|(severity, _)| *severity == Severity::Note);
        let notes: String = notes.map(|(_, note)| format!("\nNote: {note}.")).collect();
        guarded(self.dialect, || Ok(format!("{}{notes}", self.answer)))
    }

    /// Each warning, and whether it is a failed check.
    pub fn warnings(&self) -> Vec<(String, bool)> {
        let warnings = self.messages().filter(|(severity, _)| *severity != Severity::Note);
        warnings.map(|(severity, message)| (message, severity == Severity::Failure)).collect()
    }

    /// The chart as SVG, if there is one.
    pub fn svg(&self) -> Result<Option<String>, Failure> {
        guarded(self.dialect, || Ok(self.answer.chart()?))
    }

    /// What each panel of that chart shows.
    pub fn charts(&self) -> Result<Value, Failure> {
        guarded(self.dialect, || Ok(serde_json::to_value(self.answer.charts()?)?))
    }

    /// A report's page.
    pub fn html(&self) -> Option<&str> {
        self.html.as_deref()
    }

    /// The scenario that `fit`, `calibrate` or `init` would write, or that a solution is for.
    pub fn scenario(&self) -> Result<Scenario, Failure> {
        guarded(self.dialect, || {
            let fitted = self.answer().map(FitResult::scenario).transpose()?;
            let given = self
                .answer()
                .map(SolveResult::scenario)
                .or(self.answer().map(CalibrateResult::scenario))
                .or(self.answer::<Template>().map(|it| &it.0));
            fitted.or_else(|| given.cloned()).context("this result has no scenario")
        })
    }

    /// A solution's `cost`, `transfer`, `objective`, `years_poor` or `poverty` at each of `capitals`.
    pub fn curve(&self, name: &str, capitals: &[f64]) -> Result<Vec<f64>, Failure> {
        guarded(self.dialect, || {
            let solution = self.answer::<SolveResult>().context("this result is not a solution")?;
            let read = match name {
                "cost" => SolveResult::cost,
                "transfer" => SolveResult::transfer,
                "objective" => SolveResult::objective,
                "years_poor" => SolveResult::years_poor,
                "poverty" => SolveResult::poverty,
                _ => bail!("a solution has no {name:?}"),
            };
            capitals.iter().map(|&capital| Ok(read(solution, Capitals::check(capital)?))).collect()
        })
    }
}
