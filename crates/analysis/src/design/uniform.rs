//! The one contract that is best for a whole survey.

use cashfloor_ide_solver::Options;
use cashfloor_model::{Cover, Scenario};

use super::menu::{Menu, rising};
use super::{Design, Offer, search};
use crate::Error;
use crate::population::{Population, Stratum};

/// Searches the retentions of `cover` that every household can afford for the least total objective.
/// In its offers the cost, the objective and the years poor are weighted sums; the premium rate, the
/// floor and the strategy's edges are weighted means. `loading` gives that of each scenario.
pub fn design_uniform(
    population: &Population,
    cover: Cover,
    loading: &(dyn Fn(&Scenario) -> f64 + Sync),
    options: &Options,
) -> Result<Design, Error> {
    let first = population.iter().next().ok_or(Error::NoData("household"))?;
    let first = first.apply(|_, scenario| Ok(scenario))?;
    let survey = |_: Stratum<'_>, scenario: Scenario| {
        let menu = Menu { scenario: &scenario, cover, loading: loading(&scenario) };
        let own_law = scenario.sources().iter().zip(first.sources()).any(|(a, b)| a.law != b.law);
        Ok((menu.lowest_retention()?, if own_law { menu.atoms() } else { Vec::new() }))
    };
    let menu = Menu { scenario: &first, cover, loading: loading(&first) };
    let (lowest, atoms) =
        population.fold((0.0_f64, menu.atoms()), survey, |all, (lowest, atoms)| {
            all.0 = all.0.max(lowest);
            all.1.extend(atoms);
        })?;
    let offer = |retention| {
        let work = |stratum: Stratum<'_>, scenario: Scenario| {
            let menu = Menu { scenario: &scenario, cover, loading: loading(&scenario) };
            let capitals = stratum.members().iter().map(|member| member.capital);
            let quote =
                menu.quote(retention, &capitals.fold(options.clone(), Options::covering))?;
            let mut sums = Sums::NONE;
            stratum
                .members()
                .iter()
                .for_each(|it| sums.add(&Sums::of(&quote.at(it.capital), it.weight)));
            Ok(sums)
        };
        Ok(population.fold(Sums::NONE, work, |all, part| all.add(&part))?.offer(retention))
    };
    search(&menu, lowest, &rising(atoms), offer, options)
}

/// Weighted sums of the numbers in households' offers.
struct Sums {
    numbers: [f64; 9],
    converged: bool,
}

impl Sums {
    const NONE: Self = Self { numbers: [0.0; 9], converged: true };

    fn of(offer: &Offer, weight: f64) -> Self {
        let &Offer {
            cost,
            objective,
            years_poor,
            premium_rate,
            floor,
            threshold,
            trigger,
            cutoff,
            ..
        } = offer;
        let numbers =
            [1.0, cost, objective, years_poor, premium_rate, floor, threshold, trigger, cutoff];
        Self { numbers: numbers.map(|number| weight * number), converged: offer.converged }
    }

    fn add(&mut self, other: &Self) {
        self.numbers.iter_mut().zip(other.numbers).for_each(|(sum, part)| *sum += part);
        self.converged &= other.converged;
    }

    fn offer(&self, retention: f64) -> Offer {
        let Self { numbers: [weight, cost, objective, years_poor, means @ ..], converged } = *self;
        let [premium_rate, floor, threshold, trigger, cutoff] = means.map(|sum| sum / weight);
        Offer {
            retention,
            cost,
            premium_rate,
            floor,
            threshold,
            converged,
            objective,
            years_poor,
            trigger,
            cutoff,
        }
    }
}
