//! Poverty in words: what its total is called, and how two policies compare.

use cashfloor_ide_solver::MeanPoverty;
use cashfloor_model::{PovertyMeasure, Scenario};

use super::percent;

/// What a table's `mean poor` and `mean gap` are.
pub(crate) const MEAN_POVERTY: &str = "\
The mean share poor and the mean gap are averages over the years to come, each year with its\n\
discounted weight. The gap is the shortfall after any allowance, as a share of the floor.";

/// Gaps that differ by less than this look the same in a percentage with one decimal.
const SAME_GAP: f64 = 1e-3;

/// What a scenario's total of poverty is counted in.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct PovertyUnit {
    pub(crate) one: &'static str,
    pub(crate) many: &'static str,
    /// `None` for years poor, which need no explaining.
    pub(crate) meaning: Option<&'static str>,
}

impl PovertyUnit {
    pub(crate) const YEARS_POOR: Self =
        Self { one: "year poor", many: "years poor", meaning: None };

    pub(crate) fn of(scenario: &Scenario) -> Self {
        let (one, many, meaning) = match scenario.poverty_measure() {
            PovertyMeasure::Headcount if !scenario.income_support() => return Self::YEARS_POOR,
            PovertyMeasure::Headcount => (
                "year in need",
                "years in need",
                "A year in need is a year below the floor, unless an allowance makes up the whole shortfall.",
            ),
            PovertyMeasure::SquaredGap => (
                "squared-gap-year",
                "squared-gap-years",
                "A year with nothing is one squared-gap-year, and a year at half the floor is a quarter of one.",
            ),
            _ => (
                "gap-year",
                "gap-years",
                "A year with nothing is one gap-year, and a year at half the floor is half of one.",
            ),
        };
        Self { one, many, meaning: Some(meaning) }
    }

    /// Whether it is other than the years poor, and so needs a figure of its own.
    pub(crate) fn is_apart(self) -> bool {
        self.meaning.is_some()
    }
}

/// The share poor and the gap, as cells.
pub(crate) fn mean_poverty(poverty: MeanPoverty) -> [String; 2] {
    [poverty.share_poor, poverty.poverty_gap].map(|share| percent(share, 1.0))
}

/// A policy, to be compared with others.
#[derive(Clone, Copy)]
pub(crate) struct Policy<'a> {
    /// As in the middle of a sentence.
    pub(crate) name: &'a str,
    pub(crate) cost: f64,
    pub(crate) poverty: MeanPoverty,
}

/// Says so, if the cheaper of two policies leaves a deeper gap.
pub(crate) fn worse_for_the_poorest(a: Policy<'_>, b: Policy<'_>) -> Option<String> {
    let (cheap, dear) = if a.cost < b.cost { (a, b) } else { (b, a) };
    (cheap.cost < dear.cost && cheap.poverty.poverty_gap > dear.poverty.poverty_gap + SAME_GAP).then(|| {
        format!(
            "The poorest are worse off under {}, which is cheaper: a mean gap of {},\nagainst {} under {}.",
            cheap.name,
            percent(cheap.poverty.poverty_gap, 1.0),
            percent(dear.poverty.poverty_gap, 1.0),
            dear.name
        )
    })
}

/// What a rule that may leave households poor does, beside no help and the floor rule.
pub(crate) fn beside_the_floor_rule(
    rule: Policy<'_>,
    floor_rule_cost: f64,
    unaided: MeanPoverty,
) -> Vec<String> {
    let ([poor, gap], [poor_unaided, gap_unaided]) =
        (mean_poverty(rule.poverty), mean_poverty(unaided));
    let levels = format!(
        "On average over the years, the share poor is {poor} and the gap {gap}; with no help they are\n\
         {poor_unaided} and {gap_unaided}."
    );
    let floor_rule =
        Policy { name: "the floor rule", cost: floor_rule_cost, poverty: MeanPoverty::default() };
    [levels].into_iter().chain(worse_for_the_poorest(rule, floor_rule)).collect()
}
