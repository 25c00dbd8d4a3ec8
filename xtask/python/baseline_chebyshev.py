"""Baseline C: Chebyshev collocation on one stretched domain, for a smooth law and one threshold.

The threshold comes from smooth fit. There is no error estimate and no verification. For the law
that the argument names, it prints as JSON the least time and the cost at the floor: of a whole
solve, and of a point in a sweep of the loss rate. The sweep keeps its integrals, as the solver's
does.
"""

import json
import sys
import timeit
from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import brentq
from scipy.special import roots_legendre

Array = NDArray[np.float64]

FLOOR, GROWTH, LOSS_RATE, DISCOUNT = 20.0, 1.08, 1.0, 0.1
DEGREE, POINTS = 24, 20
REACH, STRETCH = 45.0, 4.0  # The domain in s = ln(x/y), and how its nodes crowd towards s = 0.
LAWS: dict[str, Callable[[Array], Array]] = {
    "beta": lambda z: z**1.25,
    "kumaraswamy": lambda z: 1 - (1 - z**3) ** 4,
}


class Tables:
    """All that does not depend on the scenario. It is made once, as the solver's own rules are."""

    def __init__(self) -> None:
        j = np.arange(DEGREE + 1)
        t, w = -np.cos(np.pi * j / DEGREE), (-1.0) ** j
        w[[0, -1]] /= 2
        unit = REACH / np.expm1(STRETCH)
        s = unit * np.expm1(STRETCH * (t + 1) / 2)
        self.identity, self.decay = np.eye(DEGREE + 1), np.exp(-s)
        slope = w / w[:, None] / (t[:, None] - t + self.identity)
        np.fill_diagonal(slope, 0)
        np.fill_diagonal(slope, -slope.sum(1))
        self.derivative = slope / ((s + unit) * STRETCH / 2)[:, None]

        # Each integral is a rule, applied to the law's c.d.f. at some shares.
        u, wu = roots_legendre(POINTS)
        u, wu = (u + 1) / 2, wu / 2
        inner = -1 + (t[1:, None] + 1) * (1 - u * u)
        below = np.minimum(0, unit * np.expm1(STRETCH * (inner + 1) / 2) - s[1:, None])
        basis = w / (inner[:, :, None] - t)
        weight = (t[1:, None] + 1) * 2 * u * wu / basis.sum(2)
        self.jump_shares, self.jump_rule = np.exp(below), (weight[:, :, None] * basis) @ slope
        self.shortfall_shares = self.decay[:, None] * u * u * (3 - 2 * u)
        self.shortfall_rule = wu * 6 * u * (1 - u)


def integrals(tables: Tables, cdf: Callable[[Array], Array]) -> tuple[Array, Array]:
    """The jump operator and the mean shortfall, which depend only on the law."""
    jump = (cdf(tables.jump_shares)[:, None, :] @ tables.jump_rule)[:, 0]
    return jump, cdf(tables.shortfall_shares) @ tables.shortfall_rule


def cost_at_floor(tables: Tables, jump: Array, shortfall: Array, rate: float) -> float:
    """V(floor) under the best threshold."""
    decay, derivative = tables.decay, tables.derivative
    fixed = -DISCOUNT * tables.identity
    fixed[1:] -= rate * jump

    def value(y: float) -> float:
        a = fixed + (GROWTH * (1 - FLOOR / y * decay))[:, None] * derivative
        b = -rate * y * shortfall
        a[-1], a[-1, -1], b[-1] = 0, 1, 0
        return float(np.linalg.solve(a, b)[0])

    def misfit(y: float) -> float:
        return float(DISCOUNT * value(y) - rate * y * shortfall[0] + GROWTH * (y - FLOOR))

    y: float = brentq(misfit, FLOOR * 1.05, FLOOR * 2, xtol=1e-10)
    return value(y) + y - FLOOR


def main() -> None:
    """Times the solve, and the sweep."""
    tables, cdf, rates = Tables(), LAWS[sys.argv[1]], np.linspace(0.5, 1.5, 200).tolist()

    def whole() -> float:
        return cost_at_floor(tables, *integrals(tables, cdf), LOSS_RATE)

    def sweep() -> float:
        jump, shortfall = integrals(tables, cdf)
        return [cost_at_floor(tables, jump, shortfall, rate) for rate in rates][-1]

    results = [
        {"seconds": min(timeit.repeat(job, number=1, repeat=tries)) / solves, "value": job()}
        for job, tries, solves in [(whole, 500, 1), (sweep, 10, len(rates))]
    ]
    print(json.dumps(results))


if __name__ == "__main__":
    main()
