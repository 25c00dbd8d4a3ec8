//! Bad-year bills, from futures that are stratified by their events in the year.
//!
//! The chance of so many events of each kind is known exactly, so the futures that had them share
//! exactly that chance. With one flood in a hundred years, 99.005% of years are quiet, and the 1-in-100
//! bill is that of a quiet year. Unweighted futures would decide that by a coin.

use std::collections::BTreeMap;

use super::outlook::Reserve;

/// A stratum stands alone if so many futures are expected in it. The others are pooled.
const FEWEST_EXPECTED: f64 = 5.0;
/// It also needs so many in fact, to have a variance.
const FEWEST_SEEN: usize = 2;
/// A quantile's error is read over this many deviations of its level: the usual 95% interval.
const DEVIATIONS: f64 = 2.0;
/// Bills or chances this close, relatively, differ only by rounding.
const ROUNDING: f64 = 1e-9;
/// A quantile is at a jump if, within this share of its chance, the bill steps by this share of the way
/// from the least bill to the mean beyond.
const JUMP: f64 = 0.1;

#[derive(Debug, Clone, Copy, Default)]
struct Stratum {
    chance: f64,
    futures: usize,
}

/// One year's futures, sorted by how many shared events of each kind they had in it.
#[derive(Debug, Clone)]
pub struct EventStrata {
    strata: Vec<Stratum>,
    /// For each future, the number of its stratum.
    members: Vec<u32>,
}

impl EventStrata {
    /// Each future's `counts` are of the events that have these yearly `rates`.
    pub fn new<'a>(rates: &[f64], counts: impl Iterator<Item = &'a [u32]>) -> Self {
        let (mut numbers, mut seen) = (BTreeMap::new(), Vec::new());
        let mut members = Vec::from_iter(counts.map(|counts| {
            let number = *numbers.entry(counts).or_insert_with(|| {
                seen.push(Stratum { chance: poisson(rates, counts), futures: 0 });
                seen.len() - 1
            });
            seen[number].futures += 1;
            number as u32
        }));
        let count = members.len() as f64;
        let mut likeliest = Vec::from_iter(0..seen.len());
        likeliest.sort_by(|&a, &b| seen[b].chance.total_cmp(&seen[a].chance));

        // The pool comes first. It holds all that is left, and must be fit to stand alone too.
        let mut strata = vec![Stratum { chance: 1.0, futures: members.len() }];
        let mut places = vec![0; seen.len()];
        let is_fit =
            |it: Stratum| it.chance * count >= FEWEST_EXPECTED && it.futures >= FEWEST_SEEN;
        for number in likeliest {
            let (own, pool) = (seen[number], strata[0]);
            let rest =
                Stratum { chance: pool.chance - own.chance, futures: pool.futures - own.futures };
            if is_fit(own) && is_fit(rest) {
                (strata[0], places[number]) = (rest, strata.len() as u32);
                strata.push(own);
            }
        }
        members.iter_mut().for_each(|member| *member = places[*member as usize]);
        Self { strata, members }
    }

    /// The chance that each future stands for. They add up to 1.
    pub fn weights(&self) -> impl Iterator<Item = f64> + Clone {
        let strata = self.members.iter().map(|&member| self.strata[member as usize]);
        strata.map(|stratum| stratum.chance / stratum.futures as f64)
    }

    /// The quantile of the futures' `bills` for each return period.
    pub fn reserves(&self, bills: &[f64], return_periods: &[f64]) -> Vec<Reserve> {
        let bills = bills.iter().zip(&self.members).zip(self.weights());
        let mut draws = Vec::from_iter(bills.map(|((bill, &stratum), weight)| Draw {
            bill: bill.max(0.0),
            stratum: stratum as usize,
            chance: weight,
        }));
        draws.sort_unstable_by(|a, b| b.bill.total_cmp(&a.bill));
        for i in 1..draws.len() {
            draws[i].chance += draws[i - 1].chance;
        }
        return_periods.iter().map(|&period| self.reserve(&draws, period)).collect()
    }

    /// The `draws` fall.
    fn reserve(&self, draws: &[Draw], return_period: f64) -> Reserve {
        // The least bill that is exceeded with no more than a chance.
        let rank = |chance: f64| {
            let worse = draws.partition_point(|draw| draw.chance <= chance * (1.0 + ROUNDING));
            worse.min(draws.len() - 1)
        };
        let chance = 1.0 / return_period;
        let (transfers, tie) = (draws[rank(chance)].bill, ROUNDING * draws[0].bill);
        let above = |level: f64| &draws[..draws.partition_point(|draw| draw.bill > level)];

        // Woodruff's interval (1952): the bills at the chances that sampling leaves in doubt. At a jump it
        // lies all to one side, so the error is that of its longer side.
        let (worse, as_bad) = (above(transfers + tie), above(transfers - tie));
        let mut doubts = [worse, as_bad].map(|draws| DEVIATIONS * self.mean(draws, |_| 1.0).1);
        // A lone bill may be its stratum's last, and then shows no doubt on that side.
        if as_bad.len() <= worse.len() + 1 {
            doubts = [doubts[0].max(doubts[1]); 2];
        }
        let [high, low] = [-doubts[0], doubts[1]].map(|shift| draws[rank(chance + shift)].bill);
        let reach = (high - transfers).max(transfers - low);

        let (excess, excess_error) = self.mean(above(transfers + tie), |bill| bill - transfers);
        let mean_beyond = transfers + return_period * excess;
        let (pool, least) = (self.strata[0], draws[draws.len() - 1].bill);
        // The pool's worst years, such as those with two floods, may not have been drawn. So its error
        // allows for one future more that is off by the whole range. `cargo xtask bad-years` checks this.
        let unseen = pool.chance / pool.futures as f64 * (draws[0].bill - least);
        let step = tie.max(JUMP * (mean_beyond - least));
        let near = &draws[rank((1.0 - JUMP) * chance)..=rank((1.0 + JUMP) * chance)];
        Reserve {
            return_period,
            transfers,
            standard_error: if reach > tie { reach / DEVIATIONS } else { 0.0 },
            mean_beyond,
            mean_beyond_standard_error: return_period * excess_error.hypot(unseen),
            at_jump: near.windows(2).any(|pair| pair[0].bill - pair[1].bill > step),
        }
    }

    /// The mean of what is `value` for the bills of `draws` and 0 for the rest, with its standard error.
    fn mean(&self, draws: &[Draw], value: impl Fn(f64) -> f64) -> (f64, f64) {
        let mut sums = vec![(0.0, 0.0); self.strata.len()];
        for draw in draws {
            let (value, (sum, squares)) = (value(draw.bill), &mut sums[draw.stratum]);
            (*sum, *squares) = (*sum + value, *squares + value * value);
        }
        let (mut mean, mut variance) = (0.0, 0.0);
        for (stratum, (sum, squares)) in self.strata.iter().zip(sums) {
            let count = stratum.futures as f64;
            let spread = (squares - sum * sum / count).max(0.0) / (count - 1.0).max(1.0);
            mean += stratum.chance * sum / count;
            variance += stratum.chance.powi(2) * spread / count;
        }
        (mean, variance.sqrt())
    }
}

