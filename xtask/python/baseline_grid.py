"""Baseline A: upwind policy iteration with dense solves, on the default scenario.

Two graded grids in ln x, of 500 and 1,000 nodes, and Richardson extrapolation. Prints the least
time of five runs and V(20), as JSON.
"""

import json
import time

import numpy as np
from scipy.linalg import solve

FLOOR, GROWTH, LOSS_RATE, DISCOUNT, ALPHA = 20.0, 1.08, 1.0, 0.1, 1.25
FAR = 30.0  # V falls like x^-0.475, so by e^30 times the floor it is below 1e-6 of V(20).
GRADING = 5.0


def cost_at_floor(nodes: int) -> float:
    """V(floor) on one grid."""
    s = FAR * np.expm1(GRADING * np.linspace(0.0, 1.0, nodes)) / np.expm1(GRADING)
    x, h = FLOOR * np.exp(s), np.diff(s)
    rows = np.arange(nodes - 1)

    # E V(xZ) - V(x) = -integral of V'(t) (t/x)^alpha, with V linear in ln x on each cell.
    area = np.exp(ALPHA * np.minimum(s[None, :] - s[:, None], 0.0)) / ALPHA
    weights = np.diff(area, axis=1) / h
    waiting = -DISCOUNT * np.eye(nodes)
    waiting[:, :-1] += LOSS_RATE * weights
    waiting[:, 1:] -= LOSS_RATE * weights
    upwind = GROWTH * (1.0 - FLOOR / x[:-1]) / h
    waiting[rows, rows] -= upwind
    waiting[rows, rows + 1] += upwind
    source = LOSS_RATE * FLOOR * (FLOOR / x) ** ALPHA / (ALPHA + 1.0)

    acts = np.zeros(nodes - 1, dtype=bool)
    while True:
        matrix, side = waiting.copy(), -source
        acting = rows[acts]
        matrix[acting] = 0.0
        matrix[acting, acting], matrix[acting, acting + 1] = 1.0, -1.0
        side[acting] = np.diff(x)[acting]
        value = solve(matrix, side, overwrite_a=True, check_finite=False)
        better = 1.0 + np.diff(value) / np.diff(x) < (waiting @ value + source)[:-1]
        if np.array_equal(better, acts):
            return float(value[0])
        acts = better


def main() -> None:
    """Times the extrapolated solve."""
    times = []
    for _ in range(5):
        start = time.perf_counter()
        value = 2.0 * cost_at_floor(1000) - cost_at_floor(500)
        times.append(time.perf_counter() - start)
    print(json.dumps({"seconds": min(times), "value": value}))


if __name__ == "__main__":
    main()
