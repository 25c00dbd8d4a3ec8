//! Each household's own best contract, for households that share a scenario.
//!
//! One solve prices a retention at every capital. So the minima are polished by halving, and not by
//! Brent's method as for one household: households with much the same best retention then ask for
//! the very same ones, and share the solves.

use std::collections::BTreeMap;

use cashfloor_ide_solver::Options;
use cashfloor_model::{Cover, Scenario};
use rayon::prelude::*;

use super::menu::{Ask, Menu, Payer, nearby, rising, spaced};
use super::{Offer, RETENTION_ERROR, affordable, cheapest, dips, merge};
use crate::Error;
use crate::population::Stratum;

/// Capitals that are searched together. Each holds about 10 kB of offers.
const BLOCK: usize = 512;
/// Enough to take the scan's widest step down to [`RETENTION_ERROR`].
const HALVINGS: usize = 20;
/// A minimum is flat, and left alone, when its neighbours are within this share of the tolerance.
const FLAT: f64 = 1e-3;

/// One household's best contract.
#[derive(Debug, Clone, Copy)]
pub struct Tailored {
    /// [`Cover::None`] if it is best without.
    pub cover: Cover,
    /// The contract.
    pub best: Offer,
    /// What the government pays if the household has no cover.
    pub uninsured_cost: f64,
}

/// The best contract of any of `covers` for each member of `stratum`, in their order.
pub fn tailor(
    stratum: Stratum<'_>,
    scenario: &Scenario,
    covers: &[Cover],
    loading: f64,
    payer: Payer,
    options: &Options,
) -> Result<Vec<Tailored>, Error> {
    let capitals = rising(stratum.members().iter().map(|member| member.capital.abs()).collect());
    let block = |capitals: &[f64]| {
        let options = &options.clone().covering(capitals[capitals.len() - 1]);
        let mut winners = Vec::new();
        for &cover in covers {
            let found = best_of(&Menu { scenario, cover, loading, payer }, capitals, options)?;
            // Covers coincide at either end, where the first is named.
            for (winner, other) in winners.iter_mut().zip(&found) {
                let Tailored { best, .. } = *winner;
                if other.best.beats(&best, options.tolerance()) {
                    *winner = *other;
                }
            }
            winners.extend(found.into_iter().skip(winners.len()));
        }
        Ok(winners)
    };
    let blocks: Vec<Result<_, Error>> = capitals.par_chunks(BLOCK).map(block).collect();
    let winners = blocks.into_iter().collect::<Result<Vec<_>, _>>()?.concat();
    let place = |capital: f64| capitals.partition_point(|&other| other < capital);
    Ok(stratum.members().iter().map(|member| winners[place(member.capital)]).collect())
}

fn best_of(menu: &Menu<'_>, capitals: &[f64], options: &Options) -> Result<Vec<Tailored>, Error> {
    let (lowest, atoms) = (menu.lowest_retention()?, menu.atoms());
    let mut offers = vec![Vec::new(); capitals.len()];
    // Adds the retentions that each household asks for, given its offers so far.
    let mut probe = |wanted: &dyn Fn(&[Offer]) -> Vec<f64>| {
        let mut askers = BTreeMap::<u64, Vec<usize>>::new();
        for (household, offers) in offers.iter().enumerate() {
            for retention in wanted(offers) {
                askers.entry(retention.to_bits()).or_default().push(household);
            }
        }
        let priced = affordable(&Vec::from_iter(askers), |(retention, households)| {
            let quote = menu.quote(f64::from_bits(*retention), Ask::Objective, options)?;
            Ok(Vec::from_iter(households.iter().map(|&i| (i, quote.at(capitals[i])))))
        })?;
        priced.iter().flatten().for_each(|&(household, offer)| offers[household].push(offer));
        offers.iter_mut().for_each(|offers| merge(offers, []));
        Ok::<bool, Error>(!priced.is_empty())
    };
    let scan = spaced(menu.scan(lowest));
    probe(&|_| scan.clone())?;
    for _ in 0..HALVINGS {
        if !probe(&|offers| midpoints(offers, options))? {
            break;
        }
    }
    probe(&|offers| nearby(&atoms, cheapest(offers, options).retention, lowest))?;
    let choice = |offers: &Vec<Offer>| {
        let (best, uninsured) = (cheapest(offers, options), offers[offers.len() - 1]);
        let cover = if best.retention < 1.0 { menu.cover } else { Cover::None };
        Tailored { cover, best, uninsured_cost: uninsured.cost }
    };
    Ok(offers.iter().map(choice).collect())
}

/// The retentions halfway between each minimum that is not yet resolved and its neighbours.
fn midpoints(offers: &[Offer], options: &Options) -> Vec<f64> {
    let is_sloped = |[lo, dip, hi]: &[Offer; 3]| {
        [lo, hi].into_iter().any(|side| dip.beats(side, FLAT * options.tolerance()))
    };
    let sides = dips(offers)
        .into_iter()
        .filter(is_sloped)
        .flat_map(|[lo, dip, hi]| [(lo.retention, dip.retention), (dip.retention, hi.retention)]);
    sides.filter(|(lo, hi)| hi - lo > RETENTION_ERROR).map(|(lo, hi)| 0.5 * (lo + hi)).collect()
}
