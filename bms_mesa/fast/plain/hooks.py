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
def call_rule(world: World, cell: int) -> int:
    """What the rule's own function returns."""
    raise NotImplementedError
