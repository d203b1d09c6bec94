"""Three published thresholds, all with 4 neighbors and asynchronous Fermi imitation."""

from typing import Any

import pandas as pd

import bms_mesa as bms

MONTE_CARLO = bms.Config(mix="C,D", neighborhood=4, imitation="fermi", timing="asynchronous")


def public_goods(strategy: str, between: tuple[float, float], **more: Any) -> pd.DataFrame:
    """Szolnoki, Perc and Szabó (2009): ALLC lives above r = 3.74, and ALLD below 5.49."""
    game: dict[str, Any] = {"game": "public-goods", "temperature": 0.5, "steps": 20_000, "seed": 1}
    return bms.extinction_threshold(MONTE_CARLO, "multiplier", between, strategy, **(game | more))


def donation(**more: Any) -> pd.DataFrame:
    """Hauert and Szabó (2005): ALLC dies out at a cost of 0.02112."""
    game: dict[str, Any] = {"game": "donation", "size": 200, "steps": 10_000, "seed": 1}
    return bms.extinction_threshold(MONTE_CARLO, "cost", (0.01, 0.03), **(game | more))


if __name__ == "__main__":
    for table, published in (
        (public_goods("ALLC", (3, 4.5), out="results/public-goods-allc"), 3.74),
        (public_goods("ALLD", (4.5, 6), out="results/public-goods-alld"), 5.49),
        (donation(out="results/donation"), 0.02112),
    ):
        print(table.assign(published=published).to_string(index=False))
