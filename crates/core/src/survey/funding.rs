//! The price of poverty that a budget affords, and how poverty falls as the budget grows.

use cashfloor_analysis::Error as AnalysisError;
use cashfloor_analysis::internal::{Claims, Funded};
use cashfloor_ide_solver::{MeanPoverty, Options};
use cashfloor_model::{PovertyMeasure, Process, Scenario, Units};
use serde::Serialize;

use crate::error::Error;
use crate::message::Warning;
use crate::monitor::Monitor;
use crate::options::set_from::SetFrom;
use crate::render::{self, Column, Labels, PovertyUnit, percent, short};
use crate::survey::Per;
use crate::survey::recipients::Recipients;

/// The table has a row for each of so many equal parts of the cost of covering everyone.
const LISTED_PARTS: usize = 10;
const DIGITS: usize = 5;

/// The price of poverty behind a result. In JSON its fields are those of the result itself.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Funding {
    /// The budget, if one was given.
    pub budget: Option<f64>,
    /// The highest price that the budget affords, or else the scenario's. `None` if everyone is
    /// covered, or if each household has its own price.
    pub price: Option<f64>,
    /// What other prices cost and achieve, rising; the last point covers everyone. Without a budget
    /// it is empty, except in a report.
    pub frontier: Vec<FrontierPoint>,
    /// Whether those who are left out are all below one cutoff, and stay poor. They need not be with
    /// a growth table, a measure of depth or a running cost, or if households have their own scenarios.
    #[serde(skip)]
    pub(crate) has_one_cutoff: bool,
    #[serde(skip)]
    pub(crate) unit: PovertyUnit,
}

/// What the optimal strategy at one price of poverty does.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct FrontierPoint {
    /// `None` if everyone is covered.
    pub price: Option<f64>,
    /// The expected discounted cost.
    pub total_cost: f64,
    /// The expected discounted years below the floor, summed over the households.
    pub years_poor: f64,
    /// The share that is below the floor and gets nothing today.
    pub share_left_poor: f64,
    /// A household with less capital than this gets nothing, unless there is a band or an allowance there.
    /// If households have their own scenarios, it is the least of their cutoffs.
    pub cutoff: f64,
    /// The expected discounted total of the scenario's measure of poverty, summed over the households.
    pub poverty: f64,
    /// The share poor and the gap, on average over time.
    pub mean_poverty: MeanPoverty,
}

impl From<&Funded> for FrontierPoint {
    fn from(&Funded { price, cutoff, sums }: &Funded) -> Self {
        Self {
            price,
            total_cost: sums.total_cost,
            years_poor: sums.years_poor,
            share_left_poor: sums.weight_left_poor / sums.total_weight,
            cutoff,
            poverty: sums.poverty,
            mean_poverty: sums.mean_poverty * sums.total_weight.recip(),
        }
    }
}

impl Funding {
    /// The scenario's own price, unless it is among the keys that are set from columns.
    pub(crate) fn given(scenario: &Scenario, set_from: &[SetFrom]) -> Self {
        let is_own = set_from.iter().any(|it| it.is("poverty", "price"));
        Self {
            budget: None,
            price: scenario.poverty_price().filter(|_| !is_own),
            frontier: Vec::new(),
            has_one_cutoff: scenario.household().growth_table().is_none()
                && scenario.poverty_measure() == PovertyMeasure::Headcount
                && scenario.running_cost_key().is_none()
                && set_from.is_empty(),
            unit: PovertyUnit::of(scenario),
        }
    }

    /// The process at the price that `budget` affords; without one, that of the scenario.
    pub(crate) fn within(
        budget: Option<f64>,
        scenario: &Scenario,
        recipients: Recipients<'_>,
        options: &Options,
        monitor: &Monitor,
    ) -> Result<(Process, Self), Error> {
        let funding = match budget {
            Some(_) => Self::survey(budget, scenario, recipients, options, monitor)?,
            None => Self::given(scenario, recipients.set_from()),
        };
        Ok((funding.process(scenario)?, funding))
    }

    /// The process of `scenario` at this price.
    pub(crate) fn process(&self, scenario: &Scenario) -> Result<Process, Error> {
        Ok(scenario.clone().with_poverty_price(self.price)?.process()?)
    }

