//! What is done to a household at each capital, and where that divides the grid.

use cashfloor_model::{Process, Strategy};

use crate::problem::{Below, Boundaries, Equation, Zone};

/// If all capital grows, the grid starts where that changes a result by e to the minus this: 6e-6.
const CUT_OFF: f64 = 12.0;
/// No stretch of log capital shorter than this is resolved.
pub(super) const NARROWEST: f64 = 1e-9;

/// Log capital in `[lo, hi)` goes to `to`.
#[derive(Clone, Copy)]
pub(super) struct Lift {
    pub(super) lo: f64,
    pub(super) hi: f64,
    pub(super) to: f64,
    /// If not, it is no transfer: it is empty, or takes the ruined to the grid's first node.
    pub(super) is_paid: bool,
}

pub(super) struct Rule {
    /// Rising. Households wait between one and the next, and never grow again below the first.
    ///
    /// The results are not smooth in capital at the floor, the start of growth, a ceiling or a break of the
    /// running cost. An empty lift stands at each of those, so that nothing is interpolated across it.
    pub(super) lifts: Vec<Lift>,
    /// `None` if nobody is helped.
    strategy: Option<Strategy>,
}

impl Rule {
    /// For households that are followed for `years`.
    pub(super) fn new(process: &Process, strategy: Option<Strategy>, years: f64) -> Self {
        let equation = domain(Equation::cost(process), strategy.as_ref(), years);
        let boundaries = match &strategy {
            Some(strategy) => Boundaries::from_strategy(strategy, &equation),
            None => Boundaries::unaided(&equation),
        };
        let lift = |&Zone { lo, hi, to }: &Zone| Lift {
            lo,
            hi,
            to,
            is_paid: lo < hi && !equation.is_nothing(to),
        };
        let mut lifts: Vec<_> = boundaries.zones().iter().map(lift).collect();
        let drift = &equation.drift;
        let ceiling = drift.ceiling.is_finite().then_some(drift.ceiling);
        let start = drift.has_trap().then_some(0.0);
        for s in [equation.axis.line]
            .into_iter()
            .chain(start)
            .chain(ceiling)
            .chain(equation.running.breaks())
        {
            let next = lifts.partition_point(|lift| lift.hi + NARROWEST < s);
            if next > 0 && lifts.get(next).is_none_or(|lift| s + NARROWEST < lift.lo) {
                lifts.insert(next, Lift { lo: s, hi: s, to: s, is_paid: false });
            }
        }
        Self { lifts, strategy }
    }

    /// A household's capital after any transfer that is due at once.
    pub(super) fn target(&self, capital: f64) -> f64 {
        self.strategy.as_ref().map_or(capital, |strategy| strategy.target(capital))
    }

    /// The lowest capital above `capital` at which a transfer is due.
    pub(super) fn next_transfer(&self, capital: f64) -> Option<f64> {
        let mut zones = self.strategy.as_ref()?.lifts();
        zones.find(|&(from, until, _)| capital < from && from < until).map(|zone| zone.0)
    }
}

/// The `equation`, with a bottom below which a household can be carried without a grid.
fn domain<'a>(equation: Equation<'a>, strategy: Option<&Strategy>, years: f64) -> Equation<'a> {
    let (axis, drift) = (equation.axis, &equation.drift);
    let lowest = strategy.and_then(|strategy| strategy.lifts().next());
    let [from, until] = lowest.map_or([0.0; 2], |zone| [zone.0, zone.1].map(|x| axis.log(x)));
    // Below the grid only the mean of capital is carried, so the running cost must be affine there.
    let curved = (!equation.running.is_affine()).then_some(axis.line - 0.5 * CUT_OFF);
    let affine_below = equation.running.breaks().chain(curved).fold(0.0, f64::min);
    let level = drift
        .kinks()
        .chain([affine_below])
        .fold(if from.is_finite() { from } else { until }.min(0.0), f64::min);
    let (bottom, below) = if drift.has_trap() {
        (until.min(axis.line).min(affine_below), Below::Stays(0.0))
    } else if drift.gain_from_nothing() == 0.0 {
        // From here, growth gets nowhere within the years.
        (level - drift.first_rate() * years - CUT_OFF, Below::Stays(0.0))
    } else {
        // Growth from nothing gets here at once.
        let fastest = equation.hit_rate() + drift.first_rate().abs() + 1.0;
        (level.min((drift.gain_from_nothing() / fastest).ln()) - CUT_OFF, Below::CutOff)
    };
    Equation { bottom, below, ..equation }
}
