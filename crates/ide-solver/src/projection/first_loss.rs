//! What is paid at once for a household's first loss, along its exact path.
//!
//! That rate steps when the household grows out of a fixed loss's reach of the rule. If losses are
//! rare it is nearly all of the bill, and a grid cannot tell in which year the step falls.

use cashfloor_model::internal::Growth;
use cashfloor_numerics::root;

use super::forward::Forward;

/// Times are found to within this many years.
pub(super) const MOMENT: f64 = 1e-12;
/// The error allowed in a piece of an integral: a share of it, and so much a year for a household.
/// Both are a hundredth of what the tolerance allows.
const PRECISION: (f64, f64) = (1e-5, 1e-9);
/// The most times that a piece is halved. Only a singular density at a target takes them all.
const DEPTH: u32 = 20;
/// Capital of e to this power is still a float.
const RICHEST: f64 = 700.0;

/// The money, its present value, and the number of payments.
type Amounts = [f64; 3];

pub(super) struct FirstLoss<'a> {
    forward: Forward<'a>,
    growth: &'a Growth,
    /// Rising capitals, between which the rate is smooth and changes little.
    stations: Vec<f64>,
}

impl<'a> FirstLoss<'a> {
    pub(super) fn new(forward: Forward<'a>, growth: &'a Growth) -> Self {
        let equation = forward.equation;
        let lifts = forward.rule.lifts.iter().filter(|lift| lift.is_paid);
        let steps = lifts
            .flat_map(|lift| [lift.lo, lift.hi])
            .flat_map(|edge| equation.jumps.atoms().iter().map(move |atom| edge + atom.0));
        let stations = steps.chain(forward.grid.nodes.iter().copied());
        let mut stations = Vec::from_iter(stations.map(|s| equation.axis.capital(s)));
        stations.sort_by(f64::total_cmp);
        Self { forward, growth, stations }
    }

    /// For a household that has `capital` at the time `from`, and meets no band before `until`.
    pub(super) fn between(&self, capital: f64, from: f64, until: f64) -> Amounts {
        let (equation, span) = (self.forward.equation, until - from);
        let rate = |wait: f64| {
            let s = equation.axis.log(self.growth.flow(capital, wait)).min(RICHEST);
            let [paid, payments] = self.forward.paid_for_a_loss(s, 0.0);
            let struck = equation.loss_rate * (-equation.hit_rate() * (from + wait)).exp();
            let discount = (-equation.discount_rate * (from + wait)).exp();
            [paid, discount * paid, payments].map(|amount| struck * amount)
        };
        let last = self.growth.flow(capital, span);
        let [first, end] = [capital.min(last), capital.max(last)]
            .map(|level| self.stations.partition_point(|&station| station <= level));
        let wait = |&station: &f64| match station > capital {
            true => self.growth.years_to_reach(capital, station).min(span),
            false => root(|wait| self.growth.flow(capital, wait) - station, 0.0, span, MOMENT)
                .unwrap_or(span),
        };
        let mut waits =
            Vec::from_iter(self.stations[first..end].iter().map(wait).chain([0.0, span]));
        waits.sort_by(f64::total_cmp);
        let pieces = waits
            .windows(2)
            .map(|it| integral(&rate, it[0], it[1], gauss(&rate, it[0], it[1]), DEPTH));
        pieces.fold([0.0; 3], plus)
    }
}

fn plus(a: Amounts, b: Amounts) -> Amounts {
    std::array::from_fn(|i| a[i] + b[i])
}

/// Gauss's rule with two points. It never reads the `rate` at an end, where it may step.
fn gauss(rate: &impl Fn(f64) -> Amounts, lo: f64, hi: f64) -> Amounts {
    let (middle, half) = (lo.midpoint(hi), 0.5 * (hi - lo));
    let offset = half / 3.0_f64.sqrt();
    plus(rate(middle - offset), rate(middle + offset)).map(|sum| half * sum)
}

/// Halves the piece until that no longer changes its `whole`.
fn integral(
    rate: &impl Fn(f64) -> Amounts,
    lo: f64,
    hi: f64,
    whole: Amounts,
    depth: u32,
) -> Amounts {
    let middle = lo.midpoint(hi);
    let (left, right) = (gauss(rate, lo, middle), gauss(rate, middle, hi));
    let sum = plus(left, right);
    let room = |i: usize| PRECISION.0 * sum[i].abs() + PRECISION.1 * (hi - lo);
    if depth == 0 || !(0..3).any(|i| (sum[i] - whole[i]).abs() > room(i)) {
        return sum;
    }
    plus(integral(rate, lo, middle, left, depth - 1), integral(rate, middle, hi, right, depth - 1))
}
