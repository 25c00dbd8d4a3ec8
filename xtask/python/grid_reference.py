"""Recomputes six files of data/reference on an upwind grid, and fails if they disagree.

Values are extrapolated from the three finest grids. data/README.md gives the agreement.
"""

import argparse
import csv
import json
import sys
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

import numpy as np
from scipy.linalg import expm
from scipy.optimize import brentq

from upwind import JUST_BELOW, Array, Json, Model, Nodes, Problem

FOLDER = Path(__file__).parents[2] / "data" / "reference"
# Each grid starts from the value on the one before. A quick run stops after the third.
SIZES = [80, 160, 320, 640, 1280]
# The largest difference allowed in a full run and in a quick one.
TOLERANCES = {
    "value": (2e-3, 1e-2),
    "part": (1e-2, 4e-2),
    "edge": (4e-2, 0.12),
    "year": (2e-4, 4e-3),
    "bill": (6e-2, 0.12),
}

# The field, its kind of tolerance, what was found, what is stored, and the scale of the difference.
Finding = tuple[str, str, Array, Array, Array | float]


def extrapolated(values: list[Array]) -> Array:
    """Richardson's extrapolation from three grids, which removes two orders of error."""
    coarse, middle, fine = values[-3:]
    return (8 * fine - 6 * middle + coarse) / 3


def lifts(x: Array, rule: Nodes) -> Array:
    """The zones that `rule` lifts, each as from, until and to."""
    target = np.where(rule == np.arange(len(x)), -1, rule)
    ends = np.flatnonzero(np.diff(target, prepend=-1))
    zones = zip(ends, ends[1:], strict=False)
    return np.array([(x[i], x[j], x[rule[i]]) for i, j in zones if target[i] >= 0])


def solved(case: Json, sizes: list[int]) -> Iterator[Finding]:
    """A case of cases.json, wider.json or growth.json."""
    model, capital = Model(case["scenario"]), np.array(case["capital"])
    found: dict[str, list[Array]] = {}
    x, value = np.zeros(1), np.zeros(1)
    for size in sizes:
        coarse, x = x, model.grid(size)
        problem, rates, nodes = Problem(model, x), model.generator(x), np.arange(len(x))
        value, rule = problem.optimize(rates, np.interp(x, coarse, value))
        poor, nothing = x < model.floor, np.zeros_like(x)
        support = model.net_income_rate * (model.floor - x) * poor
        others = {
            "cost": (rule, nothing, True),
            "years_poor": (rule, poor.astype(np.float64), False),
            "floor_cost": (np.maximum(nodes, poor.sum()), nothing, True),
            "perpetual_cost": (nodes, support, False),
        }
        for field in [*others, "objective"] if size in sizes[-3:] else []:
            if case.get(field):
                at_nodes = problem.evaluate(rates, *others[field]) if field in others else value
                found.setdefault(field, []).append(np.interp(capital, x, at_nodes))
    for field, values in found.items():
        is_part = "objective" in case and field != "objective"
        scale = case.get("scale") or np.interp(model.floor, capital, case[field])
        scale = 1 / model.discount_rate if field == "years_poor" else scale
        # A part steps at an edge of the rule, so its error is too uneven for a second order.
        best = 2 * values[-1] - values[-2] if is_part else extrapolated(values)
        yield field, "part" if is_part else "value", best, case[field], scale
    for field in ["floor", "premium_rate"]:
        if field in case:
            yield field, "value", getattr(model, field), case[field], case[field] or 1.0
    zones = case.get("zones")
    if zones is None:
        first = [case.get("cutoff", 0), case.get("trigger", case["threshold"]), case["threshold"]]
        zones = [first, *([band[0], band[1], band[-1]] for band in case["bands"])]
    if zones or lifts(x, rule).size:
        yield "zones", "edge", lifts(x, rule), np.array(zones), np.maximum(zones, model.floor)


