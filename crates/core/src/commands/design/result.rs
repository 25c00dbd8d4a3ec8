//! The best contracts, for one household or a survey.

use cashfloor_analysis::Design;
use cashfloor_model::{Cover, Insurance, Scenario};
use serde::Serialize;

use crate::answer::{self, Answer, Row, Schema};
use crate::commands::accuracy::unpaid_premium;
use crate::error::Error;
use crate::message::Warning;
use crate::render::chart::{Chart, design_chart};
use crate::survey::rules::Rules;
use crate::survey::{Adjustments, Per};

/// The result of [`design`](crate::design).
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct DesignResult {
    pub(super) schema: Schema,
    /// The household's capital; a survey's weighted mean.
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
    /// What each household's own best contract would do, if there is a survey. In JSON its fields
    /// are those of the result itself.
    #[serde(flatten)]
    pub tailoring: Option<Tailoring>,
    #[serde(skip)]
    pub(super) byte_order_mark: &'static str,
    #[serde(skip)]
    pub(super) warnings: Vec<Warning>,
    #[serde(skip)]
    pub(super) tolerance: f64,
    #[serde(skip)]
    pub(super) scenario: Scenario,
    #[serde(skip)]
    pub(crate) searches: Vec<Design>,
}

/// A contract, and what the government pays under it. For a survey, the costs, the objective and the
/// years poor are weighted sums, and the premium rate, the floor and the edges are weighted means.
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

/// What it would do to give each household of a survey its own best contract, or none.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Tailoring {
    /// The number of records.
    pub households: u64,
    /// The rows that were left out.
    pub skipped: u64,
    /// The households that the records stand for; the people, if they have sizes.
    pub total_weight: f64,
    /// Whether the contracts, the weights and the shares are those of households or of people.
    pub per: Per,
    /// The government's total cost.
    pub tailored_cost: f64,
    /// The total objective.
    pub tailored_objective: f64,
    /// What one contract for all adds to that objective, which by default is the cost.
    pub uniformity_cost: f64,
    /// The households that are best under each cover, [`Cover::None`] first.
    pub choices: Vec<TailoredGroup>,
    /// Those with each label, in natural order; empty if the request has no `by`.
    pub groups: Vec<TailoredGroup>,
    /// Those with no cover.
    #[serde(skip)]
    pub(super) rules: Rules,
    #[serde(skip)]
    pub(super) has_own_loadings: bool,
    #[serde(skip)]
    pub(super) by: Option<String>,
    #[serde(skip)]
    pub(super) adjustments: Adjustments,
}

/// Weighted sums over some households, each with its own best contract.
#[derive(Debug, Clone, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct TailoredGroup {
    /// The cover, or the label.
    pub name: String,
    /// The households that the records stand for; the people, if they have sizes.
    pub total_weight: f64,
    /// The government's cost if none has cover.
    pub uninsured_cost: f64,
    /// Its cost if each has its best.
    pub tailored_cost: f64,
}

impl DesignResult {
    /// What a text file should have before the rows of [`design_export`](crate::design_export), for Excel to read them as
    /// UTF-8. It is empty if they are all ASCII.
    pub fn byte_order_mark(&self) -> &'static str {
        self.byte_order_mark
    }

    pub(super) fn new(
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
            tailoring: None,
            byte_order_mark: "",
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
