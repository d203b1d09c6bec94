"""What a user's function sees of a cell, a link and the world.

Each engine has its own kinds, with the same members: `model/views.py` and `fast/functions/`.
"""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, Protocol


class Cell(Protocol):
    """A place in the population, as your function sees it.

    Its declared state is an attribute too. Cells compare with ==.

    Example:
        >>> @bms.rule
        ... def richest(cell: bms.Cell) -> int:
        ...     other = cell.random_neighbor()
        ...     return other.strategy if other.score > cell.score else cell.strategy
    """

    strategy: int
    """The code of its strategy. A schedule may set it, and the cell then plays at once."""
    action: int
    """What it last played: 1 for C and 0 for D. A schedule may set it."""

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
    def row(self) -> int:
        """On a lattice, from 0 at the top."""

    @property
    def column(self) -> int:
        """On a lattice, from 0 at the left."""

    @property
    def world(self) -> "World":
        """The whole population."""

    @property
    def step(self) -> int:
        """The step that is being taken, from 1."""

    @property
    def neighbors(self) -> Sequence["Cell"]:
        """Those that it plays, in the order that breaks ties."""

    @property
    def role_models(self) -> Sequence["Cell"]:
        """Those that it may copy: its neighbors, unless the option `role_models` names others."""

    @property
    def links(self) -> Sequence["Link"]:
        """One to each of its `neighbors`."""

    def role_model_weight(self, i: int) -> float:
        """The weight of one of its role models, counted from 0. Without `weighted` it is 1."""

    def neighbor(self, i: int) -> "Cell":
        """One of its neighbors, counted from 0."""

    def count(self, strategy: int) -> int:
        """How many of its neighbors have this strategy."""

    def random_neighbor(self) -> "Cell":
        """One of its neighbors, in proportion to weight; or the cell itself if it has none."""

    def random_link(self) -> "Link":
        """One of its links, in proportion to weight."""

    def random_role_model(self) -> "Cell":
        """One of its role models, in proportion to weight; or the cell itself if it has none."""

    def random_follower(self) -> "Cell":
        """Likewise, one of those that have it as a role model."""

    def random(self) -> float:
        """A number from 0 up to 1, which follows from the run's seed."""

    def payoff_with(self, strategy: int) -> float:
        """What it would get if it alone took this strategy, and played its answer at once."""

    def imitate(self) -> None:
        """In a schedule: take an asynchronous turn, that is imitate, mutate and play."""

    def swap(self, other: "Cell") -> None:
        """In a schedule: exchange strategy, action, remembered score and state with another."""

    def link_to(self, other: "Cell") -> bool:
        """In a schedule, on a network: make a link of weight 1. Returns whether that is new."""

    def unlink(self, other: "Cell") -> bool:
        """In a schedule, on a network: remove the link. Returns whether there was one."""

    if TYPE_CHECKING:  # its state

        def __getattr__(self, name: str) -> Any: ...
        def __setattr__(self, name: str, value: Any) -> None: ...


class Link(Protocol):
    """A link, as one of its two cells sees it. Its declared `link_state` is an attribute too.

    Example:
        >>> @bms.game(strategies="C,D", link_state={"trust": 1.0})
        ... def trusted(cell):
        ...     return sum([link.back.trust for link in cell.links])
    """

    @property
    def other(self) -> Cell:
        """The cell at the far end."""

    @property
    def weight(self) -> float:
        """What the other weighs for this cell: that of the arrow from it. Without `weighted`, 1."""

    @property
    def back(self) -> "Link":
        """The same link, as the other sees it."""

    if TYPE_CHECKING:  # its state

        def __getattr__(self, name: str) -> Any: ...
        def __setattr__(self, name: str, value: float) -> None: ...


class World(Protocol):
    """The whole population. Its declared shared variables are attributes too.

    Example:
        >>> @bms.schedule(shared={"peak": 0.0})
        ... def watching(world: bms.World) -> None:
        ...     world.take_turns()
        ...     world.peak = max(world.peak, world.share(bms.ALLC))
    """

    @property
    def step(self) -> int:
        """The step that is being taken, from 1. It is 0 in a `start`."""

    @property
    def cells(self) -> Sequence[Cell]:
        """All cells, in the order of their `index`."""

    def cell(self, index: int) -> Cell:
        """The cell with this index."""

    def share(self, strategy: int) -> float:
        """The share of the cells that have this strategy. It takes no pass over them."""

    def random(self) -> float:
        """A number from 0 up to 1, which follows from the run's seed."""

    def random_cell(self) -> Cell:
        """Any cell."""

    def turns(self) -> Sequence[Cell]:
        """In a schedule: as many random cells as there are cells. Some come more than once."""

    def shuffled(self) -> Sequence[Cell]:
        """In a schedule: each cell once, in a random order."""

    def take_turns(self) -> None:
        """In a schedule: a whole asynchronous step."""

    def take_round(self) -> None:
        """In a schedule: a whole synchronous step."""

    if TYPE_CHECKING:  # its shared variables

        def __getattr__(self, name: str) -> Any: ...
        def __setattr__(self, name: str, value: float) -> None: ...
