//! What a budget buys when it does not cover everyone.
//!
//! The price of poverty is the budget's Lagrange multiplier: the strategy that is optimal at a price
//! leaves the least poverty of any that costs as little. A survey's cost rises with the price in
//! steps, so the search brackets and bisects.

use cashfloor_ide_solver::Options;
use cashfloor_model::{PovertyMeasure, Scenario};
use cashfloor_numerics::rounded;
use rayon::prelude::*;

use crate::population::{Member, Population, Stratum};
use crate::{Budget, Error, Programme};

/// The frontier has no gap in cost above this share of the whole, unless the cost steps there.
const WIDEST_GAP: f64 = 1.0 / 16.0;
/// A gap in cost that is narrower than this share of the price is taken for a step.
const NARROWEST_STEP: f64 = 1e-3;
/// Below this share of the price that covers the destitute, only 0 is tried: the cost grows with the square
/// of a small price, and would be lost in its own error.
const LEAST_PRICE: f64 = 1e-5;
/// The most times that this price is doubled, in search of one that covers the poor who grow.
const DOUBLINGS: usize = 10;

/// What the optimal strategy at one price does for the households.
#[derive(Debug, Clone, Copy)]
pub struct Funded {
    /// `None` if everyone must be covered.
    pub price: Option<f64>,
    /// The least cutoff of any household's strategy.
    pub cutoff: f64,
    /// The sums over the households, without the floor rule's.
    pub sums: Budget,
}

/// Households, for all of whom one price of poverty is to be chosen.
pub struct Claims<'a> {
    /// The prices in their scenarios are ignored.
    pub population: &'a Population,
    /// Those of every solve.
    pub options: &'a Options,
}

/// Prices from 0 up, and last the programme that covers everyone.
pub struct Frontier {
    points: Vec<Funded>,
    /// From this price up, nobody is left out, or next to nobody.
    covering_price: f64,
    /// No price between 0 and this is tried.
    least_price: f64,
}

impl Claims<'_> {
    /// Prices are tried to this many digits, so that one that is printed gives the same cost again.
    pub const DIGITS: usize = 7;

    /// What `price` does; and the highest price at which it is as cheap to leave out a household that
    /// has nothing, and does not grow, as to follow that strategy.
    fn fund(&self, price: Option<f64>) -> Result<(Funded, f64), Error> {
        let work = |stratum: Stratum<'_>, scenario: Scenario| {
            let process = stratum.process(&scenario.with_poverty_price(price)?)?;
            let mut programme = Programme::alone(&process, self.options)?;
            stratum.members().chunks(Member::BATCH).for_each(|it| programme.add_all(it, |_, _| {}));
            let solution = programme.solution();
            // To leave it out costs price/δ.
            let covering = process.discount_rate() * solution.objective(0.0);
            Ok((solution.strategy().cutoff(), programme.budget(), covering))
        };
        let nobody = Funded { price, cutoff: f64::INFINITY, sums: Budget::default() };
        self.population.fold(
            (nobody, f64::MIN),
            work,
            |(all, highest), (cutoff, sums, covering)| {
                all.cutoff = all.cutoff.min(cutoff);
                all.sums.merge(&sums);
                *highest = highest.max(covering);
            },
        )
    }

    /// Whether some of the poor are cheaper to leave than one who has nothing: they grow, or count for less.
    fn tells_the_poor_apart(&self) -> Result<bool, Error> {
        let work = |_: Stratum<'_>, scenario: Scenario| {
            let process = scenario.process()?;
            let is_flat = scenario.poverty_measure() == PovertyMeasure::Headcount
                && scenario.running_cost_key().is_none();
            Ok(!is_flat || process.growth_law().start() < process.floor())
        };
        self.population.fold(false, work, |any, apart| *any |= apart)
    }

    /// Tries prices until the costs are evenly spread. `watch` is called between rounds.
    pub fn frontier<E: From<Error>>(
        &self,
        watch: impl Fn() -> Result<(), E>,
    ) -> Result<Frontier, E> {
        let (everyone, mut covering_price) = self.fund(None)?;
        let least_price = LEAST_PRICE * covering_price;
        // It takes a higher price to cover those. With a fixed cost or the squared gap no price quite does:
        // just below the floor, it always pays to wait.
        if self.tells_the_poor_apart()? {
            for _ in 0..DOUBLINGS {
                watch()?;
                if self.fund(Some(covering_price))?.0.sums.poverty == 0.0 {
                    break;
                }
                covering_price *= 2.0;
            }
        }
        let mut frontier = Frontier { points: vec![everyone], covering_price, least_price };
        let mut prices = Vec::from_iter((covering_price > 0.0).then_some(0.0));
        while !prices.is_empty() {
            watch()?;
            let funded = prices.par_iter().map(|&price| Ok(self.fund(Some(price))?.0));
            funded
                .collect::<Result<Vec<_>, Error>>()?
                .into_iter()
                .for_each(|it| frontier.insert(it));
            let is_gap = |pair: &&[Funded]| {
                let [low, high] = [pair[0], pair[1]].map(|point| frontier.price(&point));
                pair[1].sums.total_cost - pair[0].sums.total_cost
                    > WIDEST_GAP * everyone.sums.total_cost
                    && high - low > NARROWEST_STEP * high
            };
            let gaps = frontier.points.windows(2).filter(is_gap);
            prices = gaps.filter_map(|pair| frontier.between(&pair[0], &pair[1])).collect();
        }
        Ok(frontier)
    }

    /// The highest price whose cost is at most `budget`, which then joins the `frontier`.
    pub fn afford<E: From<Error>>(
        &self,
        budget: f64,
        frontier: &mut Frontier,
        watch: impl Fn() -> Result<(), E>,
    ) -> Result<Funded, E> {
        let (points, fits) = (&frontier.points, |point: &Funded| point.sums.total_cost <= budget);
        let least = points.iter().map(|point| point.sums.total_cost).fold(f64::INFINITY, f64::min);
        let last = points.iter().rposition(fits).ok_or(Error::Unaffordable { budget, least })?;
        let (mut low, Some(&(mut high))) = (points[last], points.get(last + 1)) else {
            return Ok(points[last]);
        };
        while let Some(price) = frontier.between(&low, &high) {
            watch()?;
            let middle = self.fund(Some(price))?.0;
            *(if fits(&middle) { &mut low } else { &mut high }) = middle;
        }
        frontier.insert(low);
        Ok(low)
    }
}

impl Frontier {
    /// Rising in price.
    pub fn points(&self) -> &[Funded] {
        &self.points
    }

    fn price(&self, point: &Funded) -> f64 {
        point.price.unwrap_or(self.covering_price)
    }

    fn insert(&mut self, point: Funded) {
        let place = self.points.partition_point(|other| self.price(other) < self.price(&point));
        if self.points[place].price != point.price {
            self.points.insert(place, point);
        }
    }

    /// A price halfway between those of two points, if there is room for one.
    fn between(&self, low: &Funded, high: &Funded) -> Option<f64> {
        let (low, high) = (self.price(low), self.price(high));
        let middle = rounded(0.5 * (low + high), Claims::DIGITS);
        (low.max(self.least_price) < middle && middle < high).then_some(middle)
    }
}
