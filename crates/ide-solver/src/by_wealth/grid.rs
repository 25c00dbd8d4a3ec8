//! Where the nodes go.

use cashfloor_numerics::linspace;

use super::layer::Layer;
use super::pricing::Pricing;

const FIRST_CELLS: usize = 32;
/// A cell is cut into no more pieces at once, since a kink needs only one of them.
const MOST_PIECES: usize = 8;
/// Nodes closer than this share of s would leave a cell's weights to rounding error.
const CLOSEST: f64 = 1e-7;

/// A grid up to `far`, uniform near the floor and geometric beyond, with a node on each tier.
pub(super) fn first(pricing: &Pricing, far: f64) -> Vec<f64> {
    // No threshold lies above floor + C(floor), so the uniform part shrinks with that cost.
    let unit = 0.3 * (pricing.process.holding_cost() / pricing.process.floor()).clamp(1e-4, 0.5);
    let graded = linspace(0.0, (far / unit).ln_1p(), FIRST_CELLS + 1).map(|u| unit * u.exp_m1());
    let mut nodes: Vec<f64> = graded.chain(pricing.drift.kinks()).collect();
    nodes.retain(|&s| s < far * (1.0 - CLOSEST));
    nodes.push(far);
    nodes.sort_by(f64::total_cmp);
    nodes.dedup_by(|next, kept| *next - *kept < CLOSEST * *next);
    nodes
}

/// `nodes` with each cell cut into `pieces(cell)` equal ones.
pub(super) fn divided(nodes: &[f64], pieces: impl Fn(usize) -> usize) -> Vec<f64> {
    let cut = |(i, cell): (usize, &[f64])| linspace(cell[0], cell[1], pieces(i) + 1).skip(1);
    [nodes[0]].into_iter().chain(nodes.windows(2).enumerate().flat_map(cut)).collect()
}

/// `nodes` with about `more` added, so that `finer` bends about equally in every cell.
pub(super) fn adapted(nodes: &[f64], finer: &Layer, more: usize) -> Vec<f64> {
    let need = |cell: &[f64]| {
        if cell[1] - cell[0] < CLOSEST * cell[1] {
            return 0.0;
        }
        let [first, last] = [cell[0], cell[1]].map(|s| finer.value(s));
        let chord = linspace(cell[0], cell[1], 5).zip(linspace(first, last, 5));
        // The bend falls with the square of the width.
        chord.map(|(s, straight)| (finer.value(s) - straight).abs()).fold(0.0, f64::max).sqrt()
    };
    let needs: Vec<f64> = nodes.windows(2).map(need).collect();
    let each = more as f64 / needs.iter().sum::<f64>().max(f64::MIN_POSITIVE);
    divided(nodes, |i| (1 + (each * needs[i]).round() as usize).min(MOST_PIECES))
}
