//! Each command, with its table and its files.

use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use anyhow::{Result, bail, ensure};
use cashfloor_core::*;

use super::arguments::Arguments;
use super::reply::Template;
use super::{Base, Frame, Map, Reply};
use crate::save::Destination;

/// One call on its way.
pub(super) struct Run {
    pub(super) base: Base,
    pub(super) arguments: Arguments,
    pub(super) frame: Option<Frame>,
    pub(super) cancelled: Arc<AtomicBool>,
    /// Its inputs and outputs so far, none of which another output may replace.
    pub(super) files: Vec<PathBuf>,
}

macro_rules! request {
    ($run:ident, $request:ty) => {
        $run.arguments.request::<$request>(<$request>::FIELDS)?
    };
}

impl Run {
    pub(super) fn command(mut self, name: &str) -> Result<Reply> {
        if name == "init" {
            return self.init();
        }
        self.files.extend(self.base.path().map(Into::into));
        let table = self.table(if name == "fit" { "file" } else { "households" })?;
        let settings: Map = self.arguments.take("set")?.unwrap_or_default();
        let plot = self.destination("plot")?;
        let reply = match name {
            "sweep" => {
                let request = request!(self, SweepRequest).monitor(self.monitor());
                plot.as_ref().map(|_| request.check_chart()).transpose()?;
                Reply::new(sweep(self.base.draft(&settings)?, &request)?)
            }
            _ => self.answer(name, &self.base.scenario(&settings)?, table)?,
        };
        if let Some(plot) = plot {
            let Some(svg) = reply.answer.chart()? else {
                bail!("`plot`: this result has no chart")
            };
            self.save(plot, &svg)?;
        }
        Ok(reply)
    }

    fn answer(
        &mut self,
        name: &str,
        scenario: &Scenario,
        table: Option<TableInput>,
    ) -> Result<Reply> {
        let monitor = self.monitor();
        Ok(match name {
            "solve" => Reply::new(solve(scenario, &request!(self, SolveRequest))?),
            "evaluate" => Reply::new(evaluate(scenario, &request!(self, EvaluateRequest))?),
            "compare" => Reply::new(compare(scenario, &request!(self, CompareRequest))?),
            "closed_form" => Reply::new(closed_form(scenario, &request!(self, ClosedFormRequest))?),
            "design" if self.arguments.take("by_wealth")?.unwrap_or(false) => Reply::new(
                design_by_wealth(scenario, &request!(self, ByWealthRequest).monitor(monitor))?,
            ),
            "design" => {
                Reply::new(design(scenario, &request!(self, DesignRequest).monitor(monitor))?)
            }
            "validate" => {
                Reply::new(validate(scenario, &request!(self, ValidateRequest).monitor(monitor))?)
            }
            "project" => {
                let request = request!(self, ProjectRequest).households(table);
                Reply::new(project(scenario, &request.monitor(monitor))?)
            }
            "simulate" => self.simulate(scenario)?,
            "fit" => self.fit(scenario, table)?,
            "population" => self.population(scenario, table)?,
            "report" => self.report(scenario, table)?,
            _ => bail!("there is no command {name:?}"),
        })
    }

    fn init(&mut self) -> Result<Reply> {
        let force = self.arguments.take("force")?.unwrap_or(false);
        let paths: [Option<PathBuf>; 2] =
            [self.arguments.take("file")?, self.arguments.take("out")?];
        for path in paths.iter().flatten() {
            ensure!(
                force || !path.is_file(),
                "{} exists; give `force` to replace it",
                path.display()
            );
            self.save(Destination::new(path, &[])?, Scenario::TEMPLATE)?;
        }
        Ok(Reply::new(Template(Scenario::default())))
    }

    fn simulate(&mut self, scenario: &Scenario) -> Result<Reply> {
        let samples = self.destination("sample_paths")?;
        let request = request!(self, SimulateRequest).sample_paths(samples.is_some());
        let answer = simulate(scenario, &request.monitor(self.monitor()))?;
        if let Some(mut samples) = samples {
            answer.write_sample_paths(&mut samples)?;
            self.save(samples, "")?;
        }
        Ok(Reply::new(answer))
    }

    fn fit(&mut self, scenario: &Scenario, records: Option<TableInput>) -> Result<Reply> {
        let out = self.destination("out")?;
        let answer =
            fit(scenario, &request!(self, FitRequest).file(records).monitor(self.monitor()))?;
        if let Some(out) = out {
            self.save(out, &answer.scenario_file()?)?;
        }
        let notes = answer.scenario_warnings().into_iter().chain(answer.sampling_note()).collect();
        Ok(Reply { notes, ..Reply::new(answer) })
    }

    fn population(&mut self, scenario: &Scenario, survey: Option<TableInput>) -> Result<Reply> {
        let out = self.destination("out")?;
        let format = out.as_ref().and(self.files.last()).map(|path| ExportFormat::for_path(path));
        let request = request!(self, PopulationRequest).households(survey).monitor(self.monitor());
        let Some((mut out, format)) = out.zip(format.transpose()?) else {
            return Ok(Reply::new(population(scenario, &request)?));
        };
        let answer = population_export(scenario, &request, format, &mut out)?;
        self.save(out, answer.byte_order_mark())?;
        Ok(Reply::new(answer))
    }

    fn report(&mut self, scenario: &Scenario, survey: Option<TableInput>) -> Result<Reply> {
        let out = self.destination("out")?;
        let request = request!(self, ReportRequest).households(survey).monitor(self.monitor());
        let answer = report(scenario, &request)?;
        let html = answer.html()?;
        out.map(|out| self.save(out, &html)).transpose()?;
        Ok(Reply { html: Some(html), ..Reply::new(answer) })
    }

    fn monitor(&self) -> Monitor {
        let cancelled = Arc::clone(&self.cancelled);
        Monitor::default().cancel_if(move || cancelled.load(Relaxed))
    }

    fn table(&mut self, name: &str) -> Result<Option<TableInput>> {
        let path: Option<PathBuf> = self.arguments.take(name)?;
        self.files.extend(path.clone());
        Ok(self.frame.take().map(TableInput::from_frame).transpose()?.or(path.map(Into::into)))
    }

    /// The file that an argument names, checked before any work.
    fn destination(&mut self, name: &str) -> Result<Option<Destination>> {
        let path: Option<PathBuf> = self.arguments.take(name)?;
        let others = Vec::from_iter(self.files.iter().map(|file| Some(file.as_path())));
        let destination = Destination::optional(path.as_deref(), &others)?;
        self.files.extend(path);
        Ok(destination)
    }

    /// Puts `text`, and then all that was written, in place; unless the user has given up.
    fn save(&self, destination: Destination, text: &str) -> Result<()> {
        ensure!(!self.cancelled.load(Relaxed), "the call was interrupted");
        destination.save(text)
    }
}
