"""Which functions stand for the hooks in a setting, and which of its numbers are constants."""

from collections.abc import Iterator
from contextlib import contextmanager
from types import ModuleType

from bms_mesa.compiling.decorators import Function
from bms_mesa.compiling.fingerprint import own_names
from bms_mesa.compiling.linking import Constants, Definition, Hook, definition, linked
from bms_mesa.configuration.config import Config
from bms_mesa.fast.functions.program import Program
from bms_mesa.fast.plain import definitions, hooks, scheduled
from bms_mesa.fast.plain.rounds import take_round
from bms_mesa.fast.plain.shortcuts import best, by_fitness, comparing
from bms_mesa.fast.plain.turns import take_turns
from bms_mesa.fast.plain.world import World
from bms_mesa.scoring.bounds import has_bounds, uses_lottery
from bms_mesa.user_code.own_code import OwnCode, own_code

SHORTCUTS: dict[object, ModuleType] = {
    "best": best,
    "fermi": comparing,
    "proportional": comparing,
    "death-birth": by_fitness,
    "roulette": by_fitness,
}
_RARE = (
    "dynamics.stochastic",
    "dynamics.previous",
    "dynamics.remembers",
    "dynamics.mutates",
    "imitation.random_tie",
)


def _of_all_links(world: World, field: str) -> set[tuple[str, int]]:
    """A constant holds for every struct of its class, so they must agree."""
    found = {*world.constants(f"adjacency.{field}", f"role_models.{field}", f"followers.{field}")}
    return found if len(found) == 1 else set()


def _constants(world: World, own: OwnCode) -> Iterator[tuple[str, int]]:
    """A setting with a rare option gets few, so that one kernel serves all such settings."""
    yield from world.constants("dynamics.watches", "payoffs.is_own")
    yield from world.constants("cells.state_width", "cells.counts_around")
    yield from world.constants("imitation.takes_best", "imitation.compares_one_neighbor")
    yield from world.constants("payoffs.is_tallied", "link_state.width", "rewiring.is_on")
    yield from world.constants("rewiring.moves_role_models")
    yield from _of_all_links(world, "is_weighted")
    steers_or_scores = bool(own.steering) or world.payoffs.is_own
    is_rare = world.adjacency.complete or any(value for _, value in world.constants(*_RARE))
    if is_rare and not steers_or_scores:
        return
    yield from _of_all_links(world, "complete")
    yield from world.constants(*_RARE, "payoffs.kind", "payoffs.has_actions")
    if steers_or_scores:
        yield from world.constants("payoffs.strategies")
    if world.adjacency.common_degree in ((0, 4, 8) if own else (0,)):
        yield from _of_all_links(world, "common_degree")
    if world.payoffs.is_tallied:
        yield from world.constants("payoffs.extra_game", "payoffs.average")
        yield from world.constants("dynamics.even_split", "dynamics.noisy")


def _imitation(config: Config, uses: set[str]) -> dict[Hook, ModuleType]:
    """Where each hook that the setting `uses` to imitate comes from."""
    source = SHORTCUTS.get(config.imitation, definitions)
    is_bounded = has_bounds(config) and not own_code(config).declared.changes_links
    if source is by_fitness and not (is_bounded or uses_lottery(config)):  # so check the fitness
        source = definitions
    sources: dict[str, tuple[Hook, ModuleType]] = {
        "take_round": (hooks.choose_all, source),
        "take_turns": (hooks.choose_turn, source),
        "imitate": (hooks.choose_for, definitions if source is by_fitness else source),
    }
    return dict(sources[name] for name in sources if name in uses)


class Assembly:
    def __init__(self, config: Config) -> None:
        self._program, self._own = Program(config), own_code(config)
        self._hooks: dict[Hook, Definition] = {}
        uses = own_names(self._own.steering)
        if "timing" in self._own.functions:
            self._hooks[hooks.take_step] = definition(scheduled.take_scheduled_step)
            self._hooks[hooks.call_schedule] = self._program.schedule()
        else:
            step = take_round if config.timing == "synchronous" else take_turns
            self._hooks[hooks.take_step] = definition(step)
            uses.add(step.__name__)
        if self._own.starts:
            self._hooks[hooks.take_start] = definition(scheduled.take_start)
            self._hooks[hooks.call_starts] = self._program.starts()
        if "game" in self._own.functions:
            self._hooks[hooks.call_game] = self._program.game()
        for hook, source in _imitation(config, uses).items():
            self._hooks[hook] = definition(getattr(source, hook.__name__))
            if source is definitions and hooks.call_rule not in self._hooks:
                self._hooks[hooks.call_rule] = self._program.rule()
        if config.imitation == "birth-death":
            self._hooks[hooks.choose_turn] = definition(by_fitness.choose_birth)

    def kernel(self, function: Function, world: World, more: Constants = ()) -> Function:
        return linked(function, self._hooks, [*_constants(world, self._own), *more])

    @contextmanager
    def explaining(self, world: World) -> Iterator[None]:
        """Around a call of a kernel: a function's mistake is named with its line."""
        try:
            yield
        except Exception as error:
            raise self._program.explained(error, world) from None
