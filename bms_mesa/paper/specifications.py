"""The paper's lattice figures, as settings and panels."""

from typing import NamedTuple

from bms_mesa.configuration.config import Options
from bms_mesa.reading.values import choice

COLUMNS = ("game", "neighborhood", "update", "noise")
STATED = (0.0, 0.01, 0.1, 0.25)
CHOSEN = (0.0, 0.001, 0.01, 0.1)  # the paper gives only the range, 0 to 0.1


class Scale(NamedTuple):
    size: int
    runs: int
    steps: int


FULL = Scale(size=100, runs=100, steps=5000)
QUICK = Scale(size=48, runs=8, steps=300)


class LatticeFigure(NamedTuple):
    """A panel for each noise level."""

    title: str
    game: str
    neighborhood: str
    noises: tuple[float, ...]
    update: str = "deterministic"

    def panel(self, noise: float) -> Options:
        return dict(zip(COLUMNS, (self.game, self.neighborhood, self.update, noise), strict=True))


LATTICE_FIGURES = {
    "2": LatticeFigure("Prisoner's Dilemma, 4 neighbors", "pd", "von-neumann", CHOSEN),
    "3": LatticeFigure("Prisoner's Dilemma, 8 neighbors", "pd", "moore", STATED),
    "4": LatticeFigure(
        "Prisoner's Dilemma, 8 neighbors, stochastic update", "pd", "moore", STATED, "stochastic"
    ),
    "5": LatticeFigure("Chicken, 4 neighbors", "chicken", "von-neumann", CHOSEN),
    "6": LatticeFigure("Chicken, 8 neighbors", "chicken", "moore", CHOSEN),
    "7": LatticeFigure("Leader, 8 neighbors", "leader", "moore", CHOSEN),
    "8": LatticeFigure("Hero, 8 neighbors", "hero", "moore", CHOSEN),
    "stag-hunt": LatticeFigure("Stag Hunt, 8 neighbors", "stag-hunt", "moore", CHOSEN),
}
FIGURES = ("1", *LATTICE_FIGURES)  # the first is the tournament


def read_figures(names: list[str]) -> list[str]:
    """The figures named, in the paper's order; all of them for an empty list."""
    asked = {choice("figure", part, FIGURES) for name in names for part in name.split(",")}
    return [name for name in FIGURES if name in asked or not asked]


def heading(figure: str) -> str:
    return f"Fig. {figure}" if figure.isdigit() else "In the text"
