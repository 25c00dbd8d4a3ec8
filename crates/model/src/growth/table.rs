//! Growth as the user states it: the capital gained a year, at some levels of capital.

use cashfloor_numerics::rounded;

use super::{Growth, GrowthPiece};
use crate::Error;
use crate::limits::{self, GAIN, MONEY, STEEPEST, at_most};

/// Neighbouring points must differ by this share of their capital, or their slope would be noise.
const CLOSEST: f64 = 1e-9;

/// The capital that a household gains in a year, before losses and any premium. It is linear between
/// the table's points, and keeps its last slope beyond them.
///
/// Nothing grows up to the first capital at which the gain is positive. After that the gain may turn
/// negative once and for good, at a *ceiling*, where capital settles.
///
/// ```
/// use cashfloor_model::{GrowthTable, Scenario};
///
/// let herds = GrowthTable::new(vec![0.0, 3.0, 10.0, 40.0], vec![0.0, 1.9, 2.2, 2.9])?;
/// let process = Scenario::builder().poverty_line(10.0).growth(herds).build()?.process()?;
/// assert_eq!((process.floor(), process.growth(3.0)), (10.0, 1.9));
/// # Ok::<(), cashfloor_model::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
pub struct GrowthTable {
    capital: Vec<f64>,
    gain: Vec<f64>,
}

/// Why some gains are no pattern that the solvers take.
#[derive(Debug, Clone, Copy)]
pub(super) enum Misshape {
    NeverGrows,
    /// Growth ends at this ceiling, which is not above the poverty line.
    LowCeiling(f64),
    /// Growth ends at the `ceiling`, but is not negative at this `point`, or beyond the last one.
    Resumes {
        ceiling: f64,
        point: Option<usize>,
    },
}

impl GrowthTable {
    /// `capital` must rise from 0, with 2 to 64 points, and a `gain` for each. The pattern is checked
    /// when a [`Household`](crate::Household) takes the table.
    pub fn new(capital: Vec<f64>, gain: Vec<f64>) -> Result<Self, Error> {
        let count = capital.len();
        at_most("capital", "points", count, limits::GROWTH_POINTS)?;
        at_most("gain", "points", gain.len(), limits::GROWTH_POINTS)?;
        if count < 2 {
            return Err(Error::invalid("capital", format!("{capital:?}"), "at least two points"));
        }
        if gain.len() != count {
            let allowed = format!("a list of {count}, with one gain for each capital");
            return Err(Error::invalid("gain", format!("a list of {}", gain.len()), allowed));
        }
        if capital[0] != 0.0 {
            return Err(Error::invalid("capital[0]", capital[0], "0, where the table starts"));
        }
        for i in 0..count {
            let key = format!("gain[{i}]");
            if GAIN.check_or_zero(&key, gain[i].abs()).is_err() {
                return Err(GAIN.refusal(&key, gain[i]));
            }
            let Some(before) = i.checked_sub(1) else { continue };
            let width = MONEY.check(&format!("capital[{i}]"), capital[i])? - capital[before];
            if width <= CLOSEST * capital[i] {
                let allowed = format!("above the capital before it, {}", capital[before]);
                return Err(Error::invalid(&format!("capital[{i}]"), capital[i], allowed));
            }
            if (gain[i] - gain[before]).abs() > STEEPEST * width {
                let allowed = format!(
                    "nearer to the gain before it, {}: no slope may be steeper than {STEEPEST:e}",
                    gain[before]
                );
                return Err(Error::invalid(&key, gain[i], allowed));
            }
        }
        Ok(Self { capital, gain })
    }

    /// The capital at each point, rising from 0.
    pub fn capital(&self) -> &[f64] {
        &self.capital
    }

    /// The gain a year at each point.
    pub fn gain(&self) -> &[f64] {
        &self.gain
    }

    /// Growth by this table, for a household with this poverty `line` that pays no premium.
    #[doc(hidden)]
    pub fn growth(&self, line: f64) -> Result<Growth, Error> {
        match pieces(&self.points(), line) {
            Ok(pieces) => Ok(Growth { pieces }),
            Err(misshape) => Err(self.refusal(misshape, line)),
        }
    }

    /// Each point as `(capital, gain)`.
    pub(super) fn points(&self) -> Vec<(f64, f64)> {
        self.capital.iter().copied().zip(self.gain.iter().copied()).collect()
    }

