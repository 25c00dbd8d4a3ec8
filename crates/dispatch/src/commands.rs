//! The commands: their help, and the files that each writes.

use std::sync::LazyLock;

use anyhow::{Context, Result, ensure};
use cashfloor_core::internal::{InitRequest, Request};
use cashfloor_core::*;

use crate::command::Task;
use crate::inputs::Inputs;
use crate::reply::Template;
use crate::{Command, Kind, OptionRecord, Reply};

const COST_CHART: &str = "Draw the cost and that of the floor rule, with the action zones shaded";
const FRONTIER_CHART: &str = "Draw how poverty falls as the budget grows";
const OWN_CONTRACTS: &str =
    "Write each household's row with its best contract: CSV, or .tsv or .xlsx by the ending";
const BY_WEALTH: &str = "Choose the contract at each capital together with the transfers, by \
    default to a tolerance of 1e-4, and compare it with the best constant one";

/// Every command, in the order of the help.
#[rustfmt::skip]
pub static COMMANDS: LazyLock<Vec<Command>> = LazyLock::new(|| vec![
    Command::new("solve", "Find when to transfer, how much, and what it costs", Task::of(solve))
        .plot(COST_CHART)
        .serial()
        .examples("\
Examples:
  cashfloor solve
  cashfloor solve --set valuation.discount_rate=0.2 --at 20,30,100 --format json
  cashfloor solve --plot cost.svg
  cashfloor solve --method finite-difference --nodes 2000 --tolerance 1e-2"),
    Command::new("evaluate", "Find the cost of a given strategy, and whether it is optimal", Task::of(evaluate))
        .plot(COST_CHART)
        .serial()
        .examples("\
If no edge or band is given, the strategy tops up to the floor.

Examples:
  cashfloor evaluate --threshold 40
  cashfloor evaluate --threshold 25 --band 32:47
  cashfloor evaluate --set transfers.fixed_cost=1 --trigger 23 --threshold 28"),
    Command::new("compare", "Set the optimal strategy beside the floor rule, perpetual support and no help", Task::of(compare))
        .serial()
        .examples("\
Examples:
  cashfloor compare
  cashfloor compare --at 20,50,200 --format csv"),
    Command::new("design", "Find the insurance that costs the government least", Task::new(design_constant))
        .or("by_wealth", BY_WEALTH, Task::new(design_varying))
        .with([OptionRecord::new("out", "FILE", Kind::Output, OWN_CONTRACTS).needs("households")])
        .plot("Draw the cost against the retention; by wealth, the cost and cover against capital")
        .examples("\
Examples:
  cashfloor design --loading 4.5
  cashfloor design --cover excess-of-loss --loading 4.5 --at 20 --plot design.svg
  cashfloor design --by-wealth --loading 4.5 --at 20:100:5 --plot by-wealth.svg
  cashfloor design --households data/synthetic-households.csv --weight-column weight \\
      --cover excess-of-loss --loading 4.5 --tolerance 1e-4 --out covers.csv"),
    Command::new("sweep", "Solve over a grid of scenario values", Task::new(sweep_rows))
        .plot("Draw the threshold and the cost against the first key, with a line for values of a second")
        .examples("\
Rows come in a fixed order, the last key changing fastest. An invalid point becomes a row with its
reason.

Examples:
  cashfloor sweep --vary valuation.discount_rate=0.05:0.5:10
  cashfloor sweep --vary losses.rate=0.5:2:16 --vary losses.remaining.alpha=1,2,5 --plot sweep.svg"),
    Command::new("fit", "Fit a loss law to records, and write it into a scenario", Task::new(fit_and_write))
        .out("Write the scenario with the chosen law, ready for `solve`")
        .plot("Draw the records against the fitted laws")
        .examples("\
Each row is a period. Zeros are periods without a loss; blank and NA cells are skipped.

Examples:
  cashfloor fit data/synthetic-losses.csv --loss-column share_lost --plot fit.svg
  cashfloor fit data/synthetic-losses.csv --loss-column lost --value-column herd --law beta
  cashfloor fit data/synthetic-losses.csv --loss-column share_lost --resamples 200
  cashfloor fit data/synthetic-panel.csv --loss-column lost --value-column herd \\
      --years-per-row 0.5 --period-columns year,season --shared-above 0.2"),
    Command::new("calibrate", "Fit growth to a panel of households, and test the model against it", Task::new(calibrate_and_write))
        .out("Write the scenario with the fitted growth, ready for `solve`")
        .plot("Draw the fitted gain beside the mean losses, and the backtest")
        .examples("\
Growth is fitted given the scenario's losses, so fit those first. A panel in money must be in
constant prices.

Examples:
  cashfloor calibrate --set losses.remaining.alpha=4 --panel data/synthetic-growth.csv \\
      --weight-column weight --out fitted.toml --plot growth.svg"),
    Command::new("population", "Cost the optimal strategy for a weighted survey of households", Task::new(population_and_write))
        .out("Write each household's row with its transfer and cost: CSV, or .tsv or .xlsx by the ending")
        .with([OptionRecord::new("plot", "FILE.svg", Kind::Output, FRONTIER_CHART).needs("budget")])
        .examples("\
Capital must be in the unit of the scenario's poverty line.

Examples:
  cashfloor population --households data/synthetic-households.csv \\
      --weight-column weight --by district --out each.csv
  cashfloor population --households data/synthetic-households.csv \\
      --weight-column weight --budget 1e6 --plot budget.svg"),
    Command::new("project", "Give each year's budget, the bill of a bad year, and poverty over time", Task::of(project))
        .plot("Draw the yearly bill with its bad years, and poverty over time")
        .examples("\
Without --threshold or --band, the strategy is the one that `solve` finds. A bad-year bill differs
from the mean only if the scenario has shared events.

Examples:
  cashfloor project --at 30 --years 10
  cashfloor project --threshold 40 --format csv
  cashfloor project --households data/synthetic-households.csv \\
      --weight-column weight --by district --plot years.svg"),
    Command::new("appraise", "Set the scenario's programmes beside the least that their results could cost", Task::of(appraise))
        .plot("Draw each programme beside the frontier of cost against poverty")
        .examples("\
The programmes are the scenario's [[programmes]] tables.

Examples:
  cashfloor appraise data/scenarios/programmes.toml --at 8 --precision 0.01 --plot programmes.svg"),
    Command::new("report", "Write one self-contained HTML page to hand over", Task::new(report_and_write))
        .out("Where to write the page")
        .examples("\
Examples:
  cashfloor report --out report.html
  cashfloor report --households data/synthetic-households.csv \\
      --weight-column weight --out budget.html"),
    Command::new("closed_form", "Use the exact solution: Beta(alpha, 1) losses, no insurance, no tiers", Task::of(closed_form))
        .serial()
        .examples("\
Examples:
  cashfloor closed-form
  cashfloor closed-form --set transfers.fixed_cost=1
  cashfloor closed-form --threshold 40 --at 20,50 --format csv"),
    Command::new("simulate", "Estimate a strategy's cost from exact random paths", Task::new(simulate_and_write))
        .examples("\
Without --threshold, --band or --optimize, the strategy is the one that `solve` finds.

Examples:
  cashfloor simulate --paths 1e5 --at 20,40
  cashfloor simulate --threshold 30 --precision 1e-3
  cashfloor simulate --optimize --paths 1e5
  cashfloor simulate --sample-paths paths.csv --sample-count 3 --years 20"),
    Command::new("validate", "Set the grid solver, simulation and the closed form side by side", Task::of(validate))
        .examples("\
It exits with status 1 if the methods disagree.

Examples:
  cashfloor validate
  cashfloor validate --threshold 40 --paths 1e5 --format json"),
    Command::bare("init", "Write a commented scenario to start from", Task::new(init))
        .with([OptionRecord::new("file", "FILE", Kind::Output, "Where to write it").positional()])
        .out("The same as `file`")
        .with(InitRequest::default().records())
        .serial()
        .examples("\
Examples:
  cashfloor init
  cashfloor init village.toml"),
]);

impl Command {
    /// The command called `name`.
    pub fn named(name: &str) -> Result<&'static Self> {
        let command = COMMANDS.iter().find(|command| command.name == name);
        command.with_context(|| format!("there is no command {name:?}"))
    }
}

fn design_constant(inputs: &mut Inputs<'_>, request: &DesignRequest) -> Result<Reply> {
    let scenario = inputs.scenario()?;
    let Some(out) = inputs.output("out") else {
        return Ok(Reply::new(design(&scenario, request)?));
    };
    let format = ExportFormat::for_path(&out.path)?;
    let answer = design_export(&scenario, request, format, &mut out.destination)?;
    out.text = answer.byte_order_mark().to_owned();
    Ok(Reply::new(answer))
}

fn design_varying(inputs: &mut Inputs<'_>, request: &ByWealthRequest) -> Result<Reply> {
    Ok(Reply::new(design_by_wealth(&inputs.scenario()?, request)?))
}

fn sweep_rows(inputs: &mut Inputs<'_>, request: &SweepRequest) -> Result<Reply> {
    inputs.output("plot").map(|_| request.check_chart()).transpose()?;
    let base = inputs.source.draft();
    Ok(Reply::new(match &mut inputs.rows {
        Some(deliver) => sweep_each(base, request, deliver)?,
        None => sweep(base, request)?,
    }))
}

fn fit_and_write(inputs: &mut Inputs<'_>, request: &FitRequest) -> Result<Reply> {
    let answer = fit(&inputs.scenario()?, request)?;
    if let Some(out) = inputs.output("out") {
        out.text = answer.scenario_file()?;
    }
    let notes = answer.scenario_warnings().into_iter().chain(answer.sampling_note()).collect();
    Ok(Reply { notes, ..Reply::new(answer) })
}

fn calibrate_and_write(inputs: &mut Inputs<'_>, request: &CalibrateRequest) -> Result<Reply> {
    let answer = calibrate(&inputs.affordable()?, request)?;
    inputs.output("out").into_iter().for_each(|out| out.text = answer.scenario_file());
    Ok(Reply::new(answer))
}

fn population_and_write(inputs: &mut Inputs<'_>, request: &PopulationRequest) -> Result<Reply> {
    let scenario = inputs.affordable()?;
    let Some(out) = inputs.output("out") else {
        return Ok(Reply::new(population(&scenario, request)?));
    };
    let format = ExportFormat::for_path(&out.path)?;
    let answer = population_export(&scenario, request, format, &mut out.destination)?;
    out.text = answer.byte_order_mark().to_owned();
    Ok(Reply::new(answer))
}

fn report_and_write(inputs: &mut Inputs<'_>, request: &ReportRequest) -> Result<Reply> {
    let answer = report(&inputs.affordable()?, request)?;
    let html = answer.html()?;
    inputs.output("out").into_iter().for_each(|out| out.text.clone_from(&html));
    Ok(Reply { html: Some(html), ..Reply::new(answer) })
}

fn simulate_and_write(inputs: &mut Inputs<'_>, request: &SimulateRequest) -> Result<Reply> {
    let answer = simulate(&inputs.affordable()?, request)?;
    if let Some(out) = inputs.output("sample_paths") {
        answer.write_sample_paths(&mut out.destination)?;
    }
    Ok(Reply::new(answer))
}

fn init(inputs: &mut Inputs<'_>, request: &InitRequest) -> Result<Reply> {
    let force = inputs.dialect.option("force");
    for out in &mut inputs.outputs {
        let is_safe = request.may_replace() || !(out.destination.is_file() && out.path.exists());
        ensure!(is_safe, "{} exists; give {force} to replace it", out.path.display());
        out.text = Scenario::TEMPLATE.to_owned();
    }
    Ok(Reply::new(Template(Scenario::default())))
}
