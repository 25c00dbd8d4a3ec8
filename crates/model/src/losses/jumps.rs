//! The law of T = −ln W, the fall in log capital that a loss causes after insurance.
//!
//! Everything is expressed through the tail K(t) = P(T > t), which stays bounded where a density
//! does not. K has three parts: total losses (T = ∞), other atoms, and a continuous part that is
//! tabulated once, to rounding error.

use std::any::Any;
use std::fmt::Debug;
use std::panic::RefUnwindSafe;
use std::sync::{Arc, LazyLock, OnceLock};

use cashfloor_numerics::{Piecewise, lanes, root};

use crate::losses::law::merge_atoms;
use crate::losses::severity::Severity;

/// The continuous tail counts as 0 below this share of its value at t = 0, a tenth of the table's error.
const TAIL_CUT: f64 = 1e-16;
/// A table's absolute error, as a share of the relative error at its largest value.
const ABSOLUTE: f64 = 0.05;
/// Far below the resolution of capital itself, which is 1e-16.
const SHORTEST_PIECE: f64 = 1e-20;
/// A part of the law that is less likely than this is dropped, to keep clear of underflow.
const IMPOSSIBLE: f64 = 1e-100;

/// The law of the jump T = −ln W.
#[derive(Debug, Clone)]
pub struct Jumps {
    total_loss: f64,
    /// `(t, probability)` for 0 < t < ∞, rising in t.
    atoms: Vec<(f64, f64)>,
    /// For each atom, the probability of it and all later ones; then 0.
    atom_tails: Vec<f64>,
    /// For each atom, the shortfall at its position that later atoms cause.
    atom_shortfalls: Vec<f64>,
    /// Σ t·probability over the first so many atoms.
    atom_means: Vec<f64>,
    continuous: Piecewise,
    continuous_area: Piecewise,
    continuous_shortfall: Piecewise,
    cells: Vec<(f64, f64)>,
    kinks: Vec<(f64, f64)>,
    noise: f64,
    cdf_calls: usize,
    mean_loss: f64,
    derived: OnceLock<Arc<dyn Derived>>,
}

trait Derived: Any + Debug + Send + Sync + RefUnwindSafe {}

impl<T: Any + Debug + Send + Sync + RefUnwindSafe> Derived for T {}

impl Jumps {
    pub(crate) fn new(severity: &Severity) -> Self {
        let (largest, tail) = (severity.largest(), severity.continuous_tail());
        let mut atoms = severity.all_atoms();
        atoms.retain(|&(t, p)| t > 0.0 && p > IMPOSSIBLE);
        merge_atoms(&mut atoms);
        let total_loss = atoms.pop_if(|atom| atom.0 == f64::INFINITY).map_or(0.0, |atom| atom.1);

        let mass = if largest > 0.0 { tail(0.0) } else { 0.0 };
        let noises = severity.continuous.iter().map(|part| part.density.noise());
        let mut noise = noises.fold(f64::EPSILON, f64::max);
        let mut kinks = severity.cuts();
        let mut cdf_calls = 0;
        let mut continuous = Piecewise::default();
        if mass > IMPOSSIBLE {
            noise -= 4.0 * f64::EPSILON * mass.min(1.0).ln();
            let mut counted = |t| {
                cdf_calls += 1;
                tail(t)
            };
            let end = end_of_tail(&mut counted, largest, TAIL_CUT * mass);
            let absolute = ABSOLUTE * noise * mass;
            let mut knots = Vec::from_iter(kinks.iter().map(|it| it.0).filter(|&t| t < end));
            if knots.is_empty() && end < largest {
                knots = sure_halvings(&mut counted, end, mass);
            }
            for knot in knots.into_iter().chain([end]) {
                continuous =
                    continuous.extended(&mut counted, knot, noise, absolute, SHORTEST_PIECE);
            }
        }
        kinks.retain(|kink| kink.0 <= continuous.end());

        let mut jumps = Self {
            total_loss,
            atom_tails: vec![0.0; atoms.len() + 1],
            atom_shortfalls: vec![0.0; atoms.len()],
            atom_means: vec![0.0; atoms.len() + 1],
            continuous_area: continuous.antiderivative(),
            cells: Vec::new(),
            atoms,
            continuous_shortfall: continuous.discounted_tail(noise, ABSOLUTE * noise * mass),
            kinks,
            continuous,
            noise,
            cdf_calls,
            mean_loss: 0.0,
            derived: OnceLock::new(),
        };
        jumps.accumulate();
        jumps
    }

