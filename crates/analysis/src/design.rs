//! The retention at which a cover costs the government least or, with a price of poverty or a
//! credit for consumption, has the least objective.
//!
//! The objective is not convex in the retention, jumps at a law's atoms under total-loss cover, and is
//! often least at an end. So the whole affordable range is scanned before any minimum is polished.

use cashfloor_ide_solver::{Options, solve};
use cashfloor_model::internal::CoverKind;
use cashfloor_model::{Cover, Insurance, Scenario, SharedEvent};
use cashfloor_numerics::{linspace, minimum, root};
use rayon::prelude::*;

use crate::Error;

const EVEN_POINTS: usize = 41;
/// Quantiles of the loss, which matter when losses crowd into a narrow range.
const QUANTILES: usize = 24;
/// Atoms of the law that are tried on each side of the best retention so far.
const NEARBY_ATOMS: usize = 32;
/// How many of the scan's local minima are polished.
const POLISHED: usize = 3;
/// The cost jumps where cover ends if losses can be total, so the approach needs points of its own.
const NEARLY_ONE: [f64; 3] = [0.99, 0.999, 1.0 - 1e-6];
/// With a growth table, the lowest retention that it allows is sought in this many equal steps.
const ENTRY_STEPS: u32 = 128;
const RETENTION_ERROR: f64 = 1e-6;

/// A contract, and what the government pays under it.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Offer {
    /// What the household keeps: 1 is no cover, and 0 the most.
    pub retention: f64,
    /// What the optimal strategy costs, from the capital that was asked about.
    pub cost: f64,
    /// The yearly premium for a unit of capital.
    pub premium_rate: f64,
    /// The capital below which a household is poor, after that premium.
    pub floor: f64,
    /// The optimal threshold.
    pub threshold: f64,
    /// Whether the solve reached its tolerance.
    pub converged: bool,
    /// The least objective, from the same capital.
    pub objective: f64,
    /// The expected discounted years below the floor.
    pub years_poor: f64,
    /// The optimal trigger.
    pub trigger: f64,
    /// The optimal cutoff.
    pub cutoff: f64,
}

impl Offer {
    /// Whether this is better than `other` by more than the relative `tolerance`.
    #[doc(hidden)]
    pub fn beats(&self, other: &Self, tolerance: f64) -> bool {
        other.objective - self.objective > tolerance * self.objective.abs().max(self.cost)
    }
}

/// The result of [`design`].
#[derive(Debug, Clone, PartialEq)]
pub struct Design {
    cover: Cover,
    /// Rising in retention, and ending with 1.
    offers: Vec<Offer>,
    best: Offer,
}

/// Searches all affordable retentions of `cover` for the least objective at `capital`. Any insurance
/// in `scenario` is replaced. [`Cover::Index`] needs a shared event.
pub fn design(
    scenario: &Scenario,
    cover: Cover,
    loading: f64,
    capital: f64,
    options: &Options,
) -> Result<Design, Error> {
    let capital = Error::check_amount("capital", capital)?;
    let contracts =
        Contracts { scenario, cover, loading, capital, options: options.clone().covering(capital) };
    let lowest = contracts.lowest_retention()?;
    let mut offers = contracts.add_offers(Vec::new(), contracts.scan(lowest))?;

    let value = |i: usize| offers[i.min(offers.len() - 1)].objective;
    let mut dips: Vec<usize> = (0..offers.len())
        .filter(|&i| value(i) <= value(i.saturating_sub(1)).min(value(i + 1)))
        .collect();
    dips.sort_by(|&a, &b| value(a).total_cmp(&value(b)));
    dips.truncate(POLISHED);
    let polish = |&i: &usize| {
        let (lo, hi) = (
            offers[i.saturating_sub(1)].retention,
            offers[(i + 1).min(offers.len() - 1)].retention,
        );
        minimum(
            |retention| contracts.offer(retention).map_or(f64::NAN, |offer| offer.objective),
            lo,
            hi,
            RETENTION_ERROR,
        )
    };
    let polished = dips.par_iter().filter_map(polish).map(|(retention, _)| retention).collect();
    offers = contracts.add_offers(offers, polished)?;

    let try_atoms = match cover.kind() {
        CoverKind::None | CoverKind::ExcessOfLoss | CoverKind::TotalLoss => true,
        CoverKind::Proportional | CoverKind::Index => false,
    };
    if try_atoms {
        let laws = scenario.sources().into_iter().map(|source| source.law);
        let mut atoms: Vec<f64> = laws.flat_map(|law| law.atoms()).map(|atom| atom.0).collect();
        atoms.sort_by(f64::total_cmp);
        atoms.dedup();
        let best = cheapest(&offers, options).retention;
        let middle = atoms.partition_point(|&left| left < 1.0 - best);
        let nearby =
            &atoms[middle.saturating_sub(NEARBY_ATOMS)..atoms.len().min(middle + NEARBY_ATOMS)];
        offers = contracts.add_offers(
            offers,
            nearby.iter().map(|left| 1.0 - left).filter(|&u| u > lowest).collect(),
        )?;
    }
    Ok(Design { cover, best: cheapest(&offers, options), offers })
}

