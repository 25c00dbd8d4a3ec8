//! A household's growth, net of its premium.

use super::{Growth, GrowthPiece, Household, Tier};
use crate::{Error, ErrorKind, Insurance};

/// The growth of a `household` that pays `premium_rate` for each unit of capital under `insurance`.
pub(crate) fn net_growth(
    household: &Household,
    insurance: &Insurance,
    premium_rate: f64,
) -> Result<Growth, Error> {
    let saved_share = household.saved_share();
    let (loading, retention) = (insurance.loading(), insurance.retention());
    let rates = household.tiers().iter().map(Tier::income_rate);
    let income_rate = rates.fold(household.income_rate(), f64::min);
    let pieces = match household.growth_table() {
        Some(table) => {
            table.pieces(saved_share * premium_rate, household.poverty_line()).map_err(|misshape| {
                ErrorKind::Stunted { premium_rate, loading, retention, effect: misshape.effect() }
            })
        }
        // Within the premium's own rounding error of income, the floor would be noise.
        None if premium_rate >= income_rate * (1.0 - 1e-12) => {
            Err(ErrorKind::Unaffordable { premium_rate, income_rate, loading, retention })
        }
        None => Ok(from_income(household, saved_share, premium_rate)),
    };
    Ok(Growth { pieces: pieces.map_err(|kind| Error::new("insurance.loading", kind))? })
}

/// The paper's law, g(x) = (1 − a) c (I(x) − p x − b x*), from its zero upwards.
fn from_income(household: &Household, saved_share: f64, premium_rate: f64) -> Vec<GrowthPiece> {
    let line = household.poverty_line();
    let mut pieces = vec![GrowthPiece {
        from: line,
        gain: -saved_share * premium_rate * line,
        slope: saved_share * (household.income_rate() - premium_rate),
    }];
    for tier in household.tiers() {
        let gain = pieces[pieces.len() - 1].at(tier.above());
        if gain <= 0.0 {
            pieces.clear();
        }
        let slope = saved_share * (tier.income_rate() - premium_rate);
        pieces.push(GrowthPiece { from: tier.above(), gain, slope });
    }
    let first = pieces[0];
    pieces[0] = GrowthPiece { from: first.from - first.gain / first.slope, gain: 0.0, ..first };
    pieces
}
