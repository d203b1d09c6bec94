"""The paper's 26 statements about the lattice, in our words, each with its criterion."""

from collections.abc import Callable, Iterable
from typing import NamedTuple

import pandas as pd
from numpy.typing import NDArray

from bms_mesa.configuration.config import Options
from bms_mesa.paper.criteria import (
    Criterion,
    both,
    diverse,
    each_holds,
    fixated,
    leads,
    only,
    takes_all,
    trade_places,
)
from bms_mesa.paper.specifications import LATTICE_FIGURES

FinalShares = Callable[[Options], NDArray]  # a panel's settings → [run, strategy]


class Claim(NamedTuple):
    figure: str
    noises: list[float]
    text: str
    criterion: Criterion


_TWO = "Only [0,0,1,1] and [1,0,1,1] are left."
_THREE = "0011 1011 0110"
_CLAIMS = [
    ("2", [0], "Many strategies live side by side.", diverse()),
    ("2", [0.1], "Only [0,0,1,0] and TFT are left.", only("0010 1010")),
    ("2", [0.1], "A run ends with just one of them.", fixated()),
    ("3", [0], _TWO, only("0011 1011")),
    ("3", [0.01], _TWO, only("0011 1011")),
    ("3", [0.1], "[0,1,1,0] joins those two.", only(_THREE)),
    ("3", [0.1], "The three have similar shares.", each_holds(_THREE, 0.20)),
    ("3", [0.25], "[1,0,1,1] takes the lattice.", takes_all("1011")),
    ("4", [0], "[0,0,1,1] takes the lattice.", takes_all("0011")),
    ("4", [0.01], "[0,0,1,1] takes the lattice.", takes_all("0011")),
    ("4", [0.1], "[0,0,1,1] leads, beside [0,1,1,0].", both(only("0011 0110"), leads("0011"))),
    ("4", [0.25], "[1,0,1,1] takes the lattice.", takes_all("1011")),
    ("5", [0, 0.01, 0.1], "[1,0,1,1] leads at every noise.", leads("1011")),
    ("5", [0.01], "[0,0,1,0] and TFT live beside it.", only("1011 0010 1010", each=0.02)),
    ("5", [0.1], "[1,0,1,1] takes the lattice.", takes_all("1011")),
    ("6", [0.01], "[1,0,1,1] leads.", leads("1011")),
    ("6", [0.1], "[1,0,1,1] takes the lattice.", takes_all("1011")),
    ("7", [0], "Many strategies live side by side.", diverse()),
    ("7", [0.01], _TWO, only("1011 0011")),
    ("7", [0.1], _TWO, only("1011 0011")),
    ("7", [0.01, 0.1], "More noise changes which of them leads.", trade_places("1011 0011")),
    ("7", [0.1], "A run ends with just one of them.", fixated()),
    ("8", [0], "[0,0,1,1] and [1,0,1,1] hold most cells.", only("1011 0011", together=0.80)),
    ("8", [0.01], "[1,0,1,1] leads.", leads("1011")),
    ("8", [0.1], "Pavlov leads.", leads("1001")),
    ("stag-hunt", [0, 0.1], "ALLC leads at every noise.", leads("1111")),
]
CLAIMS = {number: Claim(*claim) for number, claim in enumerate(_CLAIMS, start=1)}  # type: ignore[arg-type]
_COLUMNS = "id figure noise claim criterion reproduced value ci_low ci_high measured".split()  # noqa: SIM905


def score_claims(figures: Iterable[str], final_shares: FinalShares, verdicts: bool) -> pd.DataFrame:
    """A row for each claim about these figures. `value` is the first of the values `measured`."""
    rows = []
    for number, (figure, noises, text, criterion) in CLAIMS.items():
        if figure in figures:
            panels = {noise: final_shares(LATTICE_FIGURES[figure].panel(noise)) for noise in noises}
            holds, measures = criterion.test(panels)
            stated = number, figure, ", ".join(map(str, noises)), text, criterion.text
            measured = "; ".join(map(str, measures))
            rows.append([*stated, holds if verdicts else None, *measures[0][1:], measured])
    return pd.DataFrame(rows, columns=_COLUMNS)
