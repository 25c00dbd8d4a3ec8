//! Which problems suit a stretched panel, and its shape for them.

use super::stretch::Stretch;
use crate::collocation::mesh::FULL_REACH;
use crate::problem::{Boundaries, Equation};

/// Boundaries that need more steps than this are left to the ordinary mesh.
pub(super) const MOST_STEPS: usize = 8;

/// A panel, wherever it starts.
#[derive(Clone, Copy)]
pub(super) struct Layout {
    pub(super) stretch: Stretch,
    pub(super) width: f64,
}

/// Whether neither the law nor growth gives v a kink. Its one singular point is then s = 0.
pub(super) fn is_smooth(equation: &Equation<'_>) -> bool {
    let (jumps, drift) = (equation.jumps, &equation.drift);
    let is_plain = drift.has_trap() && equation.kinks().next().is_none();
    is_plain && equation.discount_rate > 0.0 && jumps.atoms().is_empty() && jumps.kinks().is_empty()
}

/// A panel on which `boundaries` wait as `far` as that, if one will do.
pub(super) fn layout(equation: &Equation<'_>, boundaries: &Boundaries, far: f64) -> Option<Layout> {
    /// Widths keep three bits, so that like scenarios have the same one and share its quadrature.
    const DROPPED: u64 = (1 << 49) - 1;
    let trigger = Some(boundaries.trigger()).filter(|_| boundaries.count() == 2)?;
    let width = Some(f64::from_bits(((far - trigger).to_bits() | DROPPED) + 1))
        .filter(|&it| it < FULL_REACH)?;
    let stretch = match trigger {
        0.0 => Stretch::smoothing(equation.singular_exponent()),
        _ => Stretch::clear_of(width, trigger),
    };
    Some(Layout { stretch: stretch?, width })
}
