//! Baseline D: the method of baseline C, compiled. It shows how fast a solve could be with no table of
//! the law, no error estimate, no verification and no search for the strategy's shape.

use std::array::from_fn;
use std::f64::consts::PI;

use cashfloor_numerics::{lanes, root, unit_gauss};
use pulp::Arch;

const FLOOR: f64 = 20.0;
const GROWTH: f64 = 1.08;
const LOSS_RATE: f64 = 1.0;
const DISCOUNT: f64 = 0.1;
const NODES: usize = 25;
const POINTS: usize = 20;
const REACH: f64 = 45.0;
const STRETCH: f64 = 4.0;

/// An entry for each node, then the right side, padded to whole vector registers.
type Row = [f64; 32];

/// A remaining share z, with ln z.
pub(super) type Share = (f64, f64);

/// All that does not depend on the scenario.
pub(super) struct Tables {
    decay: [f64; NODES],
    derivative: [Row; NODES],
    jumps: Vec<[(Share, Row); POINTS]>,
    shortfalls: [[(Share, f64); POINTS]; NODES],
}

impl Tables {
    pub(super) fn new() -> Self {
        let t: [f64; NODES] = from_fn(|j| -(PI * j as f64 / (NODES - 1) as f64).cos());
        let w: [f64; NODES] =
            from_fn(|j| (-1_f64).powi(j as i32) * if j % (NODES - 1) == 0 { 0.5 } else { 1.0 });
        let unit = REACH / STRETCH.exp_m1();
        let place = |t: f64| unit * (0.5 * STRETCH * (t + 1.0)).exp_m1();
        let slope: [Row; NODES] = from_fn(|i| {
            let mut row: Row =
                lanes(|j| if j < NODES && j != i { w[j] / w[i] / (t[i] - t[j]) } else { 0.0 });
            row[i] = -row.iter().sum::<f64>();
            row
        });
        let gauss = unit_gauss(POINTS);
        let jump = |i: usize, (u, weight): (f64, f64)| {
            let inner = -1.0 + (t[i] + 1.0) * (1.0 - u * u);
            let basis: [f64; NODES] = from_fn(|j| w[j] / (inner - t[j]));
            let weight = (t[i] + 1.0) * 2.0 * u * weight / basis.iter().sum::<f64>();
            let below = place(inner) - place(t[i]);
            (
                (below.exp(), below),
                lanes(|k| weight * (0..NODES).map(|j| basis[j] * slope[j][k]).sum::<f64>()),
            )
        };
        let shortfall = |i: usize, (u, weight): (f64, f64)| {
            let share = (-place(t[i])).exp() * u * u * (3.0 - 2.0 * u);
            ((share, share.ln()), weight * 6.0 * u * (1.0 - u))
        };
        Self {
            decay: t.map(|t| (-place(t)).exp()),
            derivative: from_fn(|i| slope[i].map(|it| it / ((place(t[i]) + unit) * STRETCH / 2.0))),
            jumps: (1..NODES).map(|i| from_fn(|m| jump(i, gauss[m]))).collect(),
            shortfalls: from_fn(|i| from_fn(|m| shortfall(i, gauss[m]))),
        }
    }

    /// V(floor) under the best threshold.
    pub(super) fn cost_at_floor(&self, cdf: impl Fn(Share) -> f64) -> Option<f64> {
        let mut fixed: [Row; NODES] = from_fn(|i| lanes(|j| if i == j { -DISCOUNT } else { 0.0 }));
        Arch::new().dispatch(
            #[inline(always)]
            || {
                for (row, points) in fixed[1..].iter_mut().zip(&self.jumps) {
                    let rates: [f64; POINTS] = lanes(|m| LOSS_RATE * cdf(points[m].0));
                    for (rate, (_, weights)) in rates.iter().zip(points) {
                        *row = lanes(|j| row[j] - rate * weights[j]);
                    }
                }
            },
        );
        let shortfall: [f64; NODES] =
            lanes(|i| self.shortfalls[i].iter().map(|&(share, weight)| weight * cdf(share)).sum());
        let value = |y: f64| {
            Arch::new().dispatch(
                #[inline(always)]
                || {
                    let mut rows = fixed;
                    for (i, row) in rows.iter_mut().enumerate() {
                        let drift = GROWTH * (1.0 - FLOOR / y * self.decay[i]);
                        *row = lanes(|j| row[j] + drift * self.derivative[i][j]);
                        row[NODES] = -LOSS_RATE * y * shortfall[i];
                    }
                    rows[NODES - 1] = lanes(|j| f64::from(j == NODES - 1));
                    first_unknown(&mut rows)
                },
            )
        };
        let misfit = |y| DISCOUNT * value(y) - LOSS_RATE * y * shortfall[0] + GROWTH * (y - FLOOR);
        root(misfit, 1.05 * FLOOR, 2.0 * FLOOR, 1e-10).map(|y| value(y) + y - FLOOR)
    }
}

/// Eliminates from the last unknown down, so that nothing need be substituted back.
#[inline(always)]
fn first_unknown(rows: &mut [Row; NODES]) -> f64 {
    for k in (1..NODES).rev() {
        let larger =
            |best: usize, i: usize| if rows[i][k].abs() > rows[best][k].abs() { i } else { best };
        let best = (0..k).fold(k, larger);
        rows.swap(k, best);
        let (pivot, scale) = (rows[k], rows[k][k].recip());
        for row in &mut rows[..k] {
            let factor = row[k] * scale;
            *row = lanes(|j| row[j] - factor * pivot[j]);
        }
    }
    rows[0][NODES] / rows[0][0]
}
