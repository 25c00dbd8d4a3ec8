//! A strategy as ranges of capital, from the bottom up, with what happens in each.
//!
//! With a growth table or a measure of depth, zones may lie anywhere, and the poor between them may or may not grow. No
//! single edge then tells a reader who gets what.

use cashfloor_model::internal::Total;
use cashfloor_model::{Process, Strategy};

/// What happens to a household within a range.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Treatment {
    /// It is topped up to this capital.
    Lifted(f64),
    /// It is poor, and gets an allowance that makes up its whole shortfall.
    Supported,
    /// It is poor, and gets an allowance that makes up its shortfall beyond this share of the floor.
    PartlySupported(f64),
    /// It is poor and gets nothing, but grows.
    LeftToGrow,
    /// It is poor, gets nothing, and does not grow.
    LeftPoor,
    /// It is not poor, and gets nothing.
    NotPoor,
}

/// The capital in `[from, until)`.
#[derive(Debug, Clone, Copy)]
pub(crate) struct CapitalRange {
    pub(crate) from: f64,
    /// Infinite for the last range.
    pub(crate) until: f64,
    pub(crate) treatment: Treatment,
}

/// The ranges, which rise from 0 and leave no gap.
pub(crate) fn ranges(process: &Process, strategy: &Strategy) -> Vec<CapitalRange> {
    let (floor, start) = (process.floor(), process.growth_law().start());
    let zones = strategy.lifts().flat_map(|(from, until, _)| [from, until]);
    let (support, left) = (process.rate(Total::Support), process.rate(Total::Gap));
    let allowances = support.pieces().iter().map(|piece| piece.from);
    let mut edges = Vec::from_iter(zones.chain(allowances).chain([0.0, start, floor]));
    edges.sort_by(f64::total_cmp);
    let treatment = |capital: f64| match strategy.target(capital) {
        target if target > capital => Treatment::Lifted(target),
        _ if capital >= floor => Treatment::NotPoor,
        _ if support.piece(capital).degree() > 0 => match left.at(capital) {
            0.0 => Treatment::Supported,
            left => Treatment::PartlySupported(left),
        },
        _ if capital >= start => Treatment::LeftToGrow,
        _ => Treatment::LeftPoor,
    };
    edges.dedup_by_key(|edge| treatment(*edge));
    let ends = edges[1..].iter().copied().chain([f64::INFINITY]);
    let range = |(&from, until)| CapitalRange { from, until, treatment: treatment(from) };
    edges.iter().zip(ends).map(range).collect()
}

impl CapitalRange {
    /// Its ends in words, with amounts written by `amount`.
    pub(crate) fn span(&self, amount: impl Fn(f64) -> String) -> String {
        match self.until {
            f64::INFINITY => format!("{} or more", amount(self.from)),
            until if self.from == 0.0 => format!("below {}", amount(until)),
            until => format!("from {} to {}", amount(self.from), amount(until)),
        }
    }
}