    /// With the frontier, even if there is no `budget`.
    pub(crate) fn survey(
        budget: Option<f64>,
        scenario: &Scenario,
        recipients: Recipients<'_>,
        options: &Options,
        monitor: &Monitor,
    ) -> Result<Self, Error> {
        budget.map(|budget| AnalysisError::check_amount("budget", budget)).transpose()?;
        if let (Some(_), Recipients::Survey(survey)) = (budget, recipients) {
            survey.refuse_own(("poverty", "price"), "a budget sets one price for all")?;
        }
        let given = Self::given(scenario, recipients.set_from());
        let population = &recipients.hold(scenario, monitor, |_| Ok(()))?.0;
        let claims = Claims { population, options };
        let watch = || monitor.step("prices", 0, None);
        let mut frontier = claims.frontier(watch)?;
        let price = match budget {
            Some(budget) => claims.afford(budget, &mut frontier, watch)?.price,
            None => given.price,
        };
        let frontier = frontier.points().iter().map(Into::into).collect();
        Ok(Self { budget, price, frontier, ..given })
    }

    pub(crate) fn warning(&self, scenario: &Scenario) -> Option<Warning> {
        let given = self.budget.and(scenario.poverty_price())?;
        Some(Warning::note(format!("the budget's own price replaces poverty.price = {given}")))
    }

    /// The point that the budget affords.
    pub(crate) fn chosen(&self) -> Option<&FrontierPoint> {
        self.budget.and(self.frontier.iter().find(|point| point.price == self.price))
    }

    /// What the budget does, if there is one.
    pub(crate) fn sentence(&self, amount: impl Fn(f64) -> String) -> Option<String> {
        let (budget, chosen, everyone) = (self.budget?, self.chosen()?, self.frontier.last()?);
        let [stated, spent, whole] = [budget, chosen.total_cost, everyone.total_cost].map(amount);
        Some(match self.price {
            None => format!("The budget of {stated} covers everyone, which costs {whole}."),
            Some(price) => format!(
                "The budget of {stated} does not cover everyone, which would cost {whole}.\n\
                 It affords a price of {} for each {}, and that rule costs {spent}.",
                short(price, Claims::DIGITS),
                self.unit.one
            ),
        })
    }

    /// The best point within each tenth of the whole cost, and the chosen one.
    pub(crate) fn columns(&self) -> Vec<Column> {
        let whole = self.frontier.last().map_or(0.0, |everyone| everyone.total_cost);
        let best = |part: usize| {
            let most = whole * (part as f64 / LISTED_PARTS as f64);
            self.frontier.iter().rev().find(|point| point.total_cost <= most)
        };
        let listed = Vec::from_iter((0..=LISTED_PARTS).filter_map(best).chain(self.chosen()));
        let points = Vec::from_iter(self.frontier.iter().filter(|point| listed.contains(point)));
        let amounts = |heading: &str, field: fn(&FrontierPoint) -> f64| {
            let values = Vec::from_iter(points.iter().map(|point| field(point)));
            (heading.to_owned(), render::column(&values, DIGITS))
        };
        let mut prices = amounts("price", |point| point.price.unwrap_or(0.0));
        prices.1.last_mut().into_iter().for_each(|last| "none".clone_into(last));
        let shares = |heading: &str, field: fn(&FrontierPoint) -> f64| {
            (heading.to_owned(), points.iter().map(|point| percent(field(point), 1.0)).collect())
        };
        let mut columns = vec![
            amounts("cost", |point| point.total_cost),
            amounts(self.unit.many, |point| point.poverty),
            shares("mean poor", |point| point.mean_poverty.share_poor),
            shares("mean gap", |point| point.mean_poverty.poverty_gap),
            shares("left out", |point| point.share_left_poor),
        ];
        columns.extend(self.has_one_cutoff.then(|| amounts("cutoff", |point| point.cutoff)));
        columns.push(prices);
        columns
    }

    /// The frontier as text; nothing if there is none.
    pub(crate) fn lines(&self, units: &Units) -> Vec<String> {
        if self.frontier.is_empty() {
            return Vec::new();
        }
        let who = if self.has_one_cutoff { "below the cutoff" } else { "poor and get nothing" };
        let heading =
            format!("\nHow poverty falls as the budget grows. Those left out are {who} today:");
        let note = units.note("Capital, costs and the price of poverty");
        [heading].into_iter().chain(render::columns(&self.columns())).chain(note).collect()
    }

    /// Who is left out under a price of poverty.
    pub(crate) fn left_out(
        &self,
        share: f64,
        weight: f64,
        per: Per,
        amount: impl Fn(f64) -> String,
    ) -> String {
        let (whom, part, count) = (per.plural(), percent(share, 1.0), amount(share * weight));
        match (self.has_one_cutoff, share == 0.0) {
            (true, true) => format!(
                "None of these {whom} is left out today, but a loss may take one below the cutoff."
            ),
            (true, false) => format!(
                "The poorest {part} of {whom}, {count} in all, are left out: they get nothing, and stay poor."
            ),
            (false, true) => format!("None of these {whom} is poor and gets nothing today."),
            (false, false) => {
                format!("{part} of {whom}, {count} in all, are poor and get nothing today.")
            }
        }
    }
}