    /// Fills the running sums. All terms are positive, so nothing cancels.
    fn accumulate(&mut self) {
        for i in (0..self.atoms.len()).rev() {
            self.atom_tails[i] = self.atom_tails[i + 1] + self.atoms[i].1;
            self.atom_shortfalls[i] = self.atom_shortfall(i + 1, self.atoms[i].0);
        }
        for (i, (t, p)) in self.atoms.iter().enumerate() {
            self.atom_means[i + 1] = self.atom_means[i] + t * p;
        }
        self.mean_loss = self.shortfall(0.0).clamp(0.0, 1.0);
        self.cells = self.lumped();
    }

    /// A place for what the grid solver derives from the law alone, which serves every process that
    /// shares this table. It must always be asked for as one type.
    pub fn derived<T: Any + Debug + Default + Send + Sync + RefUnwindSafe>(&self) -> &T {
        let derived: &dyn Any = &**self.derived.get_or_init(|| Arc::new(T::default()));
        derived.downcast_ref().expect("the grid solver keeps one type here")
    }

    /// K(t) = P(T > t).
    pub fn tail(&self, t: f64) -> f64 {
        self.discrete_tail(self.atoms_up_to(t)) + self.continuous.value(t).max(0.0)
    }

    /// E(1 − e^(t−T))⁺ = ∫ₜ^∞ e^(t−τ) K(τ) dτ: how far, on average and as a share of a level, a loss
    /// takes capital below that level from e^t times it.
    pub fn shortfall(&self, t: f64) -> f64 {
        self.total_loss
            + self.atom_shortfall(self.atoms_up_to(t), t)
            + self.continuous_shortfall.value(t).max(0.0)
    }

    fn atom_shortfall(&self, next: usize, t: f64) -> f64 {
        self.atoms.get(next).map_or(0.0, |atom| {
            let fall = -(t - atom.0).exp_m1();
            fall * self.atom_tails[next] + (1.0 - fall) * self.atom_shortfalls[next]
        })
    }

    /// 1 − μ = E(1 − W).
    pub fn mean_loss(&self) -> f64 {
        self.mean_loss
    }

    /// P(T = ∞).
    pub fn total_loss(&self) -> f64 {
        self.total_loss
    }

    /// The atoms `(t, probability)` with 0 < t < ∞, rising in t.
    #[inline]
    pub fn atoms(&self) -> &[(f64, f64)] {
        &self.atoms
    }

    /// How many atoms lie at or below `t`.
    #[inline]
    pub fn atoms_up_to(&self, t: f64) -> usize {
        self.atoms.partition_point(|atom| atom.0 <= t)
    }

    /// The probability of a total loss, or of the atom `first` or a later one.
    #[inline]
    pub fn discrete_tail(&self, first: usize) -> f64 {
        self.total_loss + self.atom_tails[first]
    }

    /// The continuous part of K, which is 0 beyond the table's end.
    #[inline]
    pub fn continuous_tail(&self) -> &Piecewise {
        &self.continuous
    }

    /// `(t, share)`, rising in t: where a cover cuts that share of the continuous part off.
    pub fn kinks(&self) -> &[(f64, f64)] {
        &self.kinks
    }

    /// The largest finite jump that matters.
    pub fn largest(&self) -> f64 {
        self.continuous.end().max(self.atoms.last().map_or(0.0, |atom| atom.0))
    }

    /// The relative error of K.
    pub fn noise(&self) -> f64 {
        self.noise
    }

    /// How often the law's c.d.f. was evaluated to tabulate K.
    pub fn cdf_calls(&self) -> usize {
        self.cdf_calls
    }

    /// E min(T, t) = ∫₀ᵗ K.
    pub fn area(&self, t: f64) -> f64 {
        self.finite_area(t) + t * self.total_loss
    }

    /// E(T; T < ∞).
    pub fn mean(&self) -> f64 {
        self.finite_area(self.largest())
    }

