"""The kinds of test that a claim is put to. The thresholds are this project's, and are fixed.

A criterion takes one array of final frequencies, [run, strategy], for each of the claim's panels.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from bms_mesa.games.columns import FIXATED
from bms_mesa.games.strategies import STRATEGIES, Strategy
from bms_mesa.intervals import mean_interval, share_interval


class Measure(NamedTuple):
    """A value and its 95% interval."""

    name: str
    value: float
    low: float
    high: float

    def __str__(self) -> str:
        return f"{self.name} {self.value:.3f} ({self.low:.3f} to {self.high:.3f})"


class Finding(NamedTuple):
    holds: bool
    measures: list[Measure]  # the first is the one that decides most


class Criterion(NamedTuple):
    text: str
    test: Callable[[dict[float, NDArray]], Finding]


def _codes(names: str) -> list[int]:
    return [Strategy.parse(name).code for name in names.split()]


def _share(shares: NDArray, codes: list[int], name: str = "") -> Measure:
    interval = map(float, mean_interval(shares[:, codes].sum(axis=1)))
    return Measure(name or STRATEGIES[codes[0]].vector, *interval)


def _ranked(shares: NDArray) -> list[int]:
    return list(np.argsort(-shares.mean(axis=0), kind="stable").tolist())


def _in_each_panel(text: str, test: Callable[[NDArray], Finding]) -> Criterion:
    def test_all(panels: dict[float, NDArray]) -> Finding:
        findings = {noise: test(shares) for noise, shares in panels.items()}
        measures = [
            measure._replace(name=f"ε={noise:g}: {measure.name}") if len(panels) > 1 else measure
            for noise, finding in findings.items()
            for measure in finding.measures
        ]
        return Finding(all(finding.holds for finding in findings.values()), measures)

    return Criterion(text, test_all)


def diverse() -> Criterion:
    def test(shares: NDArray) -> Finding:
        fifth, count = _ranked(shares)[4], (shares.mean(axis=0) >= 0.02).sum()
        name = f"{count} reach 0.02, and the fifth is {STRATEGIES[fifth].vector}"
        return Finding(bool(count >= 5), [_share(shares, [fifth], name)])

    return _in_each_panel("at least 5 strategies hold 0.02 or more", test)


def only(names: str, together: float = 0.90, each: float = 0.05) -> Criterion:
    def test(shares: NDArray) -> Finding:
        total = _share(shares, _codes(names), "together")
        singles = [_share(shares, [code]) for code in _codes(names)]
        holds = total.value >= together and all(single.value >= each for single in singles)
        return Finding(holds, [total, *singles])

    return _in_each_panel(f"together at least {together:.2f}, each at least {each:.2f}", test)


def each_holds(names: str, least: float) -> Criterion:
    def test(shares: NDArray) -> Finding:
        singles = sorted((_share(shares, [code]) for code in _codes(names)), key=lambda m: m.value)
        return Finding(singles[0].value >= least, singles)

    return _in_each_panel(f"{'each ' if ' ' in names else ''}at least {least:.2f}", test)


def takes_all(name: str) -> Criterion:
    return each_holds(name, 0.95)


def leads(name: str) -> Criterion:
    def test(shares: NDArray) -> Finding:
        (code,) = _codes(name)
        rival = next(other for other in _ranked(shares) if other != code)
        own, best_other = _share(shares, [code]), _share(shares, [rival])
        measures = [own, best_other] if best_other.value else [own]
        return Finding(own.value > best_other.value, measures)

    return _in_each_panel(f"{Strategy.parse(name).vector} has the highest frequency", test)


def fixated() -> Criterion:
    def test(shares: NDArray) -> Finding:
        runs = Measure("runs fixated", *share_interval(shares.max(axis=1) >= FIXATED))
        return Finding(
            runs.value >= 0.9, [runs, *(_share(shares, [c]) for c in _ranked(shares)[:2])]
        )

    return _in_each_panel("in 90% of runs one strategy holds 0.99", test)


def trade_places(names: str) -> Criterion:
    def test(panels: dict[float, NDArray]) -> Finding:
        leaders = [_ranked(shares)[0] for shares in panels.values()]
        return Finding(
            sorted(leaders) == sorted(_codes(names)), each_holds(names, 0).test(panels)[1]
        )

    return Criterion("one of the two leads at each noise, and not the same one", test)


def both(first: Criterion, second: Criterion) -> Criterion:
    def test(panels: dict[float, NDArray]) -> Finding:
        one, two = first.test(panels), second.test(panels)
        return Finding(one.holds and two.holds, list(dict.fromkeys(one.measures + two.measures)))

    return Criterion(f"{first.text}; {second.text}", test)
