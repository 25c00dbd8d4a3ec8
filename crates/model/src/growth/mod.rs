//! How capital grows between losses.

mod household;

pub use household::{Household, Tier};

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
    fn at(self, capital: f64) -> f64 {
        self.gain + self.slope * (capital - self.from)
    }
}

/// g(x), the capital gained a year, net of any premium: dX = g(X) dt between losses.
///
/// It is 0 below its first piece, and piecewise linear from there. The solvers and the simulator know
/// growth only through this type.
#[derive(Debug, Clone)]
pub struct Growth {
    /// Rising; never empty.
    pieces: Vec<GrowthPiece>,
    saved_share: f64,
}

impl Growth {
    /// The paper's law, g(x) = (1 − a) c (I(x) − p x − b x*), from its zero upwards. The premium rate
    /// p must be below every income rate.
    pub(crate) fn from_income(household: &Household, premium_rate: f64) -> Self {
        let saved_share = (1.0 - household.consumption_rate()) * household.investment_rate();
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
        Self { pieces, saved_share }
    }

    /// The affine pieces, rising; never empty.
    pub fn pieces(&self) -> &[GrowthPiece] {
        &self.pieces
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

    /// The exact flow: what `capital` has become after so many `years` without a loss.
    pub fn flow(&self, mut capital: f64, mut years: f64) -> f64 {
        let passed = self.pieces.partition_point(|piece| piece.from <= capital);
        let Some(first) = passed.checked_sub(1) else { return capital };
        for (i, piece) in self.pieces.iter().enumerate().skip(first) {
            // Within a piece, g itself grows at the rate of its slope.
            let gain = piece.at(capital);
            let end = self.pieces.get(i + 1).map_or(f64::INFINITY, |next| next.from);
            let needed = (piece.slope * (end - capital) / gain).ln_1p() / piece.slope;
            if years <= needed {
                return capital + gain * (piece.slope * years).exp_m1() / piece.slope;
            }
            (capital, years) = (end, years - needed);
        }
        capital
    }
}
