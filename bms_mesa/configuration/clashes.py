"""What a user's functions cannot be combined with."""

from __future__ import annotations

from typing import TYPE_CHECKING

from bms_mesa.errors import InputError
from bms_mesa.games.families import is_matrix, parameters_of
from bms_mesa.games.matrix import MatrixGame
from bms_mesa.games.strategy_sets import read_cooperating
from bms_mesa.imitation.catalog import BUILT_IN
from bms_mesa.user_code.functions import Function
from bms_mesa.user_code.own_code import OwnCode, own_code
from bms_mesa.user_code.parameters import parameters_for

if TYPE_CHECKING:
    from bms_mesa.configuration.config import Config


def _refuse_shared_names(config: Config, own: OwnCode) -> None:
    in_use = dict.fromkeys(parameters_of(config.game), f"the game {config.game}")
    if isinstance(config.imitation, str):
        in_use |= dict.fromkeys(BUILT_IN[config.imitation].options, f"the rule {config.imitation}")
    for name in own.defaults:
        if name in in_use and name in type(config).model_fields:
            raise InputError(
                f"The name {name} is taken by {in_use[name]}. Use another, like {name}_."
            )
    for name in own.declared.names:
        if name in config.strategies.names:
            raise InputError(f"The state {name} has the name of a strategy. Rename it.")


def _refuse_other_strategies(config: Config, own: OwnCode) -> None:
    game, names, counted = config.played, own.declared.strategies, own.declared.cooperating
    if isinstance(game, MatrixGame) and names and list(names) != game.strategies.names:
        raise InputError(
            f"The schedule has the strategies {', '.join(names)}, and the game has "
            f"{', '.join(game.strategies.names)}. Name them alike, or only in the game."
        )
    if not counted:
        return
    if not (names or is_matrix(config.game)):
        raise InputError(
            "cooperating is for named strategies. Among memory-one strategies, the column "
            "cooperation counts the moves that are C."
        )
    counted = read_cooperating(counted, config.strategies.names)
    if isinstance(game, MatrixGame) and game.cooperating not in ((), counted):
        raise InputError("cooperating is declared twice: the matrix has other names for it.")


def refuse_clashes(config: Config) -> None:
    own = own_code(config)
    _refuse_shared_names(config, own)
    _refuse_other_strategies(config, own)
    for start in own.starts:
        parameters_for(start, own.defaults)
    has_bounds = config.played is not None and not isinstance(config.played, Function)
    if (
        not has_bounds
        and isinstance(config.imitation, str)
        and BUILT_IN[config.imitation].needs_bounds
    ):
        free = [name for name, rule in BUILT_IN.items() if not rule.needs_bounds]
        raise InputError(
            f"{config.imitation} needs to know how high and low payoffs can get, which only a "
            f"built-in game tells. Use {', '.join(free)} or a rule of your own."
        )
