"""What a function may see and do, by its role and the setting. Both engines ask here."""

from __future__ import annotations

from collections.abc import Iterator
from difflib import get_close_matches
from typing import TYPE_CHECKING, NamedTuple

from bms_mesa import cell
from bms_mesa.user_code.own_code import own_code

if TYPE_CHECKING:
    from bms_mesa.configuration.config import Config

Shapes = tuple[tuple[str, tuple[int, ...]], ...]
_KEYWORDS = {
    "Cell": "state",
    "Link": "link_state",
    "World": "shared",
}  # that declare a number on each
_DRAWING = (
    "random",
    "random_neighbor",
    "random_link",
    "random_role_model",
    "random_follower",
    "random_cell",
)
_REWIRING = "link_to", "unlink"
_STEERING = *_REWIRING, "imitate", "swap", "turns", "shuffled", "take_turns", "take_round"
_TO_A_SCHEDULE = "Do that in a schedule: a function under @bms.schedule, given as timing."


class Scope(NamedTuple):
    role: str  # "game", "rule" or "schedule", which a start has too
    state: Shapes = ()
    link_state: Shapes = ()
    shared: Shapes = ()
    refused: tuple[tuple[str, str], ...] = ()  # members, each with the reason

    def declared_on(self, owner: str) -> dict[str, tuple[int, ...]]:
        """The user's names on a Cell, a Link or the World. They win over later ones of ours."""
        return dict(
            {"Cell": self.state, "Link": self.link_state, "World": self.shared}.get(owner, ())
        )

    def no_attribute(self, owner: str, name: str) -> str:
        if owner not in _KEYWORDS:
            return f"Compiled code can loop over these, but they have no attribute {name}."
        protocol = getattr(cell, owner)
        members = (n for n in (*vars(protocol).get("__annotations__", ()), *vars(protocol)))
        usable = (n for n in members if n[0] != "_" and n not in dict(self.refused))
        known = list(dict.fromkeys([*self.declared_on(owner), *usable]))
        hint = "".join(f" Did you mean {near}?" for near in get_close_matches(name, known, 1))
        subject = "The world" if owner == "World" else f"A {owner.lower()}"
        return (
            f"{subject} has no attribute {name}.{hint} It has "
            f"{', '.join(known)}. Declare one like @bms.{self.role}({_KEYWORDS[owner]}="
            f'{{"{name}": 0.0}}).'
        )

    def against_writing(self, owner: str, name: str) -> str | None:
        """The reason why the function may not assign to this attribute of any such owner."""
        shape = self.declared_on(owner).get(name)
        if self.role == "game":
            return (
                f"A game cannot set {name}. It writes nothing, since it is called whenever a "
                "payoff is needed. Write in a rule or a schedule."
            )
        if shape:
            return f"{name} is a table. Write its entries, as in cell.{name}[0] = 1.0."
        if self.role == "rule" and (shape is None or owner == "World"):
            return (
                f"A rule cannot set {name}. It writes its own cell's declared state, and returns a "
                f"strategy. {_TO_A_SCHEDULE}"
            )
        if shape is None and (owner, name) not in (("Cell", "strategy"), ("Cell", "action")):
            return f"A schedule cannot set {name}. It writes strategy, action and what is declared."
        return None


def not_own(name: str) -> str:
    return f"A rule may write only its own cell's state, not a neighbor's {name}. {_TO_A_SCHEDULE}"


def _refused(role: str, config: Config, has_game: bool) -> Iterator[tuple[str, str]]:
    """A later reason replaces an earlier one."""
    if config.pairwise and (role != "rule" or own_code(config).declared.strategies):
        yield "action", "Here a cell has a strategy and no action. Read cell.strategy."
    if not has_game:
        for name in ("score", "payoff_with"):
            yield name, f"There is no game, so there is no {name}. Give a game too."
    if role != "schedule":
        for name in _STEERING:
            yield name, f"A {role} cannot call {name}. {_TO_A_SCHEDULE}"
    if role == "game":
        for name in _DRAWING:
            yield (
                name,
                (
                    f"A game cannot call {name}. It draws nothing, since it is called whenever a "
                    "payoff is needed. Draw in a rule or a schedule, and keep it as state."
                ),
            )
        for name in ("score", "payoff_with"):
            yield name, f"A game cannot read {name}, which comes from the game itself."
    if role != "schedule":
        return
    if not own_code(config).declared.changes_links:
        for name in _REWIRING:
            yield name, f"Call {name} by its name, as in cell.{name}(other), and not by getattr."
    if config.imitation == "birth-death":
        for name in ("imitate", "take_round"):
            yield (
                name,
                f"birth-death chooses whose turn it is, so it has no {name}. Call take_turns.",
            )
    if config.payoff_timing == "previous":
        for name in ("imitate", "take_turns"):
            yield name, f"{name} has no rounds, and so no meaning under payoff_timing 'previous'."
    if not has_game and config.rule is None:
        for name in ("imitate", "take_turns", "take_round"):
            yield name, f"{name} compares scores, and there is no game. Give a game or a rule too."


def scope_of(role: str, config: Config) -> Scope:
    declared = own_code(config).declared
    refused = dict(_refused(role, config, has_game=config.played is not None))
    if role == "rule" and config.rule is None:  # a built-in one, to which our names are ours
        return Scope(role, refused=tuple(refused.items()))
    link_state = tuple((name, ()) for name in declared.link_state)
    shared = tuple((name, ()) for name in declared.shared)
    return Scope(role, tuple(declared.shapes.items()), link_state, shared, tuple(refused.items()))
