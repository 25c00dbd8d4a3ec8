//! The one contract that is best for a whole survey.

use cashfloor_ide_solver::Options;
use cashfloor_model::{Cover, Scenario};

use super::menu::{Menu, Payer, rising};
use super::{Design, Offer, search};
use crate::Error;
use crate::population::{Population, Stratum};

/// Searches the retentions of `cover` that every household can afford for the least total objective.
/// In its offers the cost, the objective and poverty are weighted sums; the premium rate, the
/// floor and the strategy's edges are weighted means. `loading` gives that of each scenario.
pub fn design_uniform(
    population: &Population,
    cover: Cover,
    loading: &(dyn Fn(&Scenario) -> f64 + Sync),
    payer: Payer,
    options: &Options,
) -> Result<Design, Error> {
    let first = population.iter().next().ok_or(Error::NoData("household"))?;
    let first = first.apply(|_, scenario| Ok(scenario))?;
    let survey = |_: Stratum<'_>, scenario: Scenario| {
        let menu = Menu { scenario: &scenario, cover, loading: loading(&scenario), payer };
        let own_law = scenario.sources().iter().zip(first.sources()).any(|(a, b)| a.law != b.law);
        Ok((menu.lowest_retention()?, if own_law { menu.atoms() } else { Vec::new() }))
    };
    let menu = Menu { scenario: &first, cover, loading: loading(&first), payer };
    let (lowest, atoms) =
        population.fold((0.0_f64, menu.atoms()), survey, |all, (lowest, atoms)| {
            all.0 = all.0.max(lowest);
            all.1.extend(atoms);
        })?;
    let offer = |retention, ask| {
        let work = |stratum: Stratum<'_>, scenario: Scenario| {
            let menu = Menu { scenario: &scenario, cover, loading: loading(&scenario), payer };
            let capitals = stratum.members().iter().map(|member| member.capital);
            let quote =
                menu.quote(retention, ask, &capitals.fold(options.clone(), Options::covering))?;
            let offers = stratum.members().iter().map(|it| (quote.at(it.capital), it.weight));
            Ok(offers.fold((Offer::none(), 0.0), |(sum, all), (offer, weight)| {
                (sum.plus(&offer, weight), all + weight)
            }))
        };
        let add = |all: &mut (Offer, f64), (part, weight): (Offer, f64)| {
            *all = (all.0.plus(&part, 1.0), all.1 + weight)
        };
        let (sum, weight) = population.fold((Offer::none(), 0.0), work, add)?;
        Ok(Offer {
            retention,
            premium_rate: sum.premium_rate / weight,
            floor: sum.floor / weight,
            threshold: sum.threshold / weight,
            trigger: sum.trigger / weight,
            cutoff: sum.cutoff / weight,
            mean_poverty: sum.mean_poverty * weight.recip(),
            ..sum
        })
    };
    search(&menu, lowest, &rising(atoms), offer, options)
}

impl Offer {
    fn none() -> Self {
        Self { converged: true, ..Self::default() }
    }

    /// Adds `weight` times each number of `other`.
    fn plus(self, other: &Self, weight: f64) -> Self {
        let sum = |field: fn(&Self) -> f64| field(&self) + weight * field(other);
        Self {
            retention: other.retention,
            cost: sum(|it| it.cost),
            premium_rate: sum(|it| it.premium_rate),
            floor: sum(|it| it.floor),
            threshold: sum(|it| it.threshold),
            converged: self.converged && other.converged,
            objective: sum(|it| it.objective),
            years_poor: sum(|it| it.years_poor),
            trigger: sum(|it| it.trigger),
            cutoff: sum(|it| it.cutoff),
            poverty: sum(|it| it.poverty),
            premium_parts: std::array::from_fn(|i| {
                self.premium_parts[i] + weight * other.premium_parts[i]
            }),
            mean_poverty: self.mean_poverty + other.mean_poverty * weight,
        }
    }
}
