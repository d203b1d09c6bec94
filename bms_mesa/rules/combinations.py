"""Which options go together, and which have no use beside others."""

from collections.abc import Mapping
from typing import Any

from bms_mesa.errors import InputError
from bms_mesa.games.families import PARAMETERS, PublicGoods, is_matrix, parameters_of
from bms_mesa.games.payoffs import Game
from bms_mesa.populations.choosing import OPTIONS_OF, POPULATION_OPTIONS, refuse_impossible
from bms_mesa.rules.fitness import BY_FITNESS, refuse_strong_selection

# Sums and differences of totals are taken in floating point, and must not overflow.
_LARGEST_SUMMED_PAYOFF = 10**100


def _name(value: Any) -> str:
    return str(getattr(value, "name", value))


def unused_options(options: Mapping[str, Any]) -> dict[str, str]:
    """Those that this population and game have no use for, each with the reason.

    They are refused unless at their default, and a sweep leaves them out where it must.
    """
    network, game = (getattr(options[name], "value", options[name]) for name in ("network", "game"))
    used = (*OPTIONS_OF.get(network, ()), *parameters_of(game))
    unused = {n: f"the network {_name(network)}" for n in POPULATION_OPTIONS if n not in used}
    unused |= {name: f"the game {_name(game)}" for name in PARAMETERS if name not in used}
    of_actions = "update", "majority_tie", "payoff_timing"
    if is_matrix(game):
        unused |= dict.fromkeys((*of_actions, "noise", "strategy_set"), "a matrix game")
    elif options["interaction"] == "pairwise":
        unused |= dict.fromkeys(of_actions, "pairwise interaction, where a cell has no action")
    else:
        unused["strategy_set"] = "totalistic interaction; it needs interaction 'pairwise'"
    return unused


def idle_options(options: Mapping[str, Any]) -> dict[str, str]:
    """Those that the other rules leave without effect, each with what it needs. They only warn."""
    needs = {
        "temperature": ("imitation", ["fermi"]),
        "selection": ("imitation", BY_FITNESS),
        "imitation_tie": ("imitation", ["best"]),
        "majority_tie": ("update", ["deterministic"]),
    }
    return {
        name: f"{other} {' or '.join(map(repr, values))}"
        for name, (other, values) in needs.items()
        if options[other] not in values
    }


def only_ranks_matter(config: Any) -> bool:
    """Whether a run depends on nothing of the payoffs but the order of a round's totals."""
    ranked = config.imitation == "best" and not config.memory and not config.pairwise
    return ranked and isinstance(config.played, Game)


def refuse_meaningless(config: Any, defaults: Mapping[str, Any]) -> None:
    options = vars(config)
    for name, reason in unused_options(options).items():
        if options[name] != defaults[name]:
            raise InputError(f"{name} does not apply to {reason}. Leave it out.")
    refuse_impossible(**options)
    if config.timing == "asynchronous" and config.payoff_timing == "previous":
        raise InputError(
            "payoff_timing 'previous' has no meaning with asynchronous timing, which has no "
            "rounds. Use payoff_timing 'current' or timing 'synchronous'."
        )
    if config.imitation == "birth-death" and config.timing == "synchronous":
        raise InputError(
            "birth-death has one birth at a time, so it needs timing 'asynchronous'. Give that too."
        )
    for name in config.rule_state.keys() & {*config.strategies.names}:
        raise InputError(f"The rule's state {name} has the name of a strategy. Rename it.")
    if isinstance(config.played, PublicGoods):
        clashes = {
            "self_play, since a cell is in its own group already": config.self_play,
            "proportional imitation, which needs a pair's payoffs": config.imitation
            == "proportional",
            "pairwise interaction, since it is played in groups": config.pairwise,
        }
        for clash in filter(clashes.get, clashes):
            raise InputError(f"The public goods game has no {clash}.")
    low, high = config.payoff_range
    if config.imitation == "proportional" and low == high:
        raise InputError(
            "Proportional imitation divides by the range of the payoffs, and all "
            f"{'four ' * isinstance(config.played, Game)}are equal. Change a payoff or the rule."
        )
    if max(-low, high) > _LARGEST_SUMMED_PAYOFF and not only_ranks_matter(config):
        raise InputError("Payoffs beyond ±1e100 would overflow under this rule. Scale them down.")
    if config.imitation in BY_FITNESS:
        refuse_strong_selection(config, config.population.possible_degrees or (config.degree,))
