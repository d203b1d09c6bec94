"""The places in the plain path for which `assembly` chooses a function."""

from bms_mesa.compiling.linking import hook
from bms_mesa.fast.plain.world import World


@hook
def take_step(world: World) -> None:
    """The step that the clock shows."""


@hook
def choose_all(world: World) -> None:
    """In a round: fill `next_strategies`."""


@hook
def choose_turn(world: World, start: int, at: int) -> tuple[int, int]:
    """At this place of the block that begins at turn `start`: a cell and its next strategy."""
    raise NotImplementedError


@hook
def choose_for(world: World, cell: int, start: int, at: int) -> int:
    """Likewise, for a cell that a schedule has chosen: its next strategy."""
    raise NotImplementedError


@hook
def call_rule(world: World, cell: int) -> int:
    """What the rule's own function returns."""
    raise NotImplementedError


@hook
def call_game(world: World, cell: int) -> float:
    """What the user's game returns."""
    raise NotImplementedError


@hook
def call_schedule(world: World, unused: int) -> None:
    """The user's schedule."""


@hook
def call_starts(world: World, unused: int) -> None:
    """The user's functions that run before the first step."""


@hook
def take_start(world: World) -> None:
    """Step 0."""
