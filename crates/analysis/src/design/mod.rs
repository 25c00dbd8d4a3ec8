//! The retention at which a cover costs the government least or, with a price of poverty or a
//! credit for consumption, has the least objective.
//!
//! The objective is not convex in the retention, jumps at a law's atoms under total-loss cover, and is
//! often least at an end. So the whole affordable range is scanned before any minimum is polished.

mod menu;
mod tailored;
mod uniform;

use cashfloor_ide_solver::Options;
use cashfloor_model::{Cover, Scenario};
use cashfloor_numerics::minimum;
use rayon::prelude::*;

use self::menu::{Ask, Menu, RETENTION_ERROR, nearby, spaced};
pub use self::menu::{Offer, Payer};
pub use self::tailored::{Tailored, tailor};
pub use self::uniform::design_uniform;
use crate::Error;

/// How many of the scan's local minima are polished.
const POLISHED: usize = 3;
/// The break-even subsidy is sought in so many equal steps from 1 down, and then to within this.
const SUBSIDY_STEPS: u32 = 10;
const SUBSIDY_ERROR: f64 = 1e-5;

/// The result of [`design`].
#[derive(Debug, Clone, PartialEq)]
pub struct Design {
    cover: Cover,
    /// Rising in retention, and ending with 1.
    offers: Vec<Offer>,
    best: Offer,
    break_even_subsidy: Option<f64>,
}

/// Searches all affordable retentions of `cover` for the least objective at `capital`. Any contract
/// in `scenario` is replaced, and its subsidy is kept. [`Cover::Index`] needs a shared event.
pub fn design(
    scenario: &Scenario,
    cover: Cover,
    loading: f64,
    capital: f64,
    options: &Options,
) -> Result<Design, Error> {
    design_for(Payer::AsStated, scenario, cover, loading, capital, options)
}

/// [`design`], for either kind of `payer`.
pub fn design_for(
    payer: Payer,
    scenario: &Scenario,
    cover: Cover,
    loading: f64,
    capital: f64,
    options: &Options,
) -> Result<Design, Error> {
    let capital = Error::check_amount("capital", capital)?;
    let (menu, options) =
        (Menu { scenario, cover, loading, payer }, &options.clone().covering(capital));
    let offer = |retention, ask| Ok(menu.quote(retention, ask, options)?.at(capital));
    search(&menu, menu.lowest_retention()?, &menu.atoms(), offer, options)
}

/// The retention from `lowest` up whose `offer` has the least objective.
fn search(
    menu: &Menu<'_>,
    lowest: f64,
    atoms: &[f64],
    offer: impl Fn(f64, Ask) -> Result<Offer, Error> + Sync,
    options: &Options,
) -> Result<Design, Error> {
    let mut offers = Vec::new();
    let add = |offers: &mut Vec<Offer>, retentions| {
        merge(
            offers,
            affordable(&spaced(retentions), |&retention| offer(retention, Ask::Objective))?,
        );
        Ok::<(), Error>(())
    };
    add(&mut offers, menu.scan(lowest))?;
    let polish = |&[lo, _, hi]: &[Offer; 3]| {
        let objective =
            |retention| offer(retention, Ask::Objective).map_or(f64::NAN, |offer| offer.objective);
        Some(minimum(objective, lo.retention, hi.retention, RETENTION_ERROR)?.0)
    };
    let polished = dips(&offers).par_iter().filter_map(polish).collect();
    add(&mut offers, polished)?;
    let near = nearby(atoms, cheapest(&offers, options).retention, lowest);
    add(&mut offers, near)?;
    let (mut best, last) = (cheapest(&offers, options), offers.len() - 1);
    if menu.scenario.allows_poverty() {
        (best, offers[last]) =
            (offer(best.retention, Ask::Whole)?, offer(offers[last].retention, Ask::Whole)?);
    }
    let break_even_subsidy = match menu.scenario.insurance().subsidy_up_to() {
        Some(_) if best.premium_rate > 0.0 => {
            largest_share(|share| match offer(best.retention, Ask::Subsidised(share)) {
                Err(error) if error.is_unaffordable() => Ok(false),
                found => Ok(!offers[last].beats(&found?, options.tolerance())),
            })?
        }
        _ => None,
    };
    Ok(Design { cover: menu.cover, best, offers, break_even_subsidy })
}

/// The largest share from 0 to 1 that `will_do`. A subsidy costs money, but it also lowers the floor and
/// makes a premium bearable, so a smaller share need not do.
fn largest_share(will_do: impl Fn(f64) -> Result<bool, Error>) -> Result<Option<f64>, Error> {
    let mut high = 1.0;
    for step in (0..=SUBSIDY_STEPS).rev() {
        let mut low = f64::from(step) / f64::from(SUBSIDY_STEPS);
        if will_do(low)? {
            while high - low > SUBSIDY_ERROR {
                let middle = low.midpoint(high);
                *(if will_do(middle)? { &mut low } else { &mut high }) = middle;
            }
            return Ok(Some(low));
        }
        high = low;
    }
    Ok(None)
}

/// Prices `contracts` in parallel, and passes over those that are not affordable.
fn affordable<C: Sync, T: Send>(
    contracts: &[C],
    price: impl Fn(&C) -> Result<T, Error> + Sync + Send,
) -> Result<Vec<T>, Error> {
    let priced: Vec<_> = contracts.par_iter().map(price).collect();
    priced.into_iter().filter(|it| !it.as_ref().is_err_and(Error::is_unaffordable)).collect()
}

/// Keeps `offers` rising in retention.
fn merge(offers: &mut Vec<Offer>, more: impl IntoIterator<Item = Offer>) {
    offers.extend(more);
    offers.sort_by(|a, b| a.retention.total_cmp(&b.retention));
    offers.dedup_by_key(|offer| offer.retention);
}

/// The lowest local minima, each between its neighbours. An end is its own outer neighbour.
fn dips(offers: &[Offer]) -> Vec<[Offer; 3]> {
    let around = |i: usize| [i.saturating_sub(1), i, (i + 1).min(offers.len() - 1)];
    let is_dip = |&[lo, i, hi]: &[usize; 3]| {
        offers[i].objective <= offers[lo].objective.min(offers[hi].objective)
    };
    let mut dips = Vec::from_iter((0..offers.len()).map(around).filter(is_dip));
    dips.sort_by(|a, b| offers[a[1]].objective.total_cmp(&offers[b[1]].objective));
    dips.into_iter().take(POLISHED).map(|dip| dip.map(|i| offers[i])).collect()
}

/// The least objective. An end of the range wins a tie within the tolerance, no cover first.
fn cheapest(offers: &[Offer], options: &Options) -> Offer {
    let (first, last) = (offers[0], offers[offers.len() - 1]);
    let least = offers
        .iter()
        .fold(last, |best, &offer| if offer.objective < best.objective { offer } else { best });
    [last, first].into_iter().find(|end| !least.beats(end, options.tolerance())).unwrap_or(least)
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

    /// The largest share of the best contract's premium that the state could pay, and do no worse than
    /// with no cover. `None` if no share does, if the best is no cover, or without `subsidy_up_to`.
    pub fn break_even_subsidy(&self) -> Option<f64> {
        self.break_even_subsidy
    }

    /// Every contract that was tried, rising in retention from the lowest that is affordable.
    pub fn offers(&self) -> &[Offer] {
        &self.offers
    }
}
