//! The best contracts, for one household or a survey.

use cashfloor_analysis::Design;
use cashfloor_ide_solver::MeanPoverty;
use cashfloor_model::{Cover, Scenario};
use serde::Serialize;

use crate::answer::{self, Answer, Row, Schema};
use crate::commands::accuracy::unpaid_premium;
use crate::error::Error;
use crate::message::{Severity, Warning};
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
    /// The share poor and the gap with no cover, on average over time.
    pub uninsured_mean_poverty: MeanPoverty,
    /// The same search if households paid all their part of the premium out of growth. `None` unless a
    /// contract here rests on income that the model does not see.
    pub full_payment: Option<Box<DesignResult>>,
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

/// A contract, and what the government pays under it. For a survey, the costs, the objective and
/// poverty are weighted sums, and the premium rate, the floor and the edges are weighted means.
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
    /// The expected discounted total of the scenario's measure of poverty.
    pub poverty: f64,
    /// The largest share of this premium that the state could pay, and do no worse than with no cover.
    /// `None` if no share does, if this is no cover, or if the scenario has no `subsidy_up_to`.
    pub break_even_subsidy: Option<f64>,
    /// Who bears the premium today.
    pub premium_shares: PremiumShares,
    /// The share poor and the gap, on average over time.
    pub mean_poverty: MeanPoverty,
}

/// Who bears a premium. The shares add up to 1, or are all 0 if there is none.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct PremiumShares {
    /// The state's subsidy.
    pub state: f64,
    /// The household: from its growth, or under the paper's law from its income.
    pub household: f64,
    /// Income that the model does not see, and whose loss costs nobody anything in it.
    pub unseen_income: f64,
}

impl PremiumShares {
    fn of(parts: [f64; 3]) -> Self {
        let whole = parts.iter().sum::<f64>().max(f64::MIN_POSITIVE);
        let [state, household, unseen_income] = parts.map(|part| part / whole);
        Self { state, household, unseen_income }
    }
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
    pub(super) uses_unseen_income: bool,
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

    /// Whether any contract rests on income that the model does not see: today, at the floor, or once
    /// a household has outgrown its subsidy.
    pub(super) fn rests_on_unseen_income(&self) -> bool {
        self.covers.iter().any(|it| {
            let insurance =
                self.scenario.insurance().replaced(it.cover, it.retention, self.loading);
            let process =
                insurance.and_then(|it| self.scenario.clone().with_insurance(it).process());
            it.premium_shares.unseen_income > 0.0
                || process.is_ok_and(|it| {
                    it.unseen_premium(it.floor()) + it.unseen_premium(f64::MAX.sqrt()) > 0.0
                })
        })
    }

    /// With the result of the same search under full payment beside it.
    pub(super) fn beside(mut self, full_payment: Self) -> Self {
        let failures = full_payment.warnings.iter().filter(|it| it.severity() == Severity::Failure);
        self.warnings.extend(failures.map(|it| it.clone().within("under full payment")));
        Self { full_payment: Some(Box::new(full_payment)), ..self }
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
                poverty: best.poverty,
                break_even_subsidy: search.break_even_subsidy(),
                premium_shares: PremiumShares::of(best.premium_parts),
                mean_poverty: best.mean_poverty,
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
        let insurance =
            scenario.insurance().replaced(winner.cover(), winner.best().retention, loading);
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
            uninsured_mean_poverty: winner.uninsured().mean_poverty,
            full_payment: None,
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
        let row = |(i, contract): (usize, &Contract)| {
            let (mut row, in_full) =
                (answer::row(contract), self.full_payment.as_ref().map(|it| it.covers[i]));
            row.extend(answer::prefixed("premium_share", &contract.premium_shares));
            row.insert("full_payment_retention".into(), in_full.map(|it| it.retention).into());
            row.insert("full_payment_cost".into(), in_full.map(|it| it.cost).into());
            row.insert("full_payment_objective".into(), in_full.map(|it| it.objective).into());
            row
        };
        self.covers.iter().enumerate().map(row).collect()
    }

    fn charts(&self) -> Result<Vec<Chart>, Error> {
        Ok(vec![design_chart(&self.searches, self.scenario.units())])
    }
}
