//! A household's growth, net of its premium.

use super::table::pieces;
use super::{Growth, GrowthPiece, Household, Tier};
use crate::{Error, ErrorKind, Insurance};

/// What a premium takes from the gain in capital: (1 − a)·c·p·(x − σ·min(x, cap)).
#[derive(Debug, Clone, Copy)]
pub struct Drag {
    /// (1 − a)·c·p.
    rate: f64,
    subsidy: f64,
    /// `None` if the state pays nothing.
    cap: Option<f64>,
}

impl Drag {
    pub(crate) fn new(household: &Household, insurance: &Insurance, premium_rate: f64) -> Self {
        let (rate, subsidy) = (household.saved_share() * premium_rate, insurance.subsidy());
        Self { rate, subsidy, cap: insurance.subsidy_up_to().filter(|_| rate * subsidy > 0.0) }
    }

    /// So much a year, at `capital`.
    pub fn at(&self, capital: f64) -> f64 {
        self.rate * (capital - self.cap.map_or(0.0, |cap| self.subsidy * capital.min(cap)))
    }

    /// The `(capital, gain)` of a table, with the points added that this bend needs: one at the cap,
    /// and one beyond it.
    pub fn with_bend(&self, mut points: Vec<(f64, f64)>) -> Vec<(f64, f64)> {
        /// A cap this near a point, relatively, is on it.
        const NEAR: f64 = 1e-9;
        let Some(cap) = self.cap else { return points };
        let is_last = cap >= (1.0 - NEAR) * points[points.len() - 1].0;
        for x in [cap].into_iter().chain(is_last.then_some(2.0 * cap)) {
            if points.iter().all(|point| (point.0 - x).abs() > NEAR * x) {
                let place = points.partition_point(|point| point.0 < x);
                let above = place.min(points.len() - 1);
                let [(lo, low), (hi, high)] = [points[above - 1], points[above]];
                points.insert(place, (x, low + (high - low) * ((x - lo) / (hi - lo))));
            }
        }
        points
    }
}

/// The growth of a `household` that pays `premium_rate` for each unit of capital under `insurance`.
pub(crate) fn net_growth(
    household: &Household,
    insurance: &Insurance,
    premium_rate: f64,
) -> Result<Growth, Error> {
    let drag = Drag::new(household, insurance, premium_rate);
    let (loading, retention) = (insurance.loading(), insurance.retention());
    let rates = household.tiers().iter().map(Tier::income_rate);
    let income_rate = rates.fold(household.income_rate(), f64::min);
    let pieces = match household.growth_table() {
        Some(table) => {
            let net =
                drag.with_bend(table.points()).into_iter().map(|(x, it)| (x, it - drag.at(x)));
            pieces(&Vec::from_iter(net), household.poverty_line()).map_err(|misshape| {
                ErrorKind::Stunted { premium_rate, loading, retention, effect: misshape.effect() }
            })
        }
        // Within the premium's own rounding error of income, the floor would be noise.
        None if premium_rate >= income_rate * (1.0 - 1e-12) => {
            Err(ErrorKind::Unaffordable { premium_rate, income_rate, loading, retention })
        }
        None => Ok(from_income(household, premium_rate, drag)),
    };
    Ok(Growth { pieces: pieces.map_err(|kind| Error::new("insurance.loading", kind))? })
}

/// The paper's law, g(x) = (1 − a) c (I(x) − b x*) less the drag, from its zero upwards.
fn from_income(household: &Household, premium_rate: f64, drag: Drag) -> Vec<GrowthPiece> {
    let (line, tiers) = (household.poverty_line(), household.tiers());
    let slope = |capital: f64| {
        let tier = tiers.iter().rfind(|tier| tier.above() <= capital);
        let subsidy = if drag.cap.is_some_and(|cap| capital < cap) { drag.subsidy } else { 0.0 };
        let income_rate = tier.map_or(household.income_rate(), Tier::income_rate);
        household.saved_share() * (income_rate - premium_rate * (1.0 - subsidy))
    };
    let mut bends =
        Vec::from_iter(tiers.iter().map(Tier::above).chain(drag.cap.filter(|&cap| cap > line)));
    bends.sort_by(f64::total_cmp);
    bends.dedup();
    let mut pieces = vec![GrowthPiece { from: line, gain: -drag.at(line), slope: slope(line) }];
    for from in bends {
        let gain = pieces[pieces.len() - 1].at(from);
        if gain <= 0.0 {
            pieces.clear();
        }
        pieces.push(GrowthPiece { from, gain, slope: slope(from) });
    }
    let first = pieces[0];
    pieces[0] = GrowthPiece { from: first.from - first.gain / first.slope, gain: 0.0, ..first };
    pieces
}
