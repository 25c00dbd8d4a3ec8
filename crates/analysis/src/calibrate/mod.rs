//! A growth table from a panel of households, and a test of the model against it.
//!
//! True capital follows the scenario's losses and a trial law of growth. It is reported with lognormal
//! noise, which a regression of change on level would take for convergence. So capital is treated as
//! hidden, and the law is fitted by maximum likelihood.

mod backtest;
mod laws;
mod likelihood;
mod panel;
mod search;
mod states;
mod transitions;
mod uncertainty;

use std::cell::Cell;

use cashfloor_ide_solver::{Options, solve};
use cashfloor_model::internal::{Drag, Growth};
use cashfloor_model::{Household, Scenario};
use rayon::prelude::*;
use serde::Serialize;

pub use backtest::{Backtest, Move};
pub use panel::{Observation, Panel};

use crate::Error;
use backtest::backtest;
use laws::Law;
use likelihood::Data;
use search::{Fitted, Sample};
use states::States;
use uncertainty::{Uncertainty, interval};

/// Pairs of plausible laws, and how many of those laws are solved.
const PAIRS: usize = 1000;
const SOLVED: usize = 200;
/// The stages that progress is counted in.
const STAGES: u64 = 10;
/// The chain's own error can give a law this much log-likelihood for each reading, so a law must gain
/// more than that before it is preferred.
const DISCRETISATION: f64 = 1e-3;
/// Growth at some capital is known only if at least so many readings lie at or below it.
const WITNESSES: f64 = 30.0;
/// The poor count as not growing if they gain less than this share of the line a year.
const STAGNANT: f64 = 0.03;

/// The answer to a question about the panel.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Finding {
    /// The panel shows it.
    Yes,
    /// The panel shows that it is not so.
    No,
    /// The panel leaves it open.
    CannotTell,
}

/// The fitted gain a year at one capital.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Gain {
    /// Where.
    pub capital: f64,
    /// The estimate.
    pub gain: f64,
    /// The lower end of its 90% interval.
    pub low: f64,
    /// The upper end.
    pub high: f64,
}

/// The result of [`calibrate`]. Intervals are of 90%.
#[derive(Debug, Clone)]
pub struct Calibration {
    /// The scenario with the fitted table, and so without a credit for consumption.
    pub scenario: Scenario,
    /// The standard deviation of ln(reported/true capital).
    pub noise: f64,
    /// The share of readings that bear no relation to capital.
    pub outliers: f64,
    /// The r of the best r·(x − line)⁺.
    pub paper_rate: f64,
    /// For the optimal threshold.
    pub threshold: (f64, f64),
    /// For the cost at the poverty line.
    pub cost: (f64, f64),
    /// The share of plausible laws whose threshold is above the floor.
    pub prevention_pays: f64,
    /// Is there a level below which capital does not grow?
    pub trap: Finding,
    /// For that level.
    pub start: (f64, f64),
    /// The panel says nothing about growth below this capital.
    pub lowest_seen: f64,
    /// Is the paper's law rejected?
    pub paper_rejected: Finding,
    /// Is the gain, where there is any, other than one straight line?
    pub bends: Finding,
    /// Whether the waves disagree by more than chance, so that the intervals were widened.
    pub waves_differ: bool,
    /// Whether too few households have the three readings that tell noise from growth.
    pub has_two_readings_only: bool,
    /// Whether the search reached the peak of the likelihood.
    pub converged: bool,
    /// For each law, and each wave after the first.
    pub backtest: Vec<Backtest>,
    /// What a premium takes for each unit of capital; and net of that, the fitted law and the plausible ones.
    drag: Drag,
    growth: Growth,
    plausible: Vec<Growth>,
}

