//! `design`.

mod result;
mod search;
mod text;

use std::io::Write;

use cashfloor_model::Scenario;

pub use self::result::{Contract, DesignResult, PremiumShares, TailoredGroup, Tailoring};
pub(super) use self::search::ContractSearch;
use crate::error::Error;
use crate::options::capitals::Capitals;
use crate::options::request;
use crate::survey::export::{ExportFormat, Sheet};
use crate::survey::input::TableInput;
use crate::survey::recipients::own_capitals;

request! {
    /// What to ask of [`design`].
    DesignRequest with [contracts tolerance own_scenarios monitor] {
        /// The household's capital; with `by_wealth`, a list or FROM:TO:COUNT.
        at("X"): Capitals | "the poverty line",
        /// Find each household's best contract, and the best single one for this whole survey.
        households("FILE"): Option<TableInput>,
    }
}

/// Finds the insurance of least objective, which by default is the government's cost. It
/// replaces any contract that the scenario has, and keeps its subsidy.
pub fn design(scenario: &Scenario, request: &DesignRequest) -> Result<DesignResult, Error> {
    run(scenario, request, None)
}

/// As [`design`] for a survey, and writes each household's row to `out` with its best contract.
pub fn design_export(
    scenario: &Scenario,
    request: &DesignRequest,
    format: ExportFormat,
    out: impl Write + Send,
) -> Result<DesignResult, Error> {
    let (result, byte_order_mark) =
        format.write(out, |sheet| run(scenario, request, Some(sheet)))?;
    Ok(DesignResult { byte_order_mark, ..result })
}

fn run(
    scenario: &Scenario,
    request: &DesignRequest,
    sheet: Option<&mut dyn Sheet>,
) -> Result<DesignResult, Error> {
    let capital = match request.at.levels()?[..] {
        [] => None,
        [capital] => Some(capital),
        _ => {
            return Err(Error::bad_input("insurance is designed for one level of capital")
                .advise("; give one in {at}"));
        }
    };
    let contracts = ContractSearch { covers: &request.cover, loading: request.loading, capital };
    let (options, monitor) = (request.solver(&[])?, &request.monitor);
    match (request.own_survey()?, capital, sheet) {
        (None, _, None) => contracts.search(scenario, &options, monitor),
        (None, _, Some(_)) => {
            Err(Error::bad_input("there is no survey to write").advise("; give {households}"))
        }
        (Some(survey), None, sheet) => {
            contracts.search_survey(scenario, &survey, &options, monitor, sheet)
        }
        (Some(_), Some(_), _) => Err(own_capitals()),
    }
}
