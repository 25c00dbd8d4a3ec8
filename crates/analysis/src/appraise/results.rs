//! What an appraisal finds. An error is one standard error if its number was simulated, and otherwise the
//! solver's estimate.
#![allow(missing_docs)] // Each `_error` is that of the field before it.

use cashfloor_ide_solver::MeanPoverty;
use cashfloor_ide_solver::internal::projection::Reserve;
use serde::Serialize;

/// The result of [`appraise`](super::appraise).
#[derive(Debug, Clone)]
pub struct Appraisals {
    /// Of all the households.
    pub weight: f64,
    pub unaided: Burden,
    pub optimal: Burden,
    pub programmes: Vec<ProgrammeAppraisal>,
    /// Each group's weight, and its part of the first two.
    pub groups: Vec<(f64, Burden, Burden)>,
    /// From no help to no poverty.
    pub frontier: Vec<LeastCost>,
    /// Whether every solve reached its tolerance.
    pub converged: bool,
}

/// A point of the frontier.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct LeastCost {
    /// The expected discounted years below the floor, under the rule that attains it.
    pub years_poor: f64,
    /// The least that any strategy could pay for no more than `poverty`.
    pub least_cost: f64,
    /// The expected discounted total of the scenario's measure.
    pub poverty: f64,
}

/// What a policy costs and how much poverty it leaves: expected and discounted, over all time.
#[derive(Debug, Clone, Copy, PartialEq, Default, Serialize)]
#[non_exhaustive]
pub struct Burden {
    /// All that the government pays.
    pub cost: f64,
    pub cost_error: f64,
    /// Household-years below the floor.
    pub years_poor: f64,
    pub years_poor_error: f64,
    /// The total of the scenario's measure of poverty, after any allowance.
    pub poverty: f64,
    pub poverty_error: f64,
    /// The share poor and the gap, on average over time.
    pub mean_poverty: MeanPoverty,
}

/// One programme, beside the best that is possible.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct ProgrammeAppraisal {
    /// As in the scenario.
    pub name: String,
    /// Expected and discounted, over all time, with fixed costs and assessments.
    pub cost: f64,
    pub cost_error: f64,
    /// Household-years below the floor, likewise.
    pub years_poor: f64,
    pub years_poor_error: f64,
    /// Today's bill, which is in no year.
    pub immediate_transfers: f64,
    pub immediate_transfers_error: f64,
    /// Of those below the floor today, the share that is not paid; `None` if nobody is below it.
    pub exclusion_error: Option<f64>,
    /// Of those paid today, the share that is not below the floor; `None` if nobody is paid.
    pub inclusion_error: Option<f64>,
    /// The least that any strategy could pay for no more poverty.
    pub least_cost: f64,
    pub least_cost_error: f64,
    /// The cost less that, by cause.
    pub excess: Excess,
    /// From the first.
    pub years: Vec<ProgrammeYear>,
    /// The best line and amount for the same money, if they were asked for.
    pub tuned: Option<Tuned>,
    /// How many lives were simulated.
    pub lives: u64,
    /// Whether they reached the precision that was asked for.
    pub precise: bool,
    /// The total of the scenario's measure of poverty, after any allowance.
    pub poverty: f64,
    pub poverty_error: f64,
    /// The share poor and the gap, on average over time.
    pub mean_poverty: MeanPoverty,
    /// The same under the rule that attains `least_cost`.
    pub least_cost_mean_poverty: MeanPoverty,
    /// By the groups' numbers.
    #[serde(skip)]
    #[doc(hidden)]
    pub groups: Vec<GroupPart>,
}

/// What a programme costs beyond the least, and how much of that goes as each imperfection is removed in
/// turn. The five parts add up to the total. One may be negative: errors can reach households that are
/// about to be poor.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Excess {
    /// The cost less the least cost.
    pub total: f64,
    pub total_error: f64,
    /// Due to payments that do not become capital.
    pub consumed: f64,
    pub consumed_error: f64,
    /// Due to the cost of assessing.
    pub assessments: f64,
    pub assessments_error: f64,
    /// Due to errors in the assessed capital.
    pub targeting: f64,
    pub targeting_error: f64,
    /// Due to the waits between assessments and between payments.
    pub delay: f64,
    pub delay_error: f64,
    /// What remains: the rule is not the best one.
    pub shape: f64,
    pub shape_error: f64,
}

/// One year of a programme.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct ProgrammeYear {
    /// Counted from 1.
    pub year: u64,
    /// The mean bill up to the year's last day, with fixed costs and assessments.
    pub transfers: f64,
    pub transfers_error: f64,
    /// The share below the floor at the year's end, before any payment that day.
    pub share_poor: f64,
    pub share_poor_error: f64,
    /// The mean of (1 − capital/floor)⁺ then.
    pub poverty_gap: f64,
    pub poverty_gap_error: f64,
    /// The bill of a bad year, for each return period.
    pub reserve: Vec<Reserve>,
}

/// The line and the amount with the least poverty at no greater cost.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Tuned {
    /// `None` for everyone.
    pub eligible_below: Option<f64>,
    /// If the programme pays a flat sum.
    pub benefit: Option<f64>,
    /// If it tops up.
    pub top_up_to: Option<f64>,
    /// From random numbers that the search did not see.
    pub cost: f64,
    pub cost_error: f64,
    /// Likewise.
    pub years_poor: f64,
    pub years_poor_error: f64,
    /// The total of the scenario's measure of poverty, after any allowance.
    pub poverty: f64,
    pub poverty_error: f64,
    /// The share poor and the gap, on average over time.
    pub mean_poverty: MeanPoverty,
}

/// One group's part of a programme's figures.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct GroupPart {
    /// As for the whole programme.
    pub cost: f64,
    pub cost_error: f64,
    pub years_poor: f64,
    pub years_poor_error: f64,
    pub exclusion_error: Option<f64>,
    pub inclusion_error: Option<f64>,
    /// The total of the scenario's measure of poverty, after any allowance.
    pub poverty: f64,
    pub poverty_error: f64,
    /// The share poor and the gap, on average over time.
    pub mean_poverty: MeanPoverty,
}
