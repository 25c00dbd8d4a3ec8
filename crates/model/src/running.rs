//! The running cost: what a year at each capital adds to each total that cashfloor reports.
//!
//! The solvers, the simulators and the projection know these terms only as a [`Rate`]. So a new
//! term is one more line in [`Process::rate`].

use std::ops::{Add, Mul};

use crate::{PovertyMeasure, Process};

/// An expected discounted sum over a household's life.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Total {
    /// What the optimal rule minimises.
    Objective,
    /// All that the government pays.
    Cost,
    /// The time with capital below the floor.
    YearsPoor,
    /// The scenario's measure of poverty, after any allowance.
    Poverty,
    /// The part of the cost that is allowances.
    Support,
    /// The part that is premiums.
    Subsidy,
    /// The shortfall after any allowance, whatever the scenario's measure. It is found only on request.
    Gap,
}

impl Total {
    /// Those of every solution, in the order of their numbers.
    pub const ALL: [Self; 6] =
        [Self::Objective, Self::Cost, Self::YearsPoor, Self::Poverty, Self::Support, Self::Subsidy];

    /// Whether transfers of capital and their fixed costs count towards it.
    pub fn counts_transfers(self) -> bool {
        matches!(self, Self::Objective | Self::Cost)
    }

    /// Whether it is an amount of money, and not of years.
    pub fn is_money(self) -> bool {
        !matches!(self, Self::YearsPoor | Self::Poverty | Self::Gap)
    }
}

impl Process {
    /// What a year at each capital adds to `total`.
    #[doc(hidden)]
    pub fn rate(&self, total: Total) -> Rate {
        let (scenario, floor) = (self.scenario(), self.floor());
        let poverty = |measure: PovertyMeasure| {
            let rates = self
                .shortfall_left()
                .map(|(from, until, line)| Rate::between(from, until, measure.of_line(line)));
            rates.into_iter().fold(Rate::ZERO, Add::add)
        };
        match total {
            Total::YearsPoor => Rate::between(0.0, floor, [1.0, 0.0, 0.0]),
            Total::Poverty => poverty(scenario.poverty_measure()),
            Total::Gap => poverty(PovertyMeasure::Gap),
            Total::Support => {
                let before = Rate::between(0.0, floor, [1.0, -1.0 / floor, 0.0]);
                (before + self.rate(Total::Gap) * -1.0)
                    * scenario.household().basic_needs().unwrap_or(0.0)
            }
            Total::Subsidy => {
                let cap = scenario.insurance().subsidy_up_to().unwrap_or(0.0);
                let each = scenario.insurance().subsidy() * self.premium_rate();
                Rate::between(0.0, cap, [0.0, each, 0.0])
                    + Rate::between(cap, f64::INFINITY, [each * cap, 0.0, 0.0])
            }
            Total::Cost if scenario.running_cost_key().is_none() => Rate::ZERO,
            Total::Cost => self.rate(Total::Support) + self.rate(Total::Subsidy),
            Total::Objective => {
                let priced =
                    scenario.poverty_price().map(|price| self.rate(Total::Poverty) * price);
                Rate {
                    credit: Worth::new(self),
                    ..self.rate(Total::Cost) + priced.unwrap_or(Rate::ZERO)
                }
            }
        }
    }

    /// The shortfall s = 1 − x/floor that the best allowance leaves: `(from, until, [a, b])` says that it
    /// is a + b·x there. An allowance c leaves s − c/n, and is chosen to minimise c + κ·(s − c/n)^k.
    fn shortfall_left(&self) -> [(f64, f64, [f64; 2]); 2] {
        let (scenario, floor) = (self.scenario(), self.floor());
        let whole = |from, until| (from, until, [1.0, -1.0 / floor]);
        let nowhere = whole(0.0, 0.0);
        let Some(needs) = scenario.household().basic_needs().filter(|_| scenario.income_support())
        else {
            return [whole(0.0, floor), nowhere];
        };
        let Some(price) = scenario.poverty_price() else { return [nowhere; 2] };
        let capital = |shortfall: f64| floor * (1.0 - shortfall).max(0.0);
        match scenario.poverty_measure() {
            // All or nothing: a shortfall is made up if that costs less than the price.
            PovertyMeasure::Headcount => [whole(0.0, capital(price / needs)), nowhere],
            PovertyMeasure::Gap => {
                [if price < needs { whole(0.0, floor) } else { nowhere }, nowhere]
            }
            // Beyond this shortfall, its price rises faster than an allowance's cost.
            PovertyMeasure::SquaredGap => {
                let most = needs / (2.0 * price);
                [(0.0, capital(most), [most, 0.0]), whole(capital(most), floor)]
            }
        }
    }

    /// The totals that differ, under a rule that `leaves_some` households below the floor, or none.
    #[doc(hidden)]
    pub fn totals(&self, leaves_some: bool) -> Totals {
        let lowest = if leaves_some { 0.0 } else { self.floor() };
        let is_plain = !leaves_some && self.scenario().running_cost_key().is_none();
        let mut distinct: Vec<(Total, Rate)> = Vec::new();
        let places = Total::ALL.map(|total| {
            // The simple question is answered in microseconds, which these rates would add to.
            if is_plain && !total.counts_transfers() {
                return None;
            }
            let (rate, kind) = (self.rate(total).above(lowest), |it: Total| {
                (it.counts_transfers(), it.is_money())
            });
            let same =
                distinct.iter().position(|other| kind(other.0) == kind(total) && other.1 == rate);
            if same.is_some() || rate == Rate::ZERO && !total.counts_transfers() {
                return same;
            }
            distinct.push((total, rate));
            Some(distinct.len() - 1)
        });
        Totals { distinct, places }
    }
}

