"""A household's capital as a Markov chain on a grid, and the best transfers for that chain.

Growth moves capital to the next node (the upwind scheme), and a loss is shared between the two
nodes around where it lands. Any node may be lifted to any higher one, so no shape of rule is
assumed. The error is of first order in the grid's spacing. Nothing here comes from the Rust code.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.special import betainc, expit

Array = NDArray[np.float64]
Nodes = NDArray[np.intp]
Json = dict[str, Any]

# A continuous law becomes an atom in each of these cells, which narrow towards 0 and 1.
CELLS = np.r_[0, expit(np.linspace(-40, 25, 60_000)), 1]
JUST_BELOW = 1 - 1e-9


def atoms(law: Json, cells: Array) -> tuple[Array, Array]:
    """The shares of capital that a loss may leave, and their probabilities."""
    z = cells
    match law["law"]:
        case "discrete":
            weights = np.array(law["weights"])
            return np.array(law["values"]), weights / weights.sum()
        case "mixture":
            parts = [(*atoms(part, cells), part["weight"]) for part in law["components"]]
            weights = np.concatenate([weight * p for _, p, weight in parts])
            return np.concatenate([shares for shares, _, _ in parts]), weights / weights.sum()
        case "beta":
            cdf = betainc(law["alpha"], law["beta"], z)
        case "kumaraswamy":
            cdf = 1 - (1 - z ** law["p"]) ** law["q"]
        case "mbbefd":
            b, g = law["b"], law["g"]
            cdf = (1 - b) / ((g - 1) * b**z + 1 - g * b)
        case other:
            raise ValueError(f"unknown law {other}")
    return np.r_[0, (z[:-1] + z[1:]) / 2], np.diff(cdf, prepend=0)


class Losses:
    """One stream of losses, after any insurance claim."""

    def __init__(self, stream: Json, insurance: Json) -> None:
        retention = insurance.get("retention", 1.0)
        z, p = atoms(stream["remaining"], np.union1d(CELLS, [1 - retention]))
        is_shared = "name" in stream
        index = stream.get("index", 1 - z @ p) if is_shared else 0
        claim = {
            "proportional": (1 - retention) * (1 - z),
            "excess-of-loss": np.maximum(1 - z - retention, 0),
            "total-loss": np.where(1 - z > retention, 1 - z, 0),
            "index": np.full_like(z, max(index - retention, 0)),
        }[insurance.get("cover", "proportional")]
        self.rate: float = stream["rate"]
        self.premium_rate: float = (1 + insurance.get("loading", 0)) * self.rate * (claim @ p)
        shares, which = np.unique(np.r_[np.minimum(z + claim, 1), 1], return_inverse=True)
        cdf = np.cumsum(np.bincount(which, np.r_[p, 0]))
        self._table = shares, np.r_[0, np.cumsum(cdf[:-1] * np.diff(shares))]

    def shortfall(self, x: Array) -> Array:
        """At [i, j], the mean of (x[j] - what a loss leaves of x[i])+, for j up to i."""
        ratio = x / np.maximum(x[:, None], 1e-200)
        return np.asarray(x[:, None] * np.interp(ratio, *self._table))

    def landing(self, x: Array) -> Array:
        """At [i, j], the probability that a loss takes node i to node j."""
        up_to = np.ones((len(x), len(x)))
        below = np.tri(len(x), len(x) - 1, -1, dtype=bool)
        up_to[:, :-1] = np.where(below, np.diff(self.shortfall(x)) / np.diff(x), 1)
        return np.diff(up_to, prepend=0)


class Model:
    """A scenario, as in docs/reference/scenarios.md."""

    def __init__(self, scenario: Json) -> None:
        # A growth table needs none of the rates.
        rates = {"consumption_rate": 0.0, "income_rate": 1.0, "investment_rate": 1.0}
        self.household, losses = rates | scenario["household"], scenario["losses"]
        insurance = scenario.get("insurance", {})
        self.streams = [Losses(it, insurance) for it in [losses, *losses.get("shared", [])]]
        self.premium_rate = sum(stream.premium_rate for stream in self.streams)
        self.needs: float = self.household["income_rate"] * self.household["poverty_line"]
        self.net_income_rate: float = self.household["income_rate"] - self.premium_rate
        self.table: Json | None = scenario.get("growth")
        self.floor: float = (
            self.household["poverty_line"] if self.table else self.needs / self.net_income_rate
        )
        if any(tier["above"] < self.floor for tier in self.household.get("income_tiers", [])):
            raise ValueError("a tier below the floor is not supported")
        self.discount_rate: float = scenario["valuation"]["discount_rate"]
        self.fixed_cost: float = scenario.get("transfers", {}).get("fixed_cost", 0.0)
        self.price: float | None = scenario.get("poverty", {}).get("price")
        self.consumption: Json = scenario.get("consumption", {"weight": 0, "aversion": 1})

    def surplus(self, x: Array) -> Array:
        """Yearly income beyond basic needs and the scenario's premium."""
        surplus, rate = self.net_income_rate * (x - self.floor), self.household["income_rate"]
        for tier in self.household.get("income_tiers", []):
            surplus = surplus + (tier["income_rate"] - rate) * np.maximum(x - tier["above"], 0)
            rate = tier["income_rate"]
        return np.asarray(surplus)

    def drift(self, x: Array, extra_premium: Array | float = 0.0) -> Array:
        """The capital gained a year. This is the only statement of the law of growth."""
        invested = (1 - self.household["consumption_rate"]) * self.household["investment_rate"]
        if not self.table:
            return np.asarray(invested * (np.maximum(self.surplus(x), 0) - extra_premium))
        capital, gain = self.table["capital"], self.table["gain"]
        beyond = np.maximum(x - capital[-1], 0) * np.diff(gain)[-1] / np.diff(capital)[-1]
        net = np.interp(x, capital, gain) + beyond - invested * self.premium_rate * x
        return np.where(np.maximum.accumulate(net) > 0, net, 0)

    def worth(self, x: Array) -> Array:
        """The yearly worth of consumption."""
        extra = self.household["consumption_rate"] * np.maximum(self.surplus(x), 0)
        ratio, power = 1 + extra / self.needs, 1 - self.consumption["aversion"]
        utility = (ratio**power - 1) / power if power else np.log(ratio)
        return np.asarray(self.consumption["weight"] * self.needs * utility)

    def grid(self, size: int, also: Sequence[float] = ()) -> Array:
        """`size` cells above the floor and a quarter as many below it, and the nodes `also`.

        Values may fall as slowly as x^-0.1, so the grid reaches e^80 floors. They may step at
        the floor, so there is a node on each side of it.
        """
        above = 1 + np.exp(np.sinh(np.linspace(-2.8, 5.1, size + 1)) - 0.5)
        x = self.floor * np.r_[np.linspace(0, 1, size // 4 + 1), JUST_BELOW, above]
        return np.union1d(x, also)

    def generator(self, x: Array, streams: Sequence[Losses] | None = None) -> Array:
        """The chain's rates without transfers, by default under every stream of losses."""
        jumps = sum(stream.rate * stream.landing(x) for stream in streams or self.streams)
        return self.with_growth(np.asarray(jumps), x, self.drift(x))

    def with_growth(self, jumps: Array, x: Array, drift: Array) -> Array:
        """The generator of a chain with these rates of `jumps`, and a `drift` of either sign.

        Growth keeps its true speed in ln(x + floor), in which values are smooth across wide cells.
        """
        speed, width = drift / (x + self.floor), np.diff(np.log1p(x / self.floor))
        rates = jumps + np.diag(np.maximum(speed[:-1], 0) / width, 1)
        rates += np.diag(np.maximum(-speed[1:], 0) / width, -1)
        return np.asarray(rates - np.diag(rates.sum(1)))


@dataclass
class Problem:
    """Discounted costs on the grid `x`. A rule is each node's target, which is itself to wait."""

    model: Model
    x: Array

    def evaluate(self, rates: Array, rule: Nodes, running: Array, pays: bool = True) -> Array:
        """The value of a yearly cost `running` while waiting, and of the transfers if it `pays`."""
        waits = rule == np.arange(len(rule))
        outlay = np.where(waits, 0, self.x[rule] - self.x + self.model.fixed_cost) * pays
        # A lifted node is worth its outlay plus its target, so only waiting nodes are unknown.
        rows = rates[waits]
        matrix = rows[:, waits] - self.model.discount_rate * np.eye(len(rows))
        place = np.cumsum(waits) - 1
        for target in np.unique(rule[~waits]):
            matrix[:, place[target]] += rows[:, ~waits & (rule == target)].sum(1)
        value = np.linalg.solve(matrix, -running[waits] - rows @ outlay)
        return np.asarray(outlay + value[place[rule]])

    def optimize(
        self, chain: Array | Callable[[Array], Array], value: Array
    ) -> tuple[Array, Nodes]:
        """The least objective and its rule, by Howard's policy iteration from a guess of `value`.

        `chain` is the generator; or, if there is a choice, gives the best one for a value.
        """
        model, x, nodes = self.model, self.x, np.arange(len(self.x))
        poor = x < model.floor
        running = (model.price or 0) * poor - model.worth(x)
        for _ in range(len(x)):
            rates = chain(value) if callable(chain) else chain
            residual = running + rates @ value - model.discount_rate * value
            waiting = value + residual / (model.discount_rate - rates.diagonal())
            if model.price is None:
                waiting[poor] = np.inf
            # The best target above a node is the first that nothing further up beats.
            total = x + value
            unbeaten = np.flatnonzero(total == np.minimum.accumulate(total[::-1])[::-1])
            target = unbeaten[np.searchsorted(unbeaten, np.minimum(nodes + 1, nodes[-1]))]
            lifting = x[target] - x + model.fixed_cost + value[target]
            rule = np.where(lifting < waiting, target, nodes)
            while (rule != rule[rule]).any():  # Two lifts in a row are one.
                rule = rule[rule]
            last, value = value, self.evaluate(rates, rule, running)
            if np.abs(value - last).max() <= 1e-9 * np.abs(value).max():
                return value, rule
        raise ArithmeticError("policy iteration did not settle")
