//! Flags that several commands share.

use anyhow::Result;
use cashfloor_ide_solver::Options;
use cashfloor_model::{Band, Process, Strategy};
use cashfloor_montecarlo::{Estimator, Optimum, optimize};
use cashfloor_report::words;
use clap::{Args, ValueEnum};

use crate::input::ScenarioFile;
use crate::output::Output;
use crate::progress::Progress;

/// A level of capital.
pub(crate) fn capital(text: &str) -> Result<f64, String> {
    let capital = text.trim().parse().ok().filter(|x| (0.0..=f64::MAX).contains(x));
    capital.ok_or_else(|| "capital must be a finite number, 0 or more".to_owned())
}

/// A whole number, which may be written as 1e6 or 1_000_000.
pub(crate) fn count(text: &str) -> Result<u64, String> {
    let count =
        text.trim().replace('_', "").parse().ok().filter(|x: &f64| *x >= 0.0 && x.fract() == 0.0);
    count
        .map(|x| x as u64)
        .ok_or_else(|| "it must be a whole number, such as 50000 or 1e6".to_owned())
}

fn band(text: &str) -> Result<Band, String> {
    let (from, to) = text.split_once(':').ok_or("a band is FROM:TO, such as 32:47")?;
    Band::new(capital(from)?, capital(to)?).map_err(|error| error.kind().to_string())
}

#[derive(Debug, Args)]
pub(crate) struct Capitals {
    /// Capital levels to report [default: the poverty line, the strategy's edges and a few above]
    #[arg(long, value_name = "X,Y,…", value_delimiter = ',', value_parser = capital, allow_hyphen_values = true)]
    pub(crate) at: Vec<f64>,
}

impl Capitals {
    pub(crate) fn or_telling(&self, process: &Process, strategy: &Strategy) -> Vec<f64> {
        if self.at.is_empty() {
            words::telling_capitals(process, strategy)
        } else {
            self.at.clone()
        }
    }
}

#[derive(Debug, Args)]
pub(crate) struct Tolerance {
    /// Largest error in cost, relative to the cost at the floor: 1e-11 to 1e-2
    #[arg(long, default_value = "1e-8", allow_hyphen_values = true)]
    tolerance: f64,
}

impl Tolerance {
    /// Options whose error estimate covers all of `capitals`.
    pub(crate) fn options(&self, capitals: &[f64]) -> Result<Options> {
        Ok(capitals
            .iter()
            .copied()
            .fold(Options::default().with_tolerance(self.tolerance)?, Options::covering))
    }
}

/// What every command takes that reports on one scenario at some levels of capital.
#[derive(Debug, Args)]
pub(crate) struct Query {
    #[command(flatten)]
    pub(crate) scenario: ScenarioFile,
    #[command(flatten)]
    pub(crate) capitals: Capitals,
    #[command(flatten)]
    tolerance: Tolerance,
    #[command(flatten)]
    pub(crate) output: Output,
}

impl Query {
    /// The process, and solver options that cover the capital levels.
    pub(crate) fn problem(&self) -> Result<(Process, Options)> {
        Ok((self.scenario.process()?, self.tolerance.options(&self.capitals.at)?))
    }
}

#[derive(Debug, Args)]
pub(crate) struct GivenStrategy {
    /// Lift all capital below Y to Y [default: the floor, if only bands are given]
    #[arg(long, value_name = "Y", allow_hyphen_values = true)]
    threshold: Option<f64>,
    /// Also lift capital from FROM up to TO; repeatable
    #[arg(long, value_name = "FROM:TO", value_parser = band)]
    band: Vec<Band>,
}

impl GivenStrategy {
    fn is_given(&self) -> bool {
        self.threshold.is_some() || !self.band.is_empty()
    }

    pub(crate) fn strategy(&self, process: &Process) -> Result<Strategy> {
        Ok(process
            .admit(&Strategy::new(self.threshold.unwrap_or(process.floor()), self.band.clone())?)?)
    }
}

#[derive(Debug, Clone, Copy, ValueEnum)]
enum EstimatorName {
    /// With control variates and roulette
    Controlled,
    /// From the sampled transfers alone
    Plain,
}

#[derive(Debug, Args)]
pub(crate) struct Simulation {
    #[command(flatten)]
    given: GivenStrategy,
    /// Find the best threshold by simulation alone, with a 99% interval
    #[arg(long, conflicts_with_all = ["threshold", "band"])]
    optimize: bool,
    /// Paths from each capital; with --precision, the least number
    #[arg(long, value_name = "N", default_value = "200000", value_parser = count, allow_hyphen_values = true)]
    paths: u64,
    /// Run until each standard error is at most this share of the cost at the floor
    #[arg(long, value_name = "SHARE", allow_hyphen_values = true)]
    precision: Option<f64>,
    /// How paths are turned into an estimate
    #[arg(long, value_enum, default_value = "controlled")]
    estimator: EstimatorName,
}

impl Simulation {
    pub(crate) fn options(
        &self,
        seed: u64,
        progress: &Progress,
    ) -> Result<cashfloor_montecarlo::Options> {
        let estimator = match self.estimator {
            EstimatorName::Controlled => Estimator::Controlled,
            EstimatorName::Plain => Estimator::Plain,
        };
        let options =
            cashfloor_montecarlo::Options::default().with_seed(seed).with_estimator(estimator);
        let options = options.with_paths(self.paths)?.with_progress(progress.reporter());
        Ok(match self.precision {
            Some(precision) => options.with_precision(precision)?,
            None => options,
        })
    }

    /// The strategy that the flags ask for, and the search that found it, if any. `None` stands for
    /// the grid solver's optimum.
    pub(crate) fn chosen(
        &self,
        process: &Process,
        options: &cashfloor_montecarlo::Options,
    ) -> Result<(Option<Strategy>, Option<Optimum>)> {
        if self.optimize {
            let optimum = optimize(process, options)?;
            return Ok((Some(optimum.strategy().clone()), Some(optimum)));
        }
        Ok((self.given.is_given().then(|| self.given.strategy(process)).transpose()?, None))
    }
}
