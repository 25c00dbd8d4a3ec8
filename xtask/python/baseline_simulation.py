"""Baseline B: the paper's regenerative estimator of V_y(y), in Numba, on the default scenario.

Prints the least time of five runs of a million paths, after compilation, with the estimate and its
standard error, as JSON.
"""

import json
import math
import time

import numpy as np
from numba import njit
from numpy.typing import NDArray

FLOOR, GROWTH, LOSS_RATE, DISCOUNT, ALPHA = 20.0, 1.08, 1.0, 0.1, 1.25
THRESHOLD = 26.664698
HORIZON = 138.0  # The discount factor is then 1e-6.
PATHS = 1_000_000


@njit(fastmath=True)
def run_paths(
    random: np.random.Generator, paid: NDArray[np.float64], discount: NDArray[np.float64]
) -> None:
    """For each path, the discounted transfer at its first fall, and the discount factor."""
    for path in range(paid.size):
        capital, now = THRESHOLD, 0.0
        while True:
            wait = random.standard_exponential() / LOSS_RATE
            now += wait
            if now > HORIZON:
                break
            capital = FLOOR + (capital - FLOOR) * math.exp(GROWTH * wait)
            capital *= random.random() ** (1.0 / ALPHA)
            if capital < THRESHOLD:
                discount[path] = math.exp(-DISCOUNT * now)
                paid[path] = (THRESHOLD - capital) * discount[path]
                break


def estimate(paths: int) -> tuple[float, float]:
    """V_y(y) and its standard error, by the delta method."""
    paid, discount = np.zeros(paths), np.zeros(paths)
    run_paths(np.random.default_rng(1), paid, discount)
    gap = 1.0 - float(discount.mean())
    value = float(paid.mean()) / gap
    return value, float((paid + value * discount).std()) / (gap * math.sqrt(paths))


def main() -> None:
    """Times the estimator."""
    estimate(100)
    times = []
    for _ in range(5):
        start = time.perf_counter()
        value, error = estimate(PATHS)
        times.append(time.perf_counter() - start)
    print(json.dumps({"seconds": min(times), "value": value, "standard_error": error}))


if __name__ == "__main__":
    main()
