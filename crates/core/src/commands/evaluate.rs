//! `evaluate`.

use cashfloor_ide_solver::evaluate_floor_rule;
use cashfloor_model::Scenario;

use super::solve::SolveResult;
use crate::commands::accuracy::evaluation_failures;
use crate::error::Error;
use crate::options::request;

request! {
    /// What to ask of [`evaluate`]. With no edge or band, the strategy tops up to the floor.
    EvaluateRequest with [strategy at tolerance] {}
}

/// Finds the cost of a given strategy, and whether it is optimal. It need not be, to pass.
pub fn evaluate(scenario: &Scenario, request: &EvaluateRequest) -> Result<SolveResult, Error> {
    let (process, at) = (scenario.process()?, request.at.levels()?);
    let options = request.solver(&at)?;
    let solution = match request.strategy(&process)? {
        Some(strategy) => cashfloor_ide_solver::evaluate(&process, &strategy, &options)?,
        None => evaluate_floor_rule(&process, &options)?,
    };
    let mut result = SolveResult::new(process, options, solution, &at)?;
    result.warnings.extend(evaluation_failures(&result.accuracy));
    Ok(result)
}
