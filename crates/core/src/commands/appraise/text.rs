//! An appraisal in sentences, which the terminal and the page share.

use std::fmt;

use cashfloor_model::{PovertyMeasure, Units};

use super::{AppraiseResult, Excess, ProgrammeAppraisal};
use crate::commands::project::bad_years::jumps;
use crate::render::{
    Labels, MEAN_POVERTY, Policy, PovertyUnit, columns as table, grouped, label, short,
    worse_for_the_poorest,
};

pub(crate) const TARGETING: &str = "\
Exclusion is the share of today's poor who are not paid today. Inclusion is the share of those\n\
paid today who are not poor. Both are computed, not simulated.";
pub(crate) const YEARS: &str = "\
Each year's bill is expected, includes fixed costs and assessments, and is not discounted. Poverty\n\
is at the year's end, before that day's payment. The gap is the mean shortfall as a share of the\n\
floor, counting 0 for those above it.";
const TUNING: &str = "\
Tuned: the line and the amount with the least poverty that were found at no greater cost. Their\n\
results come from fresh random numbers, so the cost may differ by its error.";

fn exact(value: f64) -> String {
    grouped(value, 6)
}

impl AppraiseResult {
    pub(crate) fn units(&self) -> &Units {
        self.scenario.units()
    }

    pub(crate) fn poverty_unit(&self) -> PovertyUnit {
        PovertyUnit::of(&self.scenario)
    }

    /// What the total of poverty counts, and what it leaves out.
    pub(crate) fn what_is_counted(&self) -> String {
        let depth = match self.scenario.poverty_measure() {
            PovertyMeasure::Headcount => Some(
                "The depth of poverty is not counted; poverty.measure = \"gap\" would count it.",
            ),
            _ => None,
        };
        let consumption = match self.scenario.income_support() {
            true => "The consumed part of a payment counts as an allowance until the next payment.",
            false => {
                "Money that is consumed does no good here; transfers.income_support = true would count it."
            }
        };
        Vec::from_iter(self.poverty_unit().meaning.into_iter().chain(depth).chain([consumption]))
            .join("\n")
    }

    /// Each case in which this `programme` or a rival saves money at the expense of the poorest.
    pub(crate) fn harm_to_the_poorest(&self, programme: &ProgrammeAppraisal) -> Vec<String> {
        let names =
            Vec::from_iter(self.programmes.iter().map(|it| format!("\"{}\"", label(&it.name))));
        let all = || {
            self.programmes
                .iter()
                .zip(&names)
                .map(|(it, name)| (it, Policy { name, cost: it.cost, poverty: it.mean_poverty }))
        };
        let Some((_, own)) = all().find(|it| it.0.name == programme.name) else {
            return Vec::new();
        };
        let least = Policy {
            name: "the rule of least cost",
            cost: programme.least_cost,
            poverty: programme.least_cost_mean_poverty,
        };
        let optimal = Policy {
            name: "the optimal rule",
            cost: self.optimal.cost,
            poverty: self.optimal.mean_poverty,
        };
        let tuned = programme.tuned.map(|it| Policy {
            name: "its tuned form",
            cost: it.cost,
            poverty: it.mean_poverty,
        });
        // Of the dearer policies, the one that does most for the poorest.
        let dearer = all().map(|it| it.1).chain([optimal]).filter(|it| it.cost > own.cost);
        let dearer = dearer.min_by(|a, b| a.poverty.poverty_gap.total_cmp(&b.poverty.poverty_gap));
        let cheaper = [least, optimal].into_iter().chain(tuned).filter(|it| it.cost < own.cost);
        cheaper.chain(dearer).filter_map(|other| worse_for_the_poorest(own, other)).collect()
    }

    /// A cost with its error, in a sentence.
    fn amount(&self, cost: f64, error: f64) -> String {
        self.units().amount(self.cost(cost, error))
    }

    /// What a programme costs and does, and the least that this could cost.
    pub(crate) fn verdict(&self, programme: &ProgrammeAppraisal) -> String {
        let unit = self.poverty_unit().many;
        format!(
            "\"{}\" costs {} and leaves {} {unit}, against {} with no help;\n\
             the same {unit} could cost as little as {}.",
            label(&programme.name),
            self.amount(programme.cost, programme.cost_error),
            self.poverty(programme.poverty, programme.poverty_error),
            self.poverty(self.unaided.poverty, self.unaided.poverty_error),
            self.amount(programme.least_cost, programme.least_cost_error),
        )
    }

