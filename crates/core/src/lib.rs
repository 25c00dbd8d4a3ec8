//! The cashfloor library without its program, for bindings: it needs neither clap nor GSL. Rust
//! users want the package `cashfloor`, which has all of this at its root.
//!
//! Each command is a function from a [`Scenario`] and a request to an [`Answer`].
//!
//! ```
//! use cashfloor_core::{Answer, Scenario, SolveRequest, solve};
//!
//! let answer = solve(&Scenario::default(), &SolveRequest::default().at([20.0, 30.0]))?;
//! assert!(answer.passed() && (answer.points[0].cost - 53.195728).abs() < 1e-6);
//! # Ok::<(), cashfloor_core::Error>(())
//! ```

mod answer;
mod commands;
mod error;
mod message;
mod monitor;
mod options;
mod render;
mod survey;

pub use cashfloor_analysis::Family;
pub use cashfloor_ide_solver::{MeanPoverty, Method};
pub use cashfloor_model::{
    Band, Consumption, Cover, Draft, GrowthTable, Household, Insurance, Law, PovertyMeasure,
    Scenario, ScenarioBuilder, SharedEvent, Strategy, Tier, Units, limits,
};
pub use cashfloor_montecarlo::Estimator;
pub use cashfloor_table::DecimalMark;

pub use answer::{Answer, Format};
pub use commands::accuracy::{Accuracy, Interval, Violation};
pub use commands::appraise::{
    AppraiseRequest, AppraiseResult, Burden, Excess, GroupAppraisal, GroupPart, GroupProgramme,
    LeastCost, ProgrammeAppraisal, ProgrammeYear, Tuned, appraise,
};
pub use commands::by_wealth::{
    ByWealthPoint, ByWealthRequest, ByWealthResult, SimulatedCost, design_by_wealth,
};
pub use commands::calibrate::{
    Backtest, CalibrateRequest, CalibrateResult, Finding, FittedGrowth, Gain, GrowthUncertainty,
    Move, calibrate,
};
pub use commands::closed_form::{
    ClosedFormPoint, ClosedFormRequest, ClosedFormResult, closed_form,
};
pub use commands::compare::{ComparePoint, CompareRequest, CompareResult, compare};
pub use commands::design::{
    Contract, DesignRequest, DesignResult, PremiumShares, TailoredGroup, Tailoring, design,
    design_export,
};
pub use commands::evaluate::{EvaluateRequest, evaluate};
pub use commands::fit::{FitRequest, FitResult, FittedLaw, SharedPeriod, Uncertainty, fit};
pub use commands::headline::Model;
pub use commands::population::{
    PopulationRequest, PopulationResult, population, population_export, population_into,
};
pub use commands::project::outlook::{GroupOutlook, Outlook, Reserve, Year};
pub use commands::project::{ProjectRequest, ProjectResult, project};
pub use commands::report::{ReportRequest, ReportResult, report};
pub use commands::simulate::{SimulatePoint, SimulateRequest, SimulateResult, simulate};
pub use commands::solve::{SolvePoint, SolveRequest, SolveResult, solve};
pub use commands::sweep::{SweepPoint, SweepPrinter, SweepRequest, SweepResult, sweep, sweep_each};
pub use commands::validate::{ValidatePoint, ValidateRequest, ValidateResult, validate};
pub use error::{Error, ErrorKind};
pub use message::{Mention, Severity, Warning};
pub use monitor::{Monitor, Progress};
pub use options::Setting;
pub use options::capitals::Capitals;
pub use options::rows::{Columns, Condition};
pub use options::scale::Scale;
pub use options::set_from::SetFrom;
pub use survey::export::ExportFormat;
pub use survey::funding::{FrontierPoint, Funding};
pub use survey::input::TableInput;
pub use survey::rules::{KeyRange, RuleRange};
pub use survey::totals::{Group, Totals};
pub use survey::{Negative, Per};

/// What cashfloor's other crates need of this one. Not part of the stable interface.
#[doc(hidden)]
pub mod internal {
    pub use cashfloor_ide_solver::internal::interruptible;
    pub use cashfloor_table::decode;
    pub use cashfloor_table::internal::Frame;

    pub use crate::commands::init::InitRequest;
    pub use crate::commands::report::{Brief, report_on};
    pub use crate::options::choice::Choice;
    pub use crate::options::field::{Field, Request, number};
    pub use crate::options::record::{Kind, OptionRecord};
    pub use crate::render::chart::{Chart, Style, cost_chart, design_chart, fit_chart, panels};
    pub use crate::render::significant;
}
