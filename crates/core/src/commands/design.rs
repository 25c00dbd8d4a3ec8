//! `design`.

use std::fmt;

use cashfloor_analysis::Design;
use cashfloor_ide_solver::Options;
use cashfloor_model::{Cover, Insurance, Scenario};
use serde::Serialize;

use crate::answer::{self, Answer, Row, Schema};
use crate::commands::accuracy::unpaid_premium;
use crate::error::Error;
use crate::message::Warning;
use crate::monitor::Monitor;
use crate::options::capitals::Capitals;
use crate::options::request;
use crate::render::chart::{Chart, design_chart};
use crate::render::{self, percent, short, significant};

request! {
    /// What to ask of [`design`].
    DesignRequest with [contracts tolerance monitor] {
        /// The household's capital; with `by_wealth`, a list or FROM:TO:COUNT.
        at("X"): Capitals | "the poverty line",
    }
}

/// The result of [`design`].
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct DesignResult {
    schema: Schema,
    /// The household's capital.
    pub capital: f64,
    /// The insurer's mark-up on expected claims.
    pub loading: f64,
    /// The government's cost with no cover.
    pub uninsured_cost: f64,
    /// The objective with no cover.
    pub uninsured_objective: f64,
    /// The one of `covers` with the least objective.
    pub best: Contract,
    /// The best contract of each cover.
    pub covers: Vec<Contract>,
    /// What paying on the event, not on the loss, adds to the objective: that under index cover,
    /// less the least under the other `covers`. `None` unless both kinds were tried.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub basis_risk_cost: Option<f64>,
    #[serde(skip)]
    warnings: Vec<Warning>,
    #[serde(skip)]
    tolerance: f64,
    #[serde(skip)]
    scenario: Scenario,
    #[serde(skip)]
    pub(crate) searches: Vec<Design>,
}

/// A contract, and what the government pays under it.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Contract {
    /// Its kind.
    pub cover: Cover,
    /// What the household keeps: 1 is no cover, and 0 the most.
    pub retention: f64,
    /// What the optimal strategy costs the government.
    pub cost: f64,
    /// The yearly premium for a unit of capital.
    pub premium_rate: f64,
    /// The capital below which a household is poor, after that premium.
    pub floor: f64,
    /// The optimal threshold.
    pub threshold: f64,
    /// The cost with no cover, less `cost`. It can be negative where the objective is not the cost.
    pub saving: f64,
    /// The least objective, by which contracts are ranked.
    pub objective: f64,
    /// The expected discounted years below the floor.
    pub years_poor: f64,
    /// The optimal trigger.
    pub trigger: f64,
    /// The optimal cutoff.
    pub cutoff: f64,
}

/// Finds the insurance of least objective, which by default is the government's cost. It
/// replaces any that the scenario has.
pub fn design(scenario: &Scenario, request: &DesignRequest) -> Result<DesignResult, Error> {
    let capital = match request.at.levels()?[..] {
        [] => None,
        [capital] => Some(capital),
        _ => {
            return Err(Error::bad_input("insurance is designed for one level of capital")
                .advise("; give one in {at}"));
        }
    };
    let contracts = ContractSearch { covers: &request.cover, loading: request.loading, capital };
    contracts.search(scenario, &request.solver(&[])?, &request.monitor)
}

/// The contracts on offer, and to whom. What is empty takes its default.
#[derive(Default)]
pub(super) struct ContractSearch<'a> {
    pub(super) covers: &'a [Cover],
    pub(super) loading: Option<f64>,
    pub(super) capital: Option<f64>,
}

impl ContractSearch<'_> {
    pub(super) fn search(
        &self,
        scenario: &Scenario,
        options: &Options,
        monitor: &Monitor,
    ) -> Result<DesignResult, Error> {
        if self.covers.contains(&Cover::None) {
            return Err(Error::bad_input("the cover \"none\" has no retention to choose")
                .advise("; in place of {cover=none}, use {solve()}"));
        }
        let loading = self.loading.unwrap_or(scenario.insurance().market_loading());
        let capital = self.capital.unwrap_or(scenario.household().poverty_line());
        let mut covers = [Cover::INSURED, &[Cover::Index]].concat();
        covers.retain(|cover| match self.covers {
            [] => *cover != Cover::Index || !scenario.shared_events().is_empty(),
            asked => asked.contains(cover),
        });
        let mut searches = Vec::new();
        for &cover in &covers {
            monitor.step("covers", searches.len() as u64, Some(covers.len() as u64))?;
            searches.push(cashfloor_analysis::design(scenario, cover, loading, capital, options)?);
        }
        Ok(DesignResult::new(scenario, searches, capital, loading, options.tolerance()))
    }
}

