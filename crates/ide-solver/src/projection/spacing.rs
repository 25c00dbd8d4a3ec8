//! Nodes that crowd towards some points, with cells that widen geometrically away from them.

use cashfloor_numerics::linspace;

/// A point near which results change over a distance of `width`.
#[derive(Clone, Copy)]
pub(super) struct Focus {
    pub(super) at: f64,
    pub(super) width: f64,
}

/// A cell at s is as wide as the least `width` + |s − `at`| of any focus, times a constant.
pub(super) struct Spacing {
    /// Rising, each with the lengths from it to where its neighbours take over: below, and above.
    foci: Vec<(Focus, [f64; 2])>,
}

impl Spacing {
    /// From the first of the rising `foci` to the last. Any but one may have an infinite width.
    pub(super) fn new(mut foci: Vec<Focus>) -> Self {
        let count = foci.len();
        let upwards = (1..count).map(|i| (i, i - 1));
        for (own, other) in upwards.chain((1..count).rev().map(|i| (i - 1, i))) {
            let width = foci[other].width + (foci[other].at - foci[own].at).abs();
            foci[own].width = foci[own].width.min(width);
        }
        let length = |own: Focus, other: Option<&Focus>| {
            other.map_or(0.0, |other| {
                let distance = 0.5 * ((other.at - own.at).abs() + other.width - own.width);
                (distance.max(0.0) / own.width).ln_1p()
            })
        };
        let sides = |(i, &own): (usize, &Focus)| {
            (own, [length(own, foci[..i].last()), length(own, foci.get(i + 1))])
        };
        Self { foci: foci.iter().enumerate().map(sides).collect() }
    }

    /// The whole, in the coordinate in which the nodes are even.
    pub(super) fn length(&self) -> f64 {
        self.foci.iter().flat_map(|focus| focus.1).sum()
    }

    /// The ends of so many `cells`.
    pub(super) fn nodes(&self, cells: usize) -> impl Iterator<Item = f64> {
        let [first, last] = [0, self.foci.len() - 1].map(|i| self.foci[i].0.at);
        let node = move |mut u: f64| {
            for &(Focus { at, width }, [below, above]) in &self.foci {
                u -= below;
                if u <= above {
                    return at + width * u.abs().exp_m1().copysign(u);
                }
                u -= above;
            }
            last
        };
        let inner = linspace(0.0, self.length(), cells + 1).take(cells).skip(1).map(node);
        [first].into_iter().chain(inner).chain([last])
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn cells_double_away_from_each_focus() {
        let foci = [(0.0, f64::INFINITY), (3.0, 1.0), (9.0, 1.0)];
        let spacing = Spacing::new(foci.map(|(at, width)| Focus { at, width }).to_vec());
        let nodes: Vec<_> = spacing.nodes(6).collect();
        let expected = [0.0, 2.0, 3.0, 4.0, 6.0, 8.0, 9.0];
        approx::assert_abs_diff_eq!(nodes[..], expected[..], epsilon = 1e-12);
    }
}
