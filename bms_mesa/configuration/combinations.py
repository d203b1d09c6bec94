"""Which options go together, and which have no use beside others."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from bms_mesa.configuration.clashes import refuse_clashes
from bms_mesa.configuration.links import is_weighted, refuse_for_links
from bms_mesa.configuration.selection import refuse_for_network
from bms_mesa.errors import InputError
from bms_mesa.games.families import PARAMETERS, PublicGoods, is_matrix, matrix_of, parameters_of
from bms_mesa.games.payoffs import Game
from bms_mesa.games.strategy_sets import SIXTEEN, StrategySet, read_strategy_set
from bms_mesa.imitation.catalog import BUILT_IN, BY_FITNESS
from bms_mesa.populations.choosing import refuse_impossible
from bms_mesa.populations.names import OPTIONS_OF, POPULATION_OPTIONS
from bms_mesa.reading.labelled import Labelled
from bms_mesa.user_code.functions import Function
from bms_mesa.user_code.own_code import own_code

if TYPE_CHECKING:
    from bms_mesa.configuration.config import Config, Options


# Sums and differences of totals are taken in floating point, and must not overflow.
_LARGEST_SUMMED_PAYOFF = 10**100


def _name(value: object) -> str:
    return str(getattr(value, "name", value))


def _checked(options: Mapping[str, Any], name: str) -> Any:
    value = options.get(name, "pd" if name == "game" else None)
    return value.value if isinstance(value, Labelled) else value


def lacks_game(options: Mapping[str, Any]) -> bool:
    """Whether a schedule names the strategies, and no game is given for them."""
    game = _checked(options, "game")
    is_named = bool(own_code(options).declared.strategies)
    return is_named and not is_matrix(game) and not isinstance(game, Function)


def strategies_of(options: Options) -> StrategySet:
    """Of checked options, or of those that `Config.options` gives."""
    game = _checked(options, "game")
    if names := own_code(options).declared.strategies:
        return StrategySet.named(names)
    if is_matrix(game):
        return matrix_of(game).strategies
    return read_strategy_set(options.get("strategy_set")) or SIXTEEN


def unused_options(options: Options) -> dict[str, str]:
    """Those that this population and game have no use for, each with the reason.

    They are refused unless at their default, and a sweep leaves them out where it must.
    """
    network, game, own = _checked(options, "network"), _checked(options, "game"), own_code(options)
    used = (*(OPTIONS_OF[network] if isinstance(network, str) else ()), *parameters_of(game))
    unused = {n: f"the network {_name(network)}" for n in POPULATION_OPTIONS if n not in used}
    if isinstance(second := _checked(options, "role_models"), str):
        for name in {*OPTIONS_OF.get(second, ())} - {"nodes"}:
            unused.pop(name, None)
        if isinstance(network, str):
            unused["weighted"] = f"the network {network}, which has no weights"
    unused |= {name: f"the game {_name(game)}" for name in PARAMETERS if name not in used}
    of_actions = "opening", "update", "majority_tie", "payoff_timing"
    of_payoffs = "interaction", "strategy_set", "self_play", "scoring"
    if is_matrix(game):
        unused |= dict.fromkeys((*of_actions, "noise", "strategy_set"), "a matrix game")
    elif own.declared.strategies:
        unused |= dict.fromkeys((*of_actions, "noise"), "named strategies, which have no actions")
    elif options["interaction"] == "pairwise" and not isinstance(game, Function):
        unused |= dict.fromkeys(of_actions, "pairwise interaction, where a cell has no action")
    else:
        unused["strategy_set"] = "totalistic interaction; it needs interaction 'pairwise'"
    if isinstance(game, Function):
        unused |= dict.fromkeys(of_payoffs, f"the game {game.name}, which computes a whole payoff")
    elif lacks_game(options):
        reason = (
            "a schedule that names its strategies, which only an own game or a matrix can score"
        )
        unused |= dict.fromkeys(("game", *PARAMETERS, *of_payoffs, "memory"), reason)
    return {name: reason for name, reason in unused.items() if name not in own.defaults}


def idle_options(options: Options) -> dict[str, str]:
    """Those that the other rules leave without effect, each with what it needs. They only warn."""
    needs = {"majority_tie": ("update", ["deterministic"])}
    for rule in BUILT_IN.values():
        for name in options.keys() & {*rule.options}:
            needs.setdefault(name, ("imitation", []))[1].append(rule.name)
    return {
        name: f"{other} {' or '.join(map(repr, values))}"
        for name, (other, values) in needs.items()
        if options[other] not in values and name not in own_code(options).defaults
    }


def only_ranks_matter(config: Config) -> bool:
    """Whether a run depends on nothing of the payoffs but the order of a round's totals."""
    ranked = config.imitation == "best" and not config.memory and not config.pairwise
    is_plain = not own_code(config) and not is_weighted(config)
    return ranked and isinstance(config.played, Game) and is_plain


def _refuse_beside_public_goods(config: Config) -> None:
    if config.self_play:
        clash = "self_play, since a cell is in its own group already"
    elif config.imitation == "proportional":
        clash = "proportional imitation, which needs a pair's payoffs"
    elif config.pairwise:
        clash = "pairwise interaction, since it is played in groups"
    else:
        return
    raise InputError(f"The public goods game has no {clash}.")


def refuse_unused(config: Config, defaults: Options) -> None:
    options = vars(config)
    for name, reason in unused_options(options).items():
        if options[name] != defaults[name]:
            raise InputError(f"{name} does not apply to {reason}. Leave it out.")


def refuse_meaningless(config: Config) -> None:
    refuse_impossible(**vars(config))
    refuse_for_links(config)
    if own_code(config):
        refuse_clashes(config)
    if config.timing == "asynchronous" and config.payoff_timing == "previous":
        raise InputError(
            "payoff_timing 'previous' has no meaning with asynchronous timing, which has no "
            "rounds. Use payoff_timing 'current' or timing 'synchronous'."
        )
    if config.imitation == "birth-death" and config.timing == "synchronous":
        raise InputError(
            "birth-death has one birth at a time, so it needs timing 'asynchronous'. Give that too."
        )
    if isinstance(config.played, PublicGoods):
        _refuse_beside_public_goods(config)
    if config.played is not None and not isinstance(config.played, Function):
        _refuse_payoffs_out_of_range(config)


def _refuse_payoffs_out_of_range(config: Config) -> None:
    low, high = config.payoff_range
    if config.imitation == "proportional" and low == high:
        raise InputError(
            "Proportional imitation divides by the range of the payoffs, and all are equal. Change "
            "a payoff or the rule."
        )
    if max(-low, high) > _LARGEST_SUMMED_PAYOFF and not only_ranks_matter(config):
        raise InputError("Payoffs beyond ±1e100 would overflow under this rule. Scale them down.")
    if config.imitation in BY_FITNESS:
        refuse_for_network(config, config.population)