    /// Refuses a pattern that the solvers do not take, naming the point at fault.
    pub(super) fn check_pattern(&self, line: f64) -> Result<(), Error> {
        if self.gain[0] > STEEPEST * line {
            let allowed = format!("at most {STEEPEST:e} times the poverty line");
            return Err(Error::invalid("gain[0]", self.gain[0], allowed));
        }
        self.growth(line).map(drop)
    }

    fn refusal(&self, misshape: Misshape, line: f64) -> Error {
        let last = self.gain.len() - 1;
        let (point, allowed) = match misshape {
            Misshape::NeverGrows => {
                return Error::invalid(
                    "gain",
                    "a table in which nothing grows",
                    "positive somewhere",
                );
            }
            Misshape::LowCeiling(ceiling) => (
                self.capital.partition_point(|&capital| capital < ceiling).min(last),
                format!(
                    "higher: growth ends at capital {}, but a ceiling must lie above the poverty \
                     line, {line}",
                    rounded(ceiling, 6)
                ),
            ),
            Misshape::Resumes { ceiling, point } => (
                point.unwrap_or(last),
                format!(
                    "{}: growth ends at a ceiling, capital {}, and must stay negative above it",
                    point.map_or(
                        "no higher than the gain before it, as its slope goes on",
                        |_| "negative"
                    ),
                    rounded(ceiling, 6)
                ),
            ),
        };
        Error::invalid(&format!("gain[{point}]"), self.gain[point], allowed)
    }
}

/// The pieces of g through `points`. The first starts where growth does, and one starts at the
/// ceiling, if there is one.
pub(super) fn pieces(points: &[(f64, f64)], line: f64) -> Result<Vec<GrowthPiece>, Misshape> {
    /// A ceiling that only the rounding error of a slope puts further out than this is none.
    const FARTHEST: f64 = 1e60;
    let net = |i: usize| points[i].1;
    let last = points.len() - 1;
    let (mut pieces, mut ceiling) = (Vec::new(), None);
    for i in 0..last {
        let ((from, gain), end) = (points[i], points[i + 1].0);
        let mut slope = (net(i + 1) - gain) / (end - from);
        if i + 1 == last && gain.abs() > FARTHEST * slope.abs() {
            slope = 0.0;
        }
        // The last piece has no end, so its slope decides its sign in the long run.
        let is_open = i + 1 == last && slope != 0.0;
        let at_end = if is_open { slope } else { net(i + 1) };
        let zero = if net(i + 1) == 0.0 { end } else { from - gain / slope };
        // V is so steep where growth starts that rounding must not move that off the line.
        let zero = if (zero - line).abs() < 1e-14 * line { line } else { zero };
        let (piece, crossing) =
            (GrowthPiece { from, gain, slope }, GrowthPiece { from: zero, gain: 0.0, slope });
        match ceiling {
            Some(ceiling) if at_end >= 0.0 => {
                let point = (net(i + 1) >= 0.0).then_some(i + 1);
                return Err(Misshape::Resumes { ceiling, point });
            }
            Some(_) => pieces.push(piece),
            None if gain <= 0.0 => pieces.extend((at_end > 0.0).then_some(crossing)),
            None if at_end > 0.0 => pieces.push(piece),
            None => {
                // Rounding may put the zero on an end of its piece.
                pieces.extend((zero > from).then_some(piece));
                pieces.extend((is_open || zero < end).then_some(crossing));
                ceiling = Some(zero);
            }
        }
    }
    pieces
        .dedup_by(|next, kept| (next.from <= kept.from).then(|| kept.slope = next.slope).is_some());
    match ceiling {
        _ if pieces.is_empty() => Err(Misshape::NeverGrows),
        Some(ceiling) if ceiling <= line * (1.0 + CLOSEST) => Err(Misshape::LowCeiling(ceiling)),
        _ => Ok(pieces),
    }
}

impl Misshape {
    /// What a premium has done, to end a sentence.
    pub(super) fn effect(self) -> String {
        match self {
            Self::NeverGrows => "leaves no growth at any capital".to_owned(),
            Self::LowCeiling(ceiling) => {
                format!("ends growth at capital {}, short of the poverty line", rounded(ceiling, 6))
            }
            Self::Resumes { ceiling, .. } => format!(
                "ends growth at capital {}, although it resumes further up; growth may end only once",
                rounded(ceiling, 6)
            ),
        }
    }
}
