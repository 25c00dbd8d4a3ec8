"""Writes the synthetic tables in data/. No row describes a real household."""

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


def main() -> None:
    """The title row says what the tables are, wherever they are copied to."""
    for name, make in [("losses", losses), ("panel", panel), ("households", households)]:
        rows = ["Synthetic data for trying cashfloor", *make(random.Random(1))]
        (DATA / f"synthetic-{name}.csv").write_text("\n".join(rows) + "\n")


if __name__ == "__main__":
    main()
