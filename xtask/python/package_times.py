"""Times the installed Python package, and prints the least seconds of each job as JSON."""

import json
import sys
import tempfile
import timeit
from collections.abc import Callable
from pathlib import Path

import numpy as np
import pandas as pd

import cashfloor as cf


def least_times(rounds: int, *jobs: Callable[[], object]) -> list[float]:
    """The jobs take turns."""
    timers = [timeit.Timer(job) for job in jobs]
    times = [[timer.timeit(1) for timer in timers] for _ in range(rounds)]
    return [min(column) for column in zip(*times, strict=True)]


def solve() -> list[float]:
    """The default scenario."""
    scenario = cf.Scenario()
    return least_times(1000, lambda: cf.solve(scenario))


def population() -> list[float]:
    """A million synthetic households, as a frame and as its CSV."""
    random, count = np.random.default_rng(1), 1_000_000
    capital, weight = random.lognormal(3.2, 0.8, count).round(2), random.integers(1, 998, count)
    frame = pd.DataFrame({"id": np.arange(count), "capital": capital, "weight": weight})
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "survey.csv")
        frame.to_csv(file, index=False)
        return least_times(
            40,
            lambda: cf.population(households=frame, weight_column="weight"),
            lambda: cf.population(households=file, weight_column="weight"),
        )


if __name__ == "__main__":
    print(json.dumps({"solve": solve, "population": population}[sys.argv[1]]()))
