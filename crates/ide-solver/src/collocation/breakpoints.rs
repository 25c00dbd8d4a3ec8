//! Breakpoints: where the loss law repeats a kink of v, as a delay does in a delay equation
//! (Brunner 2004).
//!
//! An atom or kink of the law at the jump t carries a kink of v at s to s + t, one derivative
//! weaker. That one is carried on in turn.

use crate::problem::Equation;

/// The heaviest atoms that are followed. Lighter ones are many, and blur into a smooth law.
const FIRST_GENERATION: usize = 4096;
/// The strongest breakpoints of each generation that give rise to the next.
const PARENTS: usize = 128;
/// The strongest first breakpoints that are applied again.
const REPEATED: usize = 64;
/// The strongest of each later generation that are kept.
const CHILDREN: usize = 2048;
const MOST_BREAKPOINTS: usize = 16_384;
const FAINTEST: f64 = 1e-7;
/// A kink of K is a derivative smoother than an atom, and so counts as a light one.
const KINK_STRENGTH: f64 = 0.1;
/// Sums of the same jumps in another order differ by rounding.
const SAME_PLACE: f64 = 1e-13;

#[derive(Debug, Clone, Copy)]
pub(super) struct Breakpoint {
    /// The distance from the kink that it descends from.
    pub(super) offset: f64,
    /// A rough size, for ranking.
    pub(super) strength: f64,
}

/// The breakpoints of a kink at 0, rising in offset.
pub(super) fn breakpoints(equation: &Equation<'_>) -> Vec<Breakpoint> {
    let jumps = equation.jumps;
    let hit_chance = jumps.tail(0.0);
    let atoms =
        jumps.atoms().iter().map(|&(offset, p)| Breakpoint { offset, strength: p / hit_chance });
    let kinks = jumps
        .kinks()
        .iter()
        .map(|&(offset, share)| Breakpoint { offset, strength: KINK_STRENGTH * share });
    let first = strongest(atoms.chain(kinks).collect(), FIRST_GENERATION);

    // Growth between two losses smooths a kink; if losses are far faster, it hardly fades.
    let loss_rate = equation.hit_rate();
    let fading = loss_rate
        / (loss_rate
            + equation.discount_rate
            + 4.0 * equation.drift.at(equation.axis.line + 1.0).abs());
    let (mut all, mut parents) = (first.clone(), first.clone());
    while !parents.is_empty() && all.len() < MOST_BREAKPOINTS {
        let children = parents.iter().take(PARENTS).flat_map(|parent| {
            first.iter().take(REPEATED).map(|step| Breakpoint {
                offset: parent.offset + step.offset,
                strength: parent.strength * step.strength * fading,
            })
        });
        parents = strongest(
            joined(children.filter(|breakpoint| breakpoint.strength > FAINTEST).collect()),
            CHILDREN,
        );
        all.extend(&parents);
    }
    joined(all)
}

/// The `count` strongest, strongest first.
pub(super) fn strongest(mut breakpoints: Vec<Breakpoint>, count: usize) -> Vec<Breakpoint> {
    let order = |a: &Breakpoint, b: &Breakpoint| {
        b.strength.total_cmp(&a.strength).then(a.offset.total_cmp(&b.offset))
    };
    if count < breakpoints.len() {
        breakpoints.select_nth_unstable_by(count, order);
        breakpoints.truncate(count);
    }
    breakpoints.sort_unstable_by(order);
    breakpoints
}

fn joined(mut breakpoints: Vec<Breakpoint>) -> Vec<Breakpoint> {
    breakpoints.sort_by(|a, b| a.offset.total_cmp(&b.offset));
    breakpoints.dedup_by(|next, kept| {
        let same = next.offset - kept.offset <= SAME_PLACE * next.offset;
        if same {
            kept.strength += next.strength;
        }
        same
    });
    breakpoints
}
