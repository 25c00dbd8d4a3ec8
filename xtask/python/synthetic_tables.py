"""Writes the synthetic tables in data/. No row describes a real household."""

import datetime
import math
import random
from pathlib import Path

DATA = Path(__file__).resolve().parents[2] / "data"


def losses(draw: random.Random) -> list[str]:
    """Half-years: 55% with a loss, 3% of those total, and the rest leaving Beta(2.5, 0.8)."""
    rows = ["household,season,herd,lost,share_lost"]
    for household in range(1, 101):
        for season in range(1, 7):
            herd = round(draw.lognormvariate(3.0, 0.6), 1)
            left = 0.0 if draw.random() < 0.03 else draw.betavariate(2.5, 0.8)
            lost = round(herd * (1.0 - left), 2) if draw.random() < 0.55 else 0.0
            rows.append(f"{household},{season},{herd},{lost},{lost / herd:.4f}")
    return rows


def panel(draw: random.Random) -> list[str]:
    """Ten years of two seasons. In two droughts 95% of herds lose, and keep Beta(3, 2).

    In other seasons 45% lose, and keep Beta(4, 0.8).
    """
    droughts = {(3, "dry"), (8, "dry")}
    rows = ["household,year,season,herd,lost"]
    for household in range(1, 61):
        for year in range(1, 11):
            for season in ["wet", "dry"]:
                struck, alpha, beta = (0.95, 3, 2) if (year, season) in droughts else (0.45, 4, 0.8)
                herd = max(1, round(draw.lognormvariate(3.3, 0.5)))
                left = draw.betavariate(alpha, beta) if draw.random() < struck else 1.0
                rows.append(f"{household},{2000 + year},{season},{herd},{herd * (1 - left):.2f}")
    return rows


def households(draw: random.Random) -> list[str]:
    """Log-normal capital around a poverty line of 20, with survey weights."""
    rows = ["household,district,capital,weight"]
    for household in range(1, 301):
        district = draw.choice(["North", "East", "South", "West"])
        capital = draw.lognormvariate(3.3, 0.7)
        rows.append(f"{household},{district},{capital:.1f},{draw.randint(40, 160)}")
    return rows


def grown(capital: float, years: float) -> float:
    """No gain below 20; 1.08 a year for each unit from there to 30, and 0.1 for each above."""
    if 20 < capital < 30:
        climb = min(years, math.log(10 / (capital - 20)) / 1.08)
        capital, years = 20 + (capital - 20) * math.exp(1.08 * climb), years - climb
    if capital > 20:
        capital += (capital + 78) * math.expm1(0.1 * years)
    return capital


def growth(draw: random.Random) -> list[str]:
    """Five yearly waves, with noise of 0.15 in logarithms, and one interview in 20 missed.

    Losses come once a year on average. They leave what those of `panel` do, and a fifth are as in
    its droughts, but each household has its own.
    """
    rows = ["household,time,capital,weight"]
    for household in range(1, 401):
        capital, weight = draw.lognormvariate(3.3, 0.7), draw.randint(40, 160)
        for year in range(2011, 2016):
            if draw.random() > 0.05:
                reported = capital * draw.lognormvariate(0.0, 0.15)
                rows.append(f"{household},{datetime.date(year, 10, 1)},{reported:.1f},{weight}")
            remaining = 1.0
            while (wait := draw.expovariate(1.0)) < remaining:
                alpha, beta = (3, 2) if draw.random() < 0.2 else (4, 0.8)
                capital = grown(capital, wait) * draw.betavariate(alpha, beta)
                remaining -= wait
            capital = grown(capital, remaining)
    return rows


def main() -> None:
    """The title row says what the tables are, wherever they are copied to."""
    for make in [losses, panel, households, growth]:
        rows = ["Synthetic data for trying cashfloor", *make(random.Random(1))]
        (DATA / f"synthetic-{make.__name__}.csv").write_text("\n".join(rows) + "\n")


if __name__ == "__main__":
    main()