class Covers:
    """The household at each node may protect any node up to its own, if it can still afford to."""

    def __init__(self, model: Model, x: Array, loading: float) -> None:
        self.model, (self.losses,), self.x = model, model.streams, x
        self.landing = self.losses.landing(x)
        premium = (1 + loading) * self.losses.rate * self.losses.shortfall(x)
        self.drift = model.drift(x[:, None], premium)
        self.allowed = np.tri(len(x), dtype=bool) & (self.drift >= 0)

    def levels(self, value: Array) -> Nodes:
        """The node that each does best to protect."""
        unit_drift = self.model.with_growth(0 * self.landing, self.x, np.ones_like(value))
        slope = unit_drift @ value
        change = self.landing.cumsum(1) * value - (self.landing * value).cumsum(1)
        costs = self.drift * slope[:, None] + self.losses.rate * change
        return np.asarray(np.where(self.allowed, costs, np.inf).argmin(1))

    def rates(self, value: Array) -> Array:
        """The generator with those levels."""
        nodes, levels = np.arange(len(self.x)), self.levels(value)
        landing = self.landing * (nodes >= levels[:, None])
        landing[nodes, levels] += 1 - landing.sum(1)
        return self.model.with_growth(self.losses.rate * landing, self.x, self.drift[nodes, levels])


def by_wealth(case: Json, sizes: list[int]) -> Iterator[Finding]:
    """A case of by-wealth.json."""
    model, capital, costs = Model(case["scenario"]), np.array(case["capital"]), []

    def growth_if_fully_covered(x: float) -> float:
        return float(Covers(model, np.array([0, x]), case["loading"]).drift[1, 1])

    # The cost is 0 from the first capital that affords full cover, so that is made a node.
    span = model.floor, 1e6 * model.floor
    is_affordable = growth_if_fully_covered(span[1]) > 0
    safe = [brentq(growth_if_fully_covered, *span) / JUST_BELOW] if is_affordable else []
    x, value = np.zeros(1), np.zeros(1)
    for size in sizes:
        coarse, x = x, model.grid(size, [*safe, *capital])
        covers = Covers(model, x, case["loading"])
        value, rule = Problem(model, x).optimize(covers.rates, np.interp(x, coarse, value))
        costs.append(np.interp(capital, x, value))
    yield "cost", "value", extrapolated(costs), case["cost"], case["cost"][0]
    yield "threshold", "edge", x[rule[0]], case["threshold"], case["threshold"]
    # The level is arbitrary where the household is lifted at once, or costs nothing.
    at = np.searchsorted(x, capital)
    counts = (rule[at] == at) & (np.array(case["cost"]) > 0)
    protected, stored = x[covers.levels(value)[at]], np.array(case["protected"])
    yield "protected", "edge", protected[counts], stored[counts], x[at][counts]


def topped_up(moves: Array, x: Array, threshold: float) -> Array:
    """`moves` among the nodes from `threshold` up, where all who fall below it are lifted to it.

    Two more states add up the money paid and the number of payments.
    """
    kept = x >= threshold
    falls = moves[kept][:, ~kept]
    result = np.pad(moves[kept][:, kept], (0, 2))
    result[:-2, 0] += falls.sum(1)
    result[:-2, -2], result[:-2, -1] = falls @ (threshold - x[~kept]), falls.sum(1)
    return result


def path(rates: Array, start: int, count: int) -> Array:
    """The chain's state at the start and after each of `count` years."""
    states, one_year = [np.eye(len(rates))[start]], expm(rates)
    for _ in range(count):
        states.append(states[-1] @ one_year)
    return np.array(states)


def years(case: Json, sizes: list[int]) -> Iterator[Finding]:
    """A case of years.json."""
    model, threshold, capital = Model(case["scenario"]), case["threshold"], case["capital"]
    wanted, found = np.array([year["year"] for year in case["years"]]), []
    for size in sizes[-3:]:
        x = model.grid(size, [capital, threshold * JUST_BELOW, threshold])
        rates, start = model.generator(x), int(np.searchsorted(x[x >= threshold], capital))
        sums = path(topped_up(rates, x, threshold), start, wanted.max())[:, -2:]
        unaided = path(rates, int(np.searchsorted(x, capital)), wanted.max())[wanted]
        poverty = unaided @ np.c_[x < model.floor, np.maximum(1 - x / model.floor, 0)]
        found.append(np.c_[sums[wanted] - sums[wanted - 1], poverty].T)
    fields = ["transfers", "payments", "share_poor_unaided", "poverty_gap_unaided"]
    for field, values in zip(fields, extrapolated(found), strict=True):
        stored = np.array([year[field] for year in case["years"]])
        yield field, "year", values, stored, 1.0 if "unaided" in field else stored.max()


