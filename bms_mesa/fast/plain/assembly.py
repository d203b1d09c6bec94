"""Which functions stand for the hooks in a setting, and which of its numbers are constants."""

from collections.abc import Iterator
from contextlib import contextmanager
from types import ModuleType

from bms_mesa.compiling.decorators import Function
from bms_mesa.compiling.linking import Constants, Definition, Hook, definition, linked
from bms_mesa.configuration.config import Config
from bms_mesa.fast.plain import definitions, hooks
from bms_mesa.fast.plain.rounds import take_round
from bms_mesa.fast.plain.shortcuts import best, by_fitness, comparing
from bms_mesa.fast.plain.turns import take_turns
from bms_mesa.fast.plain.world import World

SHORTCUTS: dict[object, ModuleType] = {
    "best": best,
    "fermi": comparing,
    "proportional": comparing,
    "death-birth": by_fitness,
    "roulette": by_fitness,
}
_RARE = (
    "adjacency.complete",
    "dynamics.stochastic",
    "dynamics.previous",
    "dynamics.remembers",
    "dynamics.mutates",
    "imitation.random_tie",
)


def _constants(world: World, of_the_user: bool) -> Iterator[tuple[str, int]]:
    """A setting with a rare option gets few, so that one kernel serves all such settings."""
    yield from world.constants("dynamics.watches", "cells.state_width")
    yield from world.constants("imitation.takes_best", "imitation.compares_one_neighbor")
    rare = dict(world.constants(*_RARE))
    if any(rare.values()):
        return
    yield from rare.items()
    yield from world.constants("payoffs.kind", "payoffs.has_actions")
    if world.adjacency.common_degree in ((0, 4, 8) if of_the_user else (0,)):
        yield from world.constants("adjacency.common_degree")


class Assembly:
    def __init__(self, config: Config) -> None:
        self._program, self._of_the_user = None, config.rule is not None
        imitation = SHORTCUTS.get(config.imitation, definitions)
        self._parts: dict[Hook, Definition] = {}
        if config.timing == "synchronous":
            self._parts[hooks.take_step] = definition(take_round)
            self._parts[hooks.choose_all] = definition(imitation.choose_all)
        else:
            is_birth = config.imitation == "birth-death"
            choose = by_fitness.choose_birth if is_birth else imitation.choose_turn
            self._parts[hooks.take_step] = definition(take_turns)
            self._parts[hooks.choose_turn] = definition(choose)
        if imitation is definitions:
            from bms_mesa.fast.functions.program import Program  # which the shortcuts do without

            self._program = Program(config)
            self._parts[hooks.call_rule] = self._program.rule()

    def kernel(self, function: Function, world: World, more: Constants = ()) -> Function:
        return linked(function, self._parts, [*_constants(world, self._of_the_user), *more])

    @contextmanager
    def explaining(self, world: World) -> Iterator[None]:
        """Around a call of a kernel: a function's mistake is named with its line."""
        try:
            yield
        except Exception as error:
            if self._program is None:
                raise
            raise self._program.explained(error, world) from None
