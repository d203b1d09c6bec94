"""The claims that fail at step 5,000, put to the same criteria with more time or more noise."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from bms_mesa.configuration.config import Options
from bms_mesa.games.columns import FIXATED
from bms_mesa.games.strategies import LETTERS, STRATEGIES
from bms_mesa.paper.claims import CLAIMS
from bms_mesa.paper.specifications import LATTICE_FIGURES, Scale
from bms_mesa.sweeps.stored import Sweep


class FollowUp(NamedTuple):
    runs: int
    longer: int  # times the paper's steps
    noises: tuple[float, ...]  # with one, the question is how long it takes


FOLLOW_UPS = {
    3: FollowUp(24, 20, (0.1,)),
    22: FollowUp(16, 60, (0.1,)),
    25: FollowUp(24, 1, (0.1, 0.11, 0.12, 0.13, 0.14, 0.15, 0.175, 0.2)),
}


def plan(claim: int, scale: Scale) -> tuple[list[Options], int, int]:
    """Its settings, steps and runs."""
    (runs, longer, noises), figure = FOLLOW_UPS[claim], LATTICE_FIGURES[CLAIMS[claim].figure]
    return [figure.panel(noise) for noise in noises], longer * scale.steps, min(runs, scale.runs)


class Outcome(NamedTuple):
    axis: str
    rows: pd.DataFrame  # of all runs
    verdict: str
    measured: str

    def fixated(self) -> pd.Series:
        """The share of the runs, along the axis."""
        return (self.rows[LETTERS].max(axis=1) >= FIXATED).groupby(self.rows[self.axis]).mean()


def outcome(claim: int, sweep: Sweep) -> Outcome:
    over_time = len(FOLLOW_UPS[claim].noises) == 1
    axis, rows = "step" if over_time else "noise", sweep.read(last=not over_time)
    shares = {value: group[LETTERS].to_numpy() for value, group in rows.groupby(axis)}
    findings = {value: CLAIMS[claim].criterion.test({0: runs}) for value, runs in shares.items()}
    values = list(findings)
    holding = np.logical_and.accumulate([findings[value].holds for value in values[::-1]]).sum()
    first, last = values[-holding], values[-1]
    name = "step {:,}".format if over_time else "ε = {:g}".format
    verdict = f"It holds from {name(first)} on." if holding else f"It fails at {name(last)} too."
    at = last if over_time or not holding else first
    measured = f"At {name(at)}, in {sweep.runs} runs: {'; '.join(map(str, findings[at].measures))}."
    if over_time and (takers := (shares[last] >= FIXATED).sum(axis=0)).any():
        taken = (f"{STRATEGIES[code].vector} {takers[code]}" for code in np.flatnonzero(takers))
        measured += f" Runs taken: {', '.join(taken)}."
    return Outcome(axis, rows, verdict, measured)
