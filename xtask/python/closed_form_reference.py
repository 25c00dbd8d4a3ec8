"""Prints data/reference/closed-form.json: the paper's formulas in 60-digit arithmetic.

The poverty line is 20, the growth rate 0.5 and the discount rate 0.1. The loss rate is chosen to
put (lambda + delta)/r at, near and far from integers.
"""

import json

from mpmath import betainc, hyp2f1, mp, mpf, sqrt

LINE, GROWTH, DISCOUNT = 20.0, 0.5, 0.1
ALPHAS = [0.1, 0.5, 1.25, 5.0, 16.0, 60.0, 200.0]
EXPONENTS = [0.25, 1.0 - 1e-9, 1.0, 1.00001, 2.0, 2.0 + 1e-12, 2.6, 7.0, 48.3]
THRESHOLDS = [LINE, LINE * (1.0 + 1e-12), 20.001, 27.0]
CAPITALS = [LINE, LINE * (1.0 + 3e-12), 20.01, 40.0, 1000.0]


def case(alpha: float, loss_rate: float) -> dict[str, object]:
    """Every quantity for one scenario."""
    shape, rate, line, r, delta = (mpf(v) for v in (alpha, loss_rate, LINE, GROWTH, DISCOUNT))
    middle = delta + rate - shape * r
    a, b = (
        (-middle + sign * sqrt(middle**2 + 4 * r * shape * delta)) / (2 * r) for sign in (-1, 1)
    )

    def f(k: int, x: mpf) -> mpf:
        return hyp2f1(b + k, b - shape + 1, b - a + 1, line / x, maxprec=100_000)

    def cost(y: mpf, x: mpf) -> mpf:
        growth = r * b * (y - line) / y * f(1, y) if y > line else 0
        scale = rate * y / ((shape + 1) * (delta * f(0, y) + growth))
        return y - x + scale * f(0, y) if x <= y else scale * f(0, x) * (y / x) ** b

    def transform(x: mpf) -> mpf:
        return rate / (rate + delta) * f(0, x) / f(0, line) * (line / x) ** b

    def probability(x: mpf) -> mpf:
        if shape <= rate / r:
            return 1
        return betainc(shape - rate / r, rate / r, 0, line / x, regularized=True)

    return {
        "alpha": alpha,
        "loss_rate": loss_rate,
        "cost": [[float(cost(mpf(y), mpf(x))) for x in CAPITALS] for y in THRESHOLDS],
        "transform": [float(transform(mpf(x))) for x in CAPITALS],
        "probability": [float(probability(mpf(x))) for x in CAPITALS],
    }


def main() -> None:
    """One case to a line."""
    mp.dps = 60
    cases = (case(alpha, GROWTH * k - DISCOUNT) for alpha in ALPHAS for k in EXPONENTS)
    print(f'{{"thresholds": {THRESHOLDS}, "capitals": {CAPITALS}, "cases": [')
    print(",\n".join(json.dumps(entry) for entry in cases))
    print("]}")


if __name__ == "__main__":
    main()