    /// E(min(T, t); T < ∞).
    pub fn finite_area(&self, t: f64) -> f64 {
        let pieces = self.continuous_area.pieces();
        let piece = pieces.get(self.continuous_area.locate(t)).or(pieces.last());
        piece.map_or(0.0, |piece| piece.value(t.min(piece.hi))) + self.atom_area(t)
    }

    /// The part of [`Self::area`] that is due to atoms other than total loss.
    #[inline]
    pub fn atom_area(&self, t: f64) -> f64 {
        let passed = self.atoms_up_to(t);
        self.atom_means[passed] + t * self.atom_tails[passed]
    }

    /// The continuous part of [`Self::area`], which is constant beyond the table's end.
    pub fn continuous_area(&self) -> &Piecewise {
        &self.continuous_area
    }

    /// The area under K, less total losses, lumped into `(t, area)` cells that widen geometrically.
    fn lumped(&self) -> Vec<(f64, f64)> {
        const CELLS: usize = 65;
        /// Four cells to an octave.
        const RATIO: f64 = 1.189_207_115_002_721;
        /// Far out, a difference of areas is rounding error, which e^(θt) would magnify.
        const ROUNDING: f64 = 1e-10;
        static SHARES: LazyLock<[f64; CELLS]> =
            LazyLock::new(|| lanes(|i| RATIO.powi(i as i32 + 1 - CELLS as i32)));
        let ends = SHARES.map(|share| share * self.largest());
        let smooth = self.continuous_area.rising_values(&ends);
        let (mut lo, mut area_below) = (0.0, 0.0);
        let cell = |(hi, smooth): (f64, f64)| {
            let (middle, area) = (0.5 * (lo + hi), smooth + self.atom_area(hi));
            let mut own = area - area_below;
            if own < ROUNDING * area {
                own = own.min((hi - lo) * (self.tail(lo) - self.total_loss)).max(0.0);
            }
            (lo, area_below) = (hi, area);
            (middle, own)
        };
        ends.into_iter().zip(smooth).map(cell).collect()
    }

    /// Roughly the θ > 0 with λ E(W^(−θ); W > 0) = λ + δ + γθ: where log capital drifts at γ,
    /// costs approach their limit like x^(−θ). It guides meshes and roulette, never a result.
    ///
    /// δ and γ are given as multiples of λ.
    pub fn decay_exponent(&self, discount: f64, drift: f64) -> f64 {
        const LN_RANGE: (f64, f64) = (-45.0, 25.0);
        const LN_USUAL: (f64, f64) = (-3.0, 2.0);
        let excess = |ln_theta: f64| {
            let theta = ln_theta.exp();
            let growth =
                |x: f64| if x < 0.1 { 1.0 + x * (1.0 + 0.5 * x) } else { x.min(300.0).exp() };
            let moment: f64 = self.cells.iter().map(|(t, area)| area * growth(theta * t)).sum();
            let (rise, fall) = (drift.max(0.0), (-drift).max(0.0));
            ((moment.max(1e-300) + fall) / ((discount + self.total_loss) / theta + rise)).ln()
        };
        let unbracketed = || if excess(0.0) < 0.0 { LN_RANGE.1 } else { LN_RANGE.0 };
        let within = |(lo, hi)| root(excess, lo, hi, 0.02);
        within(LN_USUAL).or_else(|| within(LN_RANGE)).unwrap_or_else(unbracketed).exp()
    }
}

/// Where a falling `tail` passes `cut`, to a factor of two; at most `largest`.
fn end_of_tail(tail: &mut impl FnMut(f64) -> f64, largest: f64, cut: f64) -> f64 {
    let mut end = largest.min(1.0);
    while end > SHORTEST_PIECE && tail(0.5 * end) <= cut {
        end *= 0.5;
    }
    while end < largest && tail(end) > cut {
        end = largest.min(2.0 * end);
    }
    end
}

/// Where bisection would cut a falling `tail` in any case, rising: no piece can follow it from its
/// `mass` down to a thousandth of that.
fn sure_halvings(tail: &mut impl FnMut(f64) -> f64, end: f64, mass: f64) -> Vec<f64> {
    let ends = std::iter::successors(Some(end), |end| Some(0.5 * end));
    let too_far = ends.take_while(|&end| end > SHORTEST_PIECE && tail(end) < 1e-3 * mass);
    let mut knots = Vec::from_iter(too_far.map(|end| 0.5 * end));
    knots.reverse();
    knots
}
