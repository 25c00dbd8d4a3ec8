//! How capital grows between losses.

mod household;
mod table;

pub use household::{Household, Tier};
pub use table::GrowthTable;

use crate::{Error, ErrorKind, Insurance};

/// A stretch of capital over which growth is affine: g(x) = `gain` + `slope`·(x − `from`).
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct GrowthPiece {
    /// Where it starts. It ends where the next one starts.
    pub from: f64,
    /// g there.
    pub gain: f64,
    /// The slope of g.
    pub slope: f64,
}

impl GrowthPiece {
    /// g at `capital`, by this piece's law.
    #[inline]
    pub fn at(self, capital: f64) -> f64 {
        self.gain + self.slope * (capital - self.from)
    }

    /// What capital gains in so many `years`, for each unit of g at their start. g itself grows at the
    /// rate of its slope.
    #[inline]
    pub fn spread(self, years: f64) -> f64 {
        if self.slope == 0.0 { years } else { (self.slope * years).exp_m1() / self.slope }
    }

    /// The years from `capital` to `end`; ∞ if `end` is never reached.
    fn years_to(self, capital: f64, end: f64) -> f64 {
        let steady = (end - capital) / self.at(capital);
        let years =
            if self.slope == 0.0 { steady } else { (self.slope * steady).ln_1p() / self.slope };
        if years >= 0.0 { years } else { f64::INFINITY }
    }
}

/// g(x), the capital gained a year, net of any premium: dX = g(X) dt between losses.
///
/// It is 0 below its first piece, and piecewise linear from there: positive, up to any ceiling, and
/// negative above that. The solvers and the simulator know growth only through this type.
#[derive(Debug, Clone)]
pub struct Growth {
    /// Rising; never empty.
    pieces: Vec<GrowthPiece>,
    saved_share: f64,
}

impl Growth {
    /// The growth of a `household` that pays `premium_rate` for each unit of capital under `insurance`.
    pub(crate) fn new(
        household: &Household,
        insurance: &Insurance,
        premium_rate: f64,
    ) -> Result<Self, Error> {
        let saved_share = household.saved_share();
        let (loading, retention) = (insurance.loading(), insurance.retention());
        let rates = household.tiers().iter().map(Tier::income_rate);
        let income_rate = rates.fold(household.income_rate(), f64::min);
        let pieces = match household.growth_table() {
            Some(table) => table
                .pieces(saved_share * premium_rate, household.poverty_line())
                .map_err(|misshape| ErrorKind::Stunted {
                    premium_rate,
                    loading,
                    retention,
                    effect: misshape.effect(),
                }),
            // Within the premium's own rounding error of income, the floor would be noise.
            None if premium_rate >= income_rate * (1.0 - 1e-12) => {
                Err(ErrorKind::Unaffordable { premium_rate, income_rate, loading, retention })
            }
            None => Ok(Self::from_income(household, saved_share, premium_rate)),
        };
        Ok(Self {
            pieces: pieces.map_err(|kind| Error::new("insurance.loading", kind))?,
            saved_share,
        })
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

    /// The affine pieces, rising; never empty.
    pub fn pieces(&self) -> &[GrowthPiece] {
        &self.pieces
    }

    /// The capital below which nothing grows. It may be 0.
    pub fn start(&self) -> f64 {
        self.pieces[0].from
    }

    /// The capital above which g is negative, if there is one. A piece starts there.
    pub fn ceiling(&self) -> Option<f64> {
        self.pieces[1..].iter().find(|piece| piece.gain <= 0.0).map(|piece| piece.from)
    }

    /// The slope of g just above `capital`.
    pub fn slope(&self, capital: f64) -> f64 {
        self.pieces.iter().rfind(|piece| piece.from <= capital).map_or(0.0, |piece| piece.slope)
    }

    /// (1 − a) c: the growth that is lost for each unit of premium.
    pub fn saved_share(&self) -> f64 {
        self.saved_share
    }

    /// g(x).
    pub fn at(&self, capital: f64) -> f64 {
        let piece = self.pieces.iter().rfind(|piece| piece.from <= capital);
        piece.map_or(0.0, |piece| piece.at(capital))
    }

    /// The years that it takes to grow from `capital` to a higher `level`; ∞ if that is never reached.
    pub fn years_to_reach(&self, capital: f64, level: f64) -> f64 {
        if self.at(capital) <= 0.0 {
            return f64::INFINITY;
        }
        let ends = self.pieces[1..].iter().map(|next| next.from).chain([level]);
        let stretches = self
            .pieces
            .iter()
            .zip(ends)
            .map(|(piece, end)| (piece, piece.from.max(capital), end.min(level)));
        stretches
            .filter(|(_, from, to)| from < to)
            .map(|(piece, from, to)| piece.years_to(from, to))
            .sum()
    }

    /// The exact flow: what `capital` has become after so many `years` without a loss.
    pub fn flow(&self, mut capital: f64, mut years: f64) -> f64 {
        if self.at(capital) == 0.0 {
            return capital;
        }
        let is_rising = self.at(capital) > 0.0;
        let mut index = self.pieces.partition_point(|piece| piece.from <= capital) - 1;
        loop {
            let piece = self.pieces[index];
            let within = capital + piece.at(capital) * piece.spread(years);
            // The piece at whose start this one is left. A ceiling is approached, but never reached.
            let exit =
                self.pieces.get(index + usize::from(is_rising)).filter(|exit| exit.gain != 0.0);
            let Some(exit) = exit.filter(|exit| (within > exit.from) == is_rising) else {
                return within;
            };
            (capital, years) = (exit.from, (years - piece.years_to(capital, exit.from)).max(0.0));
            index = if is_rising { index + 1 } else { index - 1 };
        }
    }
}
