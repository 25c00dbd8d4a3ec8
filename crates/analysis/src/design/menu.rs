//! The contracts that one scenario can have under one cover, and which of them to try.

use cashfloor_ide_solver::internal::PovertyCurve;
use cashfloor_ide_solver::{MeanPoverty, Options, Solution, solve};
use cashfloor_model::internal::CoverKind;
use cashfloor_model::{Cover, Process, Scenario, SharedEvent};
use cashfloor_numerics::{linspace, root};

use crate::Error;

pub(super) const RETENTION_ERROR: f64 = 1e-6;
const EVEN_POINTS: usize = 41;
/// Quantiles of the loss, which matter when losses crowd into a narrow range.
const QUANTILES: usize = 24;
/// Atoms of the law that are tried on each side of the best retention so far.
const NEARBY_ATOMS: usize = 32;
/// The cost jumps where cover ends if losses can be total, so the approach needs points of its own.
const NEARLY_ONE: [f64; 3] = [0.99, 0.999, 1.0 - 1e-6];
/// With a growth table, the lowest retention that it allows is sought in this many equal steps.
const ENTRY_STEPS: u32 = 128;

/// A contract, and what the government pays under it.
#[derive(Debug, Clone, Copy, PartialEq, Default)]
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
    /// The expected discounted total of the scenario's measure of poverty.
    pub poverty: f64,
    /// What the state, the household and income outside the model each pay of the premium in a year.
    #[doc(hidden)]
    pub premium_parts: [f64; 3],
    /// It is 0 except in the best offer and that of no cover.
    #[doc(hidden)]
    pub mean_poverty: MeanPoverty,
}

impl Offer {
    /// Whether this is better than `other` by more than the relative `tolerance`.
    #[doc(hidden)]
    pub fn beats(&self, other: &Self, tolerance: f64) -> bool {
        other.objective - self.objective > tolerance * self.objective.abs().max(self.cost)
    }
}

pub(super) struct Menu<'a> {
    pub(super) scenario: &'a Scenario,
    pub(super) cover: Cover,
    pub(super) loading: f64,
    pub(super) payer: Payer,
}

/// How a household with a growth table pays its part of a premium.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub enum Payer {
    /// As the scenario says, and so perhaps from income that the model does not see.
    #[default]
    AsStated,
    /// All of it out of growth.
    InFull,
}

/// What is wanted of a contract.
#[derive(Clone, Copy)]
pub(super) enum Ask {
    /// What a search needs.
    Objective,
    /// The same, if the state paid this share of the premium.
    Subsidised(f64),
    /// Also the mean poverty.
    Whole,
}

/// A contract, solved for every capital.
pub(super) struct Quote {
    retention: f64,
    process: Process,
    solution: Solution,
    mean_poverty: Option<PovertyCurve>,
}

impl Quote {
    pub(super) fn at(&self, capital: f64) -> Offer {
        let Self { retention, process, solution, mean_poverty } = self;
        // A household with nothing pays no premium until it has been lifted.
        let insured = if capital > 0.0 { capital } else { process.floor() };
        let (state, unseen) = (process.subsidy(insured), process.unseen_premium(insured));
        Offer {
            retention: *retention,
            cost: solution.cost(capital),
            premium_rate: process.premium_rate(),
            floor: process.floor(),
            threshold: solution.strategy().threshold(),
            converged: solution.accuracy().converged()
                && mean_poverty.iter().all(|it| it.converged),
            objective: solution.objective(capital),
            years_poor: solution.years_poor(capital),
            trigger: solution.strategy().trigger(),
            cutoff: solution.strategy().cutoff(),
            poverty: solution.poverty(capital),
            premium_parts: [
                state,
                (process.premium_rate() * insured - state - unseen).max(0.0),
                unseen,
            ],
            mean_poverty: mean_poverty.as_ref().map(|curve| curve.at(capital)).unwrap_or_default(),
        }
    }
}

impl Menu<'_> {
    fn process(&self, retention: f64, ask: Ask) -> Result<Process, cashfloor_model::Error> {
        let mut insurance =
            self.scenario.insurance().replaced(self.cover, retention, self.loading)?;
        if let (Ask::Subsidised(share), Some(up_to)) = (ask, insurance.subsidy_up_to()) {
            insurance = insurance.with_subsidy(share, up_to)?;
        }
        let scenario = self.scenario.clone().with_insurance(insurance);
        match self.payer {
            Payer::AsStated => scenario.process(),
            Payer::InFull => {
                let household = scenario.household().clone().paying_in_full();
                scenario.with_household(household).process()?.paid_in_full()
            }
        }
    }

    /// The premium falls as the retention rises, so under the paper's law the affordable retentions
    /// are an interval. With a growth table there may be gaps: a premium that ends growth in a dip of
    /// the table is refused, and a higher one that ends it for good is not.
    pub(super) fn lowest_retention(&self) -> Result<f64, Error> {
        let affordable = |retention| match self.process(retention, Ask::Objective) {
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
    pub(super) fn scan(&self, lowest: f64) -> Vec<f64> {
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

    /// The retentions at which the objective has a kink or a jump, since a loss of just that size has
    /// a chance of its own.
    pub(super) fn atoms(&self) -> Vec<f64> {
        let laws = self.scenario.sources().into_iter().map(|source| source.law);
        match self.cover.kind() {
            CoverKind::None | CoverKind::ExcessOfLoss | CoverKind::TotalLoss => {
                rising(laws.flat_map(|law| law.atoms()).map(|atom| 1.0 - atom.0).collect())
            }
            CoverKind::Proportional | CoverKind::Index => Vec::new(),
        }
    }

    pub(super) fn quote(
        &self,
        retention: f64,
        ask: Ask,
        options: &Options,
    ) -> Result<Quote, Error> {
        let process = self.process(retention, ask)?;
        let solution = solve(&process, options)?;
        let curve =
            matches!(ask, Ask::Whole).then(|| PovertyCurve::under(&process, solution.strategy()));
        Ok(Quote { retention, mean_poverty: curve.transpose()?, solution, process })
    }
}

/// `retentions` in order, each once.
pub(super) fn rising(mut retentions: Vec<f64>) -> Vec<f64> {
    retentions.sort_by(f64::total_cmp);
    retentions.dedup();
    retentions
}

/// Those of the rising `atoms` that are nearest to `best`, and above `lowest`.
pub(super) fn nearby(atoms: &[f64], best: f64, lowest: f64) -> Vec<f64> {
    let middle = atoms.partition_point(|&atom| atom <= best);
    let near = &atoms[middle.saturating_sub(NEARBY_ATOMS)..atoms.len().min(middle + NEARBY_ATOMS)];
    near.iter().copied().filter(|&atom| atom > lowest).collect()
}

/// `retentions` in order, without those that are as good as equal.
pub(super) fn spaced(retentions: Vec<f64>) -> Vec<f64> {
    let mut retentions = rising(retentions);
    retentions.dedup_by(|next, kept| *next - *kept < 1e-8 && *next < 1.0);
    retentions
}