/// Fits growth to `panel`, given the losses and the poverty line of `scenario`.
///
/// `watch` hears of the stages done and planned, and returns false to stop.
pub fn calibrate(
    scenario: &Scenario,
    panel: &Panel,
    seed: u64,
    watch: &dyn Fn(u64, u64) -> bool,
) -> Result<Calibration, Error> {
    let (process, line) = (scenario.process()?, scenario.household().poverty_line());
    let (data, stage, is_stopped) =
        (Data::new(States::new(&process, panel), panel), Cell::new(0), Cell::new(false));
    // A request to stop may be made only once, but must be seen through the optimiser.
    let proceed = || {
        is_stopped.set(is_stopped.get() || !watch(stage.get(), STAGES));
        !is_stopped.get()
    };
    let all = Sample { data: &data, histories: data.histories.iter().collect(), proceed: &proceed };
    let next_stage = || stage.set(stage.get() + 1);
    let fit = |law: Law, earlier: Option<&Fitted>| {
        let like = earlier.map(Fitted::growth).transpose()?;
        let numbers =
            like.map_or_else(|| vec![0.0; law.count()], |it| law.numbers_for(&it, it.start()));
        all.fit(&law, &numbers, earlier).inspect(|_| next_stage())
    };

    let straight = fit(Law::straight(panel, line), None)?;
    let resolution = data.states.resolution();
    let paper = fit(Law::Paper { line }, Some(&straight))?;
    let flexible = fit(Law::flexible(panel, line, resolution), Some(&straight))?;
    let starts = [straight.growth()?.start(), stagnant_up_to(&flexible.growth()?, line)];
    let flexible = with_best_trap(
        &all,
        panel,
        flexible,
        starts.into_iter().filter(|&it| it > resolution),
        line,
    )?;
    next_stage();
    let given = fit(Law::Given(process.growth_law().clone()), Some(&straight))?;
    let uncertainty = Uncertainty::new(&all, &flexible).inspect(|_| next_stage())?;
    let rejects = |simpler: &Fitted| {
        let gain = flexible.scores.log_likelihood - simpler.scores.log_likelihood;
        uncertainty.rejects(simpler, &flexible)
            && gain > DISCRETISATION * panel.observations() as f64
    };
    let chosen = if rejects(&straight) { &flexible } else { &straight };
    let mut backtests = Vec::new();
    for (name, fitted) in [("table", chosen), ("paper", &paper), ("scenario", &given)] {
        backtests.extend(backtest(name, &all, fitted).inspect(|_| next_stage())?);
    }

    // The intervals are always those of the flexible table, so that choosing a line does not narrow them.
    let draws = uncertainty.draws(&flexible, PAIRS, seed);
    let plausible =
        Vec::from_iter(draws.iter().filter_map(|numbers| flexible.law.growth(numbers).ok()));
    let drag = process.drag();
    // Income support needs these, and the table takes away the income that gave them.
    let needs = scenario.household().basic_needs().filter(|_| scenario.income_support());
    let with_law = |law: &Law, numbers: &[f64]| -> Result<Scenario, Error> {
        let household =
            scenario.household().clone().with_growth_table(law.table(numbers, drag)?)?;
        let household = needs.into_iter().try_fold(household, Household::with_basic_needs)?;
        Ok(scenario.clone().with_household(household).with_consumption(None))
    };
    let (growth, scenario) = (chosen.growth()?, with_law(&chosen.law, chosen.numbers())?);
    let (threshold, cost) = implications(&scenario)?;
    let solved = draws[..SOLVED]
        .par_iter()
        .filter_map(|it| implications(&with_law(&flexible.law, it).ok()?).ok());
    let solved: Vec<_> = solved.collect();
    let start = interval(growth.start(), plausible.iter().map(Growth::start));
    let (noise, outliers) = likelihood::noise(&chosen.parameters.as_slice()[chosen.law.count()..]);
    let mut result = Calibration {
        noise,
        outliers,
        paper_rate: paper.growth()?.slope(line),
        threshold: interval(threshold, solved.iter().map(|it| it.0)),
        cost: interval(cost, solved.iter().map(|it| it.1)),
        prevention_pays: solved.iter().filter(|it| it.0 > line).count() as f64
            / solved.len().max(1) as f64,
        trap: Finding::CannotTell,
        start,
        lowest_seen: panel.quantile_above(resolution, WITNESSES / panel.observations() as f64),
        paper_rejected: Finding::CannotTell,
        bends: Finding::CannotTell,
        waves_differ: uncertainty.waves_differ,
        has_two_readings_only: (panel.histories().filter(|it| it.len() > 2).count() as f64)
            < WITNESSES.min(0.5 * panel.households() as f64),
        converged: chosen.converged() && flexible.converged(),
        backtest: backtests,
        scenario,
        growth,
        plausible,
        drag,
    };
    if result.converged && !result.has_two_readings_only {
        result.conclude(panel, rejects(&paper), rejects(&straight));
    }
    Ok(result)
}

