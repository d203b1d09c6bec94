"""The names that a user's parameters and state cannot have.

The lists are closed. A user's name wins over one that a later release brings.
"""

from collections import Counter
from collections.abc import Collection

from pydantic import BaseModel

from bms_mesa.errors import InputError
from bms_mesa.user_code.declarations import MEAN_DEGREE, Declared

TIMINGS = "synchronous", "asynchronous"
# A parameter may have the name of one of these options, and then stands in its place. The first
# five must be of no use to the setting's built-in game and rule.
YIELDING: tuple[str, ...] = "benefit", "cost", "multiplier", "temperature", "selection"
YIELDING += "opening", "weighted", "role_models"

_OF_CELLS = "strategy action score degree step neighbor random_neighbor random payoff_with"
_COLUMNS = "run step cooperation payoff leader share settled strategy"
_OPTIONS = """network size neighborhood boundary nodes degree rewiring game
interaction strategy_set mix update noise majority_tie self_play scoring imitation timing
imitation_tie payoff_timing mutation memory"""
_OF_CONFIG = """population q played payoffs payoff_range pairwise strategies rule rule_state
measures replace options changes describe"""
# Of the functions that take options as keywords.
_KEYWORDS = """R S T P config out steps runs seed every label engine workers client set rng
overwrite progress initial legend agent_class transient run_seed scenario mutant resident tolerance
option between last"""
_NO_PARAMETERS = {*f"{_COLUMNS} {_OPTIONS} {_OF_CONFIG} {_KEYWORDS}".split()}
_OF_THE_WORLD = "cells cell random random_cell turns shuffled take_turns take_round degree"
_NO_SHARED = {*f"{_OF_THE_WORLD} {_COLUMNS}".split()}
_NO_LINK_STATES = {"other", "weight", "back", *_COLUMNS.split()}
_NO_STATES = {*f"{_OF_CELLS} {_COLUMNS}".split()}


def check_names(parameters: Collection[str], declared: Declared) -> None:
    taken = [name for name in parameters if name in _NO_PARAMETERS or hasattr(BaseModel, name)]
    taken += [name for name in declared.state if name in _NO_STATES]
    taken += [name for name in declared.shared if name in _NO_SHARED]
    taken += [name for name in declared.link_state if name in _NO_LINK_STATES]
    if declared.changes_links and MEAN_DEGREE in (*parameters, *declared.names):
        taken.append(MEAN_DEGREE)
    if taken:
        raise InputError(
            f"The name {taken[0]} is taken by the model. Use another, like {taken[0]}_."
        )
    name, count = Counter([*parameters, *declared.names, ""]).most_common(1)[0]
    if count > 1:
        raise InputError(
            f"The name {name} is declared twice. Parameters, states and shared variables each "
            f"need their own, like {name}_."
        )
