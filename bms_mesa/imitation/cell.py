"""What a user's function sees of a cell.

Each engine has its own kind, with the same members: `model/cells.py` and `fast/functions/`.
"""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, Protocol


class Cell(Protocol):
    """A place in the population. Its declared state is an attribute too. Cells compare with ==."""

    strategy: int
    """The code of its strategy."""
    action: int
    """What it last played: 1 for C and 0 for D."""

    @property
    def score(self) -> float:
        """What imitation compares: its payoff, and under `memory` a share of its last score."""

    @property
    def degree(self) -> int:
        """How many neighbors it has."""

    @property
    def index(self) -> int:
        """Its number, from 0: row by row on a lattice, and in the order of the nodes otherwise."""

    @property
    def step(self) -> int:
        """The step that is being taken, from 1."""

    @property
    def neighbors(self) -> Sequence["Cell"]:
        """Those that it plays, in the order that breaks ties."""

    @property
    def role_models(self) -> Sequence["Cell"]:
        """Those that it may copy, in the same order. They are its neighbors."""

    def neighbor(self, i: int) -> "Cell":
        """One of its neighbors, counted from 0."""

    def random_neighbor(self) -> "Cell":
        """Any of its neighbors, or the cell itself if it has none."""

    def random_role_model(self) -> "Cell":
        """Any of its role models, or the cell itself if it has none."""

    def random(self) -> float:
        """A number from 0 up to 1, which follows from the run's seed."""

    def payoff_with(self, strategy: int) -> float:
        """What it would get if it alone took this strategy, and played its answer at once."""

    if TYPE_CHECKING:  # its state

        def __getattr__(self, name: str) -> Any: ...
        def __setattr__(self, name: str, value: Any) -> None: ...
