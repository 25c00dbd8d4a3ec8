//! Growth as affine pieces, and its exact flow.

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
    pub(super) pieces: Vec<GrowthPiece>,
}

impl Growth {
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