/// The least objective. An end of the range wins a tie within the tolerance, no cover first.
fn cheapest(offers: &[Offer], options: &Options) -> Offer {
    let (first, last) = (offers[0], offers[offers.len() - 1]);
    let least = offers
        .iter()
        .fold(last, |best, &offer| if offer.objective < best.objective { offer } else { best });
    [last, first].into_iter().find(|end| !least.beats(end, options.tolerance())).unwrap_or(least)
}

struct Contracts<'a> {
    scenario: &'a Scenario,
    cover: Cover,
    loading: f64,
    capital: f64,
    options: Options,
}

impl Contracts<'_> {
    fn insured(&self, retention: f64) -> Result<Scenario, Error> {
        Ok(self.scenario.clone().with_insurance(Insurance::new(
            self.cover,
            retention,
            self.loading,
        )?))
    }

    /// The premium falls as the retention rises, so under the paper's law the affordable retentions
    /// are an interval. With a growth table there may be gaps: a premium that ends growth in a dip of
    /// the table is refused, and a higher one that ends it for good is not.
    fn lowest_retention(&self) -> Result<f64, Error> {
        let affordable = |retention| match self.insured(retention)?.process() {
            Err(error) if error.is_unaffordable() => Ok(false),
            other => other.map(|_| true).map_err(Error::from),
        };
        if affordable(0.0)? {
            return Ok(0.0);
        }
        let steps =
            if self.scenario.household().growth_table().is_some() { ENTRY_STEPS } else { 1 };
        let step = 1.0 / f64::from(steps);
        let (mut lo, mut hi) = (0.0, step);
        while hi < 1.0 && !affordable(hi)? {
            (lo, hi) = (hi, hi + step);
        }
        while hi - lo > RETENTION_ERROR {
            let middle = 0.5 * (lo + hi);
            *(if affordable(middle)? { &mut hi } else { &mut lo }) = middle;
        }
        // At the very limit nothing is left to invest, and the floor runs off to infinity, or a
        // ceiling comes down to the poverty line.
        Ok(hi + 1e-3 * (1.0 - hi))
    }

    /// The first retentions to try: `lowest`, 1, and some between.
    fn scan(&self, lowest: f64) -> Vec<f64> {
        let (landmarks, highest) = match self.cover.kind() {
            CoverKind::None
            | CoverKind::Proportional
            | CoverKind::ExcessOfLoss
            | CoverKind::TotalLoss => (self.loss_quantiles(), 1.0),
            // The cost has a kink at each index, and above the highest nothing is paid.
            CoverKind::Index => {
                let indices =
                    Vec::from_iter(self.scenario.shared_events().iter().map(SharedEvent::index));
                let highest = indices.iter().copied().fold(lowest, f64::max);
                (indices, highest)
            }
        };
        let others = landmarks.into_iter().chain(NEARLY_ONE.map(|share| share * highest));
        let even = linspace(lowest, highest, EVEN_POINTS);
        even.chain(others.filter(|&u| u > lowest)).chain((highest < 1.0).then_some(1.0)).collect()
    }

    /// Quantiles of the share lost, whatever the source.
    fn loss_quantiles(&self) -> Vec<f64> {
        let sources = self.scenario.sources();
        let total: f64 = sources.iter().map(|source| source.rate).sum();
        let cdf =
            |z| sources.iter().map(|source| source.rate / total * source.law.cdf(z)).sum::<f64>();
        linspace(0.001, 0.999, QUANTILES)
            .filter_map(|p| root(|u| cdf(1.0 - u) - p, 0.0, 1.0, 1e-9))
            .collect()
    }

    fn offer(&self, retention: f64) -> Result<Offer, Error> {
        let process = self.insured(retention)?.process()?;
        let solution = solve(&process, &self.options)?;
        Ok(Offer {
            retention,
            cost: solution.cost(self.capital),
            premium_rate: process.premium_rate(),
            floor: process.floor(),
            threshold: solution.strategy().threshold(),
            converged: solution.accuracy().converged(),
            objective: solution.objective(self.capital),
            years_poor: solution.years_poor(self.capital),
            trigger: solution.strategy().trigger(),
            cutoff: solution.strategy().cutoff(),
        })
    }

    /// Passes over the retentions that are not affordable.
    fn add_offers(
        &self,
        mut offers: Vec<Offer>,
        mut retentions: Vec<f64>,
    ) -> Result<Vec<Offer>, Error> {
        retentions.sort_by(f64::total_cmp);
        retentions.dedup_by(|next, kept| *next - *kept < 1e-8 && *next < 1.0);
        offers.extend(
            retentions
                .par_iter()
                .map(|&retention| self.offer(retention))
                .filter(
                    |offer| !matches!(offer, Err(Error::Model(error)) if error.is_unaffordable()),
                )
                .collect::<Result<Vec<_>, _>>()?,
        );
        offers.sort_by(|a, b| a.retention.total_cmp(&b.retention));
        offers.dedup_by_key(|offer| offer.retention);
        Ok(offers)
    }
}

impl Design {
    /// The cover that was searched.
    pub fn cover(&self) -> Cover {
        self.cover
    }

    /// The contract of least objective.
    pub fn best(&self) -> Offer {
        self.best
    }

    /// The contract with retention 1, which is no cover.
    pub fn uninsured(&self) -> Offer {
        self.offers[self.offers.len() - 1]
    }

    /// Every contract that was tried, rising in retention from the lowest that is affordable.
    pub fn offers(&self) -> &[Offer] {
        &self.offers
    }
}