struct Draw {
    bill: f64,
    stratum: usize,
    /// That of this draw and all the worse ones.
    chance: f64,
}

/// The chance of these `counts` of independent events within a year.
fn poisson(rates: &[f64], counts: &[u32]) -> f64 {
    let ln_chance = |(&rate, &count): (&f64, &u32)| {
        (1..=count).fold(-rate, |sum, k| sum + (rate / f64::from(k)).ln())
    };
    rates.iter().zip(counts).map(ln_chance).sum::<f64>().exp()
}

#[cfg(test)]
mod tests {
    use approx::assert_relative_eq;

    use super::*;

    #[test]
    fn uniform_bills_have_the_binomial_standard_error_and_no_jump() {
        let bills = Vec::from_iter((1..=10_000).map(|i| f64::from(i) / 1e4));
        let strata = EventStrata::new(&[], bills.iter().map(|_| &[][..]));
        let found = strata.reserves(&bills, &[10.0])[0];
        assert_eq!((found.transfers, found.at_jump), (0.9, false));
        assert_relative_eq!(found.standard_error, f64::sqrt(0.9 * 0.1 / 1e4), max_relative = 0.02);
        assert_relative_eq!(found.mean_beyond, 0.95, max_relative = 1e-3);
        // (U − 0.9)⁺ has the mean 0.1²/2, and the mean square 0.1³/3. One future weighs 1e-4.
        let error = 10.0 * f64::sqrt((1e-3 / 3.0 - 25e-6) / 1e4).hypot(1e-4);
        assert_relative_eq!(found.mean_beyond_standard_error, error, max_relative = 0.01);
    }

    #[test]
    fn a_rare_event_has_its_own_chance_however_often_it_was_drawn() {
        for (rate, drawn, bill) in [(0.01, 130, 0.0), (0.0101, 70, 1.0)] {
            let counts = Vec::from_iter((0..10_000).map(|future| u32::from(future < drawn)));
            let bills = Vec::from_iter(counts.iter().map(|&count| f64::from(count)));
            let found = EventStrata::new(&[rate], counts.chunks(1)).reserves(&bills, &[100.0])[0];
            assert_eq!((found.transfers, found.standard_error, found.at_jump), (bill, 0.0, true));
        }
    }
}
