//! How far a projection looks, and how much work it may take.

use cashfloor_model::Process;

use crate::Error;

/// A quantile needs about this many futures beyond it, for its standard error to mean anything.
const FUTURES_IN_THE_TAIL: f64 = 10.0;
/// Yearly bills that are held at once: 200 MB.
const MAX_BILLS: f64 = 2.5e7;
/// Years and events, over all futures and groups: some minutes' work.
const MAX_STEPS: f64 = 4e8;
/// Within a year a present value grows by e^δ, which must stay finite.
const MAX_DISCOUNT_RATE: f64 = 100.0;

/// Hears of the futures done and planned, and returns false to stop.
pub(super) type Watch<'a> = &'a (dyn Fn(u64, u64) -> bool + Sync);

/// What is asked of a projection.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Plan {
    /// How many years.
    pub years: usize,
    /// 0 if only means are wanted.
    pub futures: usize,
    /// Those of the reserves.
    pub return_periods: Vec<f64>,
    /// Of the random numbers.
    pub seed: u64,
}

pub(super) fn require(holds: bool, option: &'static str, reason: String) -> Result<(), Error> {
    if holds { Ok(()) } else { Err(Error::Projection { option, reason }) }
}

impl Plan {
    /// The most years.
    pub const MAX_YEARS: u64 = 500;
    /// The most futures.
    pub const MAX_FUTURES: u64 = 1_000_000;
    /// The most groups.
    pub const MAX_GROUPS: usize = 1000;
    /// The most return periods.
    pub const MAX_RETURN_PERIODS: usize = 20;

    /// With no futures or no return periods, only the means are found.
    pub fn new(years: u64, futures: u64, return_periods: &[f64], seed: u64) -> Result<Self, Error> {
        let limit = Self::MAX_YEARS;
        let reason = format!("{years} years are not allowed; the number must be from 1 to {limit}");
        require((1..=limit).contains(&years), "years", reason)?;
        let reason = format!("too many futures; the limit is {}", Self::MAX_FUTURES);
        require(futures <= Self::MAX_FUTURES, "futures", reason)?;
        let reason = format!("too many return periods; the limit is {}", Self::MAX_RETURN_PERIODS);
        require(return_periods.len() <= Self::MAX_RETURN_PERIODS, "return_periods", reason)?;
        for &period in return_periods {
            let reason = format!("a return period of {period} is not allowed; it must be above 1");
            require(period > 1.0 && period.is_finite(), "return_periods", reason)?;
            let needed = (FUTURES_IN_THE_TAIL * period).ceil();
            let reason = format!("a return period of {period} needs at least {needed} futures");
            require(futures == 0 || futures as f64 >= needed, "futures", reason)?;
        }
        let (futures, return_periods) = match (futures, return_periods) {
            (0, _) | (_, []) => (0, Vec::new()),
            _ => (futures as usize, return_periods.to_vec()),
        };
        Ok(Self { years: years as usize, futures, return_periods, seed })
    }

    /// Refuses more `groups` than any plan can have.
    pub fn admits_groups(groups: usize) -> Result<(), Error> {
        let reason = format!("too many groups to project; the limit is {}", Self::MAX_GROUPS);
        require(groups <= Self::MAX_GROUPS, "by", reason)
    }

    /// Refuses what would take too long, or too much memory, for this many `groups`.
    pub fn admits(&self, process: &Process, groups: usize) -> Result<(), Error> {
        Self::admits_groups(groups)?;
        let reason = format!("a projection needs a discount rate of at most {MAX_DISCOUNT_RATE}");
        require(process.discount_rate() <= MAX_DISCOUNT_RATE, "valuation.discount_rate", reason)?;

        let event_rate: f64 = process.scenario().shared_events().iter().map(|e| e.rate()).sum();
        let (futures, years, groups) = (self.futures, self.years, groups.max(1));
        let bills = if event_rate > 0.0 { (futures * years * groups) as f64 } else { 0.0 };
        let too_many = |what: &str, factor: &str, count: f64, limit: f64| {
            let reason = format!(
                "futures × years × groups{what} is {futures} × {years} × {groups}{factor} = {count:.0}, and the limit is {limit}"
            );
            require(count <= limit, if groups > 1 { "groups" } else { "futures" }, reason)
        };
        too_many("", "", bills, MAX_BILLS)?;
        let steps = 1.0 + event_rate;
        too_many(
            " × (1 + shared events a year)",
            &format!(" × {steps:.2}"),
            bills * steps,
            MAX_STEPS,
        )
    }
}