    /// A sentence on the excess, and the amount and the words for each cause that the programme has.
    pub(crate) fn causes(&self, excess: &Excess) -> (String, Vec<(String, &'static str)>) {
        let causes = [
            (excess.consumed, excess.consumed_error, "money that is consumed, not invested"),
            (excess.assessments, excess.assessments_error, "the cost of assessments"),
            (excess.targeting, excess.targeting_error, "errors in assessing capital"),
            (excess.delay, excess.delay_error, "the wait for an assessment or a payment"),
            (excess.shape, excess.shape_error, "the rule's shape: who is paid, and how much"),
        ];
        let present = causes.into_iter().filter(|&(part, error, _)| part != 0.0 || error != 0.0);
        let parts =
            Vec::from_iter(present.map(|(part, error, why)| (self.amount(part, error), why)));
        let total = self.amount(excess.total, excess.total_error);
        match parts.is_empty() {
            true => ("There is no excess.".to_owned(), parts),
            false => (format!("The excess of {total} comes from:"), parts),
        }
    }

    /// What the figures mean, and whom they are for.
    pub(crate) fn basis(&self) -> Vec<String> {
        let whom = match self.capital {
            Some(capital) => {
                format!("one household with capital {}", self.units().amount_of(capital, exact))
            }
            None => format!("{} {} in all", exact(self.total_weight), self.per.plural()),
        };
        vec![
            format!(
                "Costs and poverty are expected and discounted, over all time, for {whom}.\n\
                 Poor means below the floor of {}.",
                self.units().amount_of(self.model.floor, exact)
            ),
            "The causes are removed in the order shown. A part is negative if the programme comes\n\
             closer to its least cost with that cause than without it."
                .to_owned(),
        ]
    }

    /// What the row of the optimal rule stands for.
    pub(crate) fn optimal_rule(&self) -> String {
        let aim = match self.scenario.poverty_price() {
            Some(price) => {
                format!(
                    "puts a price of {} on a {}",
                    self.units().amount_of(price, |price| short(price, 7)),
                    self.poverty_unit().one
                )
            }
            None if self.scenario.income_support() => "meets everyone's basic needs".to_owned(),
            None => "keeps everyone out of poverty".to_owned(),
        };
        format!("The optimal rule sees capital exactly, pays at once, and {aim}.")
    }

    /// What a bad-year bill is, if any programme shows one.
    pub(crate) fn bad_years(&self) -> Option<String> {
        self.programmes.iter().any(|it| !self.year_columns(it)[1].is_empty()).then(|| {
            format!(
                "\"1 in N\" is the bad-year bill: the whole bill that is exceeded one year in N ({} futures),\n\
                 among so many households that their own luck averages out. \"Worst 1 in N\" is the mean bill\n\
                 from there up.",
                exact(self.futures as f64)
            )
        })
    }

    /// What follows each ±.
    pub(crate) fn errors(&self) -> String {
        format!(
            "± is one standard error of the simulation (seed {}), or for no help and the optimal rule,\n\
             the solver's estimate of its error. It leaves out any error in the scenario.",
            self.seed
        )
    }

    fn lead(&self, programme: &ProgrammeAppraisal) -> Vec<String> {
        let (excess, parts) = self.causes(&programme.excess);
        let width = parts.iter().map(|(part, _)| part.chars().count()).max().unwrap_or(0);
        let parts = parts.iter().map(|(part, cause)| format!("  {part:>width$}  {cause}"));
        [self.verdict(programme)]
            .into_iter()
            .chain(self.harm_to_the_poorest(programme))
            .chain([excess])
            .chain(parts)
            .chain([String::new()])
            .collect()
    }

    fn survey(&self) -> Vec<String> {
        let size = format!("The survey has {} records; {} skipped.", self.households, self.skipped);
        let lines = [size, self.per.sentence().to_owned()].into_iter();
        lines.filter(|_| self.capital.is_none()).chain(self.adjustments.sentences()).collect()
    }

    fn years(&self, programme: &ProgrammeAppraisal) -> Vec<String> {
        let (name, today) = (label(&programme.name), self.due_today(programme));
        let mut lines = vec![format!("\n\"{name}\" costs {today} today, and then:")];
        let [expected, bills, beyond] = self.year_columns(programme);
        let year = expected[..1].to_vec();
        lines.extend(table(&[expected, bills].concat()));
        if !beyond.is_empty() {
            lines.extend(table(&[year, beyond].concat()));
        }
        lines.extend(self.units().note("Bills"));
        lines.extend(jumps(programme.years.iter().map(|year| &year.reserve[..])));
        lines
    }
}

impl fmt::Display for AppraiseResult {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut lines = Vec::from_iter(self.programmes.iter().flat_map(|it| self.lead(it)));
        lines.push(self.what_is_counted());
        lines.extend([self.basis(), self.survey()].concat());
        lines.extend(table(&self.comparison_columns()));
        lines.extend(self.units().note("Costs"));
        lines.extend([
            format!("\n{}", self.optimal_rule()),
            MEAN_POVERTY.to_owned(),
            TARGETING.to_owned(),
        ]);
        lines.push(format!("\n{YEARS}"));
        lines.extend(self.bad_years());
        lines.extend(self.programmes.iter().flat_map(|it| self.years(it)));
        if self.programmes.iter().any(|it| it.tuned.is_some()) {
            lines.push(format!("\n{TUNING}"));
            lines.extend(table(&self.tuning_columns()));
            lines.extend(self.units().note("Lines, payments and costs"));
        }
        if let Some(groups) = self.group_columns() {
            lines.push("\nBy group. Costs and poverty add up to the totals:".to_owned());
            lines.extend(table(&groups));
            lines.extend(self.units().note("Costs"));
        }
        lines.push(format!("\n{}", self.errors()));
        f.write_str(&lines.join("\n"))
    }
}