impl DesignResult {
    fn new(
        scenario: &Scenario,
        searches: Vec<Design>,
        capital: f64,
        loading: f64,
        tolerance: f64,
    ) -> Self {
        // Covers coincide at either end, where the first is named.
        let winner = searches.iter().fold(&searches[0], |winner, other| {
            if other.best().beats(&winner.best(), tolerance) { other } else { winner }
        });
        let uninsured_cost = winner.uninsured().cost;
        let contract = |search: &Design| {
            let best = search.best();
            Contract {
                cover: search.cover(),
                retention: best.retention,
                cost: best.cost,
                premium_rate: best.premium_rate,
                floor: best.floor,
                threshold: best.threshold,
                saving: uninsured_cost - best.cost,
                objective: best.objective,
                years_poor: best.years_poor,
                trigger: best.trigger,
                cutoff: best.cutoff,
            }
        };
        let least = |index: bool| {
            let kind = searches.iter().filter(|search| (search.cover() == Cover::Index) == index);
            kind.map(|search| search.best().objective).reduce(f64::min)
        };
        let missed = Warning::unless(
            searches.iter().all(|search| search.best().converged && search.uninsured().converged),
            "the tolerance was not reached for some of these contracts",
        );
        let insurance = Insurance::new(winner.cover(), winner.best().retention, loading);
        let insured = insurance.and_then(|it| scenario.clone().with_insurance(it).process());
        let flattered = insured.ok().as_ref().and_then(unpaid_premium);
        Self {
            schema: Schema,
            capital,
            loading,
            uninsured_cost,
            uninsured_objective: winner.uninsured().objective,
            best: contract(winner),
            covers: searches.iter().map(contract).collect(),
            basis_risk_cost: least(true).zip(least(false)).map(|(index, other)| index - other),
            warnings: missed.into_iter().chain(flattered).collect(),
            tolerance,
            scenario: scenario.clone(),
            searches,
        }
    }
}

impl Answer for DesignResult {
    fn warnings(&self) -> &[Warning] {
        &self.warnings
    }

    fn rows(&self) -> Vec<Row> {
        answer::rows(&self.covers)
    }

    fn charts(&self) -> Result<Vec<Chart>, Error> {
        Ok(vec![design_chart(&self.searches, self.scenario.units())])
    }
}

impl fmt::Display for DesignResult {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let digits = (-self.tolerance.log10()).clamp(3.0, 7.0) as usize;
        let amount = |value| significant(value, digits);
        let choice = match self.best.retention {
            0.0 if self.best.cover != Cover::Index => "full cover".to_owned(),
            1.0 => "no cover".to_owned(),
            retention => format!("{} cover with retention {retention:.4}", self.best.cover),
        };
        let (capital, loading) = (short(self.capital, 15), self.loading);
        writeln!(f, "At capital {capital} and loading {loading}, the best choice is {choice}.")?;
        let (cost, uninsured) = (amount(self.best.cost), amount(self.uninsured_cost));
        writeln!(f, "It costs the government {cost}, against {uninsured} with no cover.")?;
        let apart = self.scenario.objective_key().is_some();
        render::terms(&self.scenario).try_for_each(|line| writeln!(f, "{line}"))?;
        if apart {
            let [best, uninsured] = [self.best.objective, self.uninsured_objective].map(amount);
            writeln!(
                f,
                "The choice has the least objective: {best}, against {uninsured} with no cover."
            )?;
        }
        let scale = self.uninsured_cost.max(self.uninsured_objective.abs());
        if let Some(gap) = self.basis_risk_cost.filter(|gap| gap.abs() > self.tolerance * scale) {
            let (size, way) = (amount(gap.abs()), if gap > 0.0 { "more" } else { "less" });
            writeln!(
                f,
                "Index cover pays on the event, not on the household's loss (basis risk)."
            )?;
            let measure = if apart { "its objective is" } else { "it costs" };
            writeln!(
                f,
                "At this loading {measure} {size} {way} than the best of the other covers."
            )?;
        }
        f.write_str(&self.table(amount).join("\n"))?;
        if self.scenario.household().growth_table().is_some() {
            f.write_str("\n\nA rule may also have bands. Give a contract to `cashfloor solve` for its whole rule.")?;
        }
        Ok(())
    }
}

impl DesignResult {
    fn table(&self, amount: impl Fn(f64) -> String) -> Vec<String> {
        let row = |contract: &Contract| {
            [
                contract.cover.to_string(),
                format!("{:.4}", contract.retention),
                amount(contract.premium_rate),
                amount(contract.cutoff),
                amount(contract.trigger),
                amount(contract.threshold),
                amount(contract.cost),
                percent(contract.saving, self.uninsured_cost),
                format!("{:.3}", contract.years_poor),
                amount(contract.objective),
            ]
        };
        let priced = self.scenario.poverty_price().is_some();
        let apart = self.scenario.objective_key().is_some();
        let header = [
            ("cover", true),
            ("retention", true),
            ("premium rate", true),
            ("cutoff", priced),
            ("trigger", self.scenario.fixed_cost() > 0.0),
            ("threshold", true),
            ("cost", true),
            ("saving", !apart),
            ("years poor", priced),
            ("objective", apart),
        ];
        render::table_of(header, self.covers.iter().map(row))
    }
}