/// The highest point of a table up to which it has next to no growth; 0 if there is none.
fn stagnant_up_to(growth: &Growth, line: f64) -> f64 {
    let stagnant = growth.pieces().iter().take_while(|piece| piece.gain <= STAGNANT * line);
    stagnant.last().map_or(0.0, |piece| piece.from)
}

/// The `best` table, or a better one that has its points above a trap. Points below it would be wasted,
/// and would keep its level from being found. If `starts` suggest any trap, the line is tried too.
fn with_best_trap(
    all: &Sample<'_>,
    panel: &Panel,
    mut best: Fitted,
    starts: impl Iterator<Item = f64>,
    line: f64,
) -> Result<Fitted, Error> {
    /// Levels within this ratio lead to the same table.
    const ALIKE: f64 = 1.2;
    /// Traces of growth fit the noise a little better than none, by up to this much log-likelihood.
    const TRACES: f64 = 2.0;
    let mut starts = Vec::from_iter(starts);
    starts.extend((!starts.is_empty()).then_some(line));
    starts.sort_by(f64::total_cmp);
    starts.dedup_by(|next, kept| *next < ALIKE * *kept);
    let (first, mut to_beat) = (best.clone(), best.scores.log_likelihood - TRACES);
    for start in starts {
        let law = Law::flexible(panel, line, start);
        let fitted = all.fit(&law, &law.numbers_for(&first.growth()?, start), Some(&first))?;
        if fitted.scores.log_likelihood > to_beat {
            (to_beat, best) = (fitted.scores.log_likelihood, fitted);
        }
    }
    Ok(best)
}

/// The optimal threshold, and the cost at the poverty line.
fn implications(scenario: &Scenario) -> Result<(f64, f64), Error> {
    /// Far below any panel's sampling error.
    const TOLERANCE: f64 = 1e-3;
    const NODES: usize = 2000;
    let solution = solve(
        &scenario.process()?,
        &Options::default().with_tolerance(TOLERANCE)?.with_nodes(NODES)?,
    )?;
    Ok((solution.strategy().threshold(), solution.cost_at_floor()))
}

impl Calibration {
    /// The fitted gain at `capital`, before any premium.
    pub fn gain(&self, capital: f64) -> Gain {
        let at = |growth: &Growth| growth.at(capital) + self.drag.at(capital);
        let (low, high) = interval(at(&self.growth), self.plausible.iter().map(at));
        Gain { capital, gain: at(&self.growth), low, high }
    }

    /// Not to reject a law is to accept it only if the panel could have shown otherwise.
    fn conclude(&mut self, panel: &Panel, rejects_paper: bool, rejects_line: bool) {
        /// A straight line is accepted if the gain is known to this share of capital.
        const SHARP: f64 = 0.1;
        let line = self.scenario.household().poverty_line();
        let finding = |yes: bool, no: bool| match (yes, no) {
            (true, _) => Finding::Yes,
            (false, true) => Finding::No,
            (false, false) => Finding::CannotTell,
        };
        let sees_the_poor = self.lowest_seen < 0.5 * line;
        let (low, high) = self.start;
        // A level so near 0 is what a table that curves upwards looks like between two of its points.
        let least = self.lowest_seen.max(0.1 * line);
        let grows = |x: f64| self.gain(x).low - self.drag.at(x) > STAGNANT * x;
        let has_no_trap = sees_the_poor && high <= least && grows(0.25 * line) && grows(0.5 * line);
        self.trap = finding(low > least, has_no_trap);
        let stagnates = self.gain(0.5 * line).high - self.drag.at(0.5 * line) < STAGNANT * line;
        self.paper_rejected = finding(rejects_paper, sees_the_poor && stagnates && 0.0 < low);
        let is_sharp = |share| {
            let Gain { capital, low, high, .. } = self.gain(panel.quantile_above(high, share));
            high - low < 2.0 * SHARP * capital
        };
        self.bends = finding(rejects_line, [0.25, 0.5, 0.75].into_iter().all(is_sharp));
    }
}