/// The totals that a method has to find. Often the objective is the cost, and all others are 0.
#[derive(Debug, Clone)]
pub struct Totals {
    /// The first is the objective.
    pub distinct: Vec<(Total, Rate)>,
    /// For each total, its place among those; `None` if it is 0.
    pub places: [Option<usize>; Total::ALL.len()],
}

/// Σ `terms[j]`·xʲ, from a capital up to that of the next piece.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct RatePiece {
    /// Where it starts.
    pub from: f64,
    /// The coefficients of 1, x and x².
    pub terms: [f64; 3],
}

impl RatePiece {
    /// Its value at `capital`, which must be finite.
    #[inline(always)]
    pub fn at(&self, capital: f64) -> f64 {
        self.terms[0] + capital * (self.terms[1] + capital * self.terms[2])
    }

    /// The highest power of capital in it.
    pub fn degree(&self) -> usize {
        self.terms.iter().rposition(|&term| term != 0.0).unwrap_or(0)
    }
}

/// So much a year: a piecewise quadratic in capital, less any worth of consumption.
#[derive(Debug, Clone, PartialEq)]
pub struct Rate {
    /// Rising, and each unlike the one before. The rate is 0 below the first, and the last is constant.
    pieces: Vec<RatePiece>,
    credit: Option<Worth>,
}

impl Rate {
    /// Nothing at any capital.
    pub const ZERO: Self = Self { pieces: Vec::new(), credit: None };

    /// Σ `terms[j]`·xʲ from one capital up to another, and 0 elsewhere.
    fn between(from: f64, until: f64, terms: [f64; 3]) -> Self {
        let pieces = [RatePiece { from, terms }, RatePiece { from: until, terms: [0.0; 3] }];
        Self::of(pieces.into_iter().filter(|piece| from < until && piece.from.is_finite()), None)
    }

    /// From rising `pieces`, leaving out any that change nothing.
    fn of(pieces: impl Iterator<Item = RatePiece>, credit: Option<Worth>) -> Self {
        let mut last = [0.0; 3];
        let pieces =
            pieces.filter(|piece| std::mem::replace(&mut last, piece.terms) != piece.terms);
        Self { pieces: pieces.collect(), credit }
    }

    /// The polynomial part.
    pub fn pieces(&self) -> &[RatePiece] {
        &self.pieces
    }

    /// The piece that holds `capital`.
    #[inline]
    pub fn piece(&self, capital: f64) -> RatePiece {
        let piece = self.pieces.iter().rfind(|piece| piece.from <= capital);
        piece.copied().unwrap_or(RatePiece { from: 0.0, terms: [0.0; 3] })
    }

    /// The worth of consumption, which is taken off the polynomial part.
    pub fn credit(&self) -> Option<Worth> {
        self.credit
    }

    /// The polynomial part at `capital`.
    #[inline]
    pub fn at(&self, capital: f64) -> f64 {
        self.piece(capital).at(capital)
    }

    /// Its value below `level`, if it is the same at all such capital.
    pub fn constant_below(&self, level: f64) -> Option<f64> {
        let piece = self.piece(level.next_down());
        (piece.from == 0.0 && piece.degree() == 0).then_some(piece.terms[0])
    }

    /// If the polynomial part is one amount below `floor` and 0 from there up, that amount.
    pub fn per_year_poor(&self, floor: f64) -> Option<f64> {
        self.constant_below(floor).filter(|_| self.above(floor).pieces.is_empty())
    }

    /// The same rate, for a household that never waits below `level`.
    fn above(&self, level: f64) -> Self {
        let higher = self.pieces.iter().copied().filter(|piece| piece.from > level);
        Self::of(
            [RatePiece { from: level, ..self.piece(level) }].into_iter().chain(higher),
            self.credit,
        )
    }
}

impl Add for Rate {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        let mut starts = Vec::from_iter(self.pieces.iter().chain(&other.pieces).map(|it| it.from));
        starts.sort_by(f64::total_cmp);
        let sum = |from| {
            let (own, more) = (self.piece(from).terms, other.piece(from).terms);
            RatePiece { from, terms: std::array::from_fn(|j| own[j] + more[j]) }
        };
        Self::of(starts.into_iter().map(sum), self.credit.or(other.credit))
    }
}

/// It scales the polynomial part.
impl Mul<f64> for Rate {
    type Output = Self;

    fn mul(self, factor: f64) -> Self {
        let scaled =
            |piece: RatePiece| RatePiece { terms: piece.terms.map(|it| factor * it), ..piece };
        Self::of(self.pieces.into_iter().map(scaled), self.credit)
    }
}

/// What a year's consumption C is worth under the paper's law: w·n·u(C/n), where n is basic needs,
/// u(t) = (1 − t^(1−ε))/(ε − 1), and C = n + a·g/((1 − a)c).
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Worth {
    /// w·n.
    pub weight: f64,
    /// What a unit of growth g adds to C/n.
    pub per_growth: f64,
    /// ε − 1.
    pub curvature: f64,
}

impl Worth {
    /// `None` if consumption is worth nothing, or never rises above basic needs.
    fn new(process: &Process) -> Option<Self> {
        let (scenario, household) = (process.scenario(), process.scenario().household());
        let (consumption, consumed) = (scenario.consumption()?, household.consumption_rate());
        let needs = household.basic_needs()?;
        (consumption.weight() > 0.0 && consumed > 0.0).then(|| Self {
            weight: consumption.weight() * needs,
            per_growth: consumed / (household.saved_share() * needs),
            curvature: consumption.aversion() - 1.0,
        })
    }
}