def reserve(case: Json, sizes: list[int], herds: Array) -> Iterator[Finding]:
    """A case of reserve.json. Each future draws the shared events, to a sixteenth of a year."""
    model, threshold, steps = Model(case["scenario"]), case["threshold"], 16
    size, futures = sizes[-1] // 4 + 80, 16 * sizes[-1]
    x = model.grid(size, [threshold * JUST_BELOW, threshold])
    own, *shared = model.streams
    half_step = expm(topped_up(model.generator(x, [own]), x, threshold) / (2 * steps))
    events = [(event.rate, topped_up(event.landing(x), x, threshold)) for event in shared]
    for _, strike in events:
        strike[-2:, -2:] = np.eye(2)  # An event keeps what has been added up so far.
    kept = x[x >= threshold]
    start = np.array([np.interp(herds, kept, hat).sum() for hat in np.eye(len(kept))] + [0, 0])
    states, random = np.tile(start, (futures, 1)), np.random.default_rng(1)
    step, bills = half_step @ half_step, []
    for _ in range(case["years"][-1]["year"]):
        states = states @ half_step
        for remaining in reversed(range(steps)):
            for rate, strike in events:
                counts = random.poisson(rate / steps, futures)
                for count in range(counts.max()):
                    states[counts > count] = states[counts > count] @ strike
            states = states @ (step if remaining else half_step)
        bills.append(states[:, -2].copy())
        states[:, -2:] = 0
    for year in case["years"]:
        bill, levels = bills[year["year"] - 1], [1 - 1 / int(it) for it in year["reserve"]]
        stored = np.array([year["transfers"], *year["reserve"].values()])
        found = np.r_[bill.mean(), np.quantile(bill, levels)]
        yield "transfers and reserve", "bill", found, stored, stored


def read_herds(file: Path | None) -> Array:
    """The herds in `file`, or else the synthetic stand-in that data/README.md describes."""
    if file is None:
        shares = (np.arange(850) + 0.5) / 850
        return np.concatenate([np.zeros(66), 19.88 * (-np.log1p(-shares)) ** (1 / 0.838)])
    with file.open(newline="") as rows:
        return np.array([float(row["tlu_start"]) for row in csv.DictReader(rows)])


def main() -> None:
    """Prints the largest difference in each field, and exits with status 1 if one is too large."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true", help="coarser grids, every third case")
    parser.add_argument("--values", action="store_true", help="print what is found and stored")
    parser.add_argument("--herds", type=Path, help="a CSV file with the column tlu_start")
    arguments = parser.parse_args()
    sizes, stride = (SIZES[:3], 3) if arguments.quick else (SIZES, 1)
    files: dict[str, Callable[[Json, list[int]], Iterator[Finding]]] = {
        "cases": solved,
        "wider": solved,
        "growth": solved,
        "by-wealth": by_wealth,
        "years": years,
        "reserve": partial(reserve, herds=read_herds(arguments.herds)),
    }
    agree = True
    for file, recompute in files.items():
        largest: dict[str, tuple[float, float, str]] = {}
        for case in json.loads((FOLDER / f"{file}.json").read_text())[::stride]:
            for field, kind, found, stored, scale in recompute(case, sizes):
                error, allowed = np.inf, TOLERANCES[kind][arguments.quick]
                if np.shape(found) == np.shape(stored):
                    error = float(np.max(np.abs(found - np.array(stored)) / scale, initial=0))
                agrees = error <= allowed
                agree &= agrees
                if arguments.values or not agrees:
                    verdict = "agrees" if agrees else "DIFFERS"
                    print(f"{case['name']}: {field} {verdict}\n  found {found}\n  stored {stored}")
                entry = error, allowed, case["name"]
                largest[field] = max(largest.get(field, entry), entry)
        for field, (error, allowed, name) in largest.items():
            print(f"{file:9} {field:21} {error:.1e}, allowed {allowed:.1e}, in {name}", flush=True)
    sys.exit(0 if agree else 1)


if __name__ == "__main__":
    main()
