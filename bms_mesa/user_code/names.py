"""The names that a user's parameters and state cannot have.

The lists are closed. A user's name wins over one that a later release brings.
"""

from pydantic import BaseModel

from bms_mesa.errors import InputError

_OF_CELLS = "strategy action score degree step neighbor random_neighbor random payoff_with"
_COLUMNS = "run step cooperation payoff leader share settled strategy"
_OPTIONS = """network size neighborhood boundary nodes degree rewiring game benefit cost multiplier
interaction strategy_set mix update noise majority_tie self_play scoring imitation timing
imitation_tie payoff_timing mutation memory temperature selection"""
_OF_CONFIG = """population q played payoffs payoff_range pairwise strategies rule rule_state
measures replace options changes describe"""
# Of the functions that take options as keywords.
_KEYWORDS = """R S T P config out steps runs seed every label engine workers client set rng
overwrite progress initial legend agent_class transient run_seed scenario mutant resident tolerance
option between last"""
_NO_PARAMETERS = {*f"{_COLUMNS} {_OPTIONS} {_OF_CONFIG} {_KEYWORDS}".split()}
_NO_STATES = {*f"{_OF_CELLS} {_COLUMNS}".split()}


def _taken(name: str) -> InputError:
    return InputError(f"The name {name} is taken by the model. Use another, like {name}_.")


def check_names(parameters: list[str], states: list[str]) -> None:
    for name in parameters:
        if name in _NO_PARAMETERS or hasattr(BaseModel, name):
            raise _taken(name)
    for name in states:
        if name in _NO_STATES or name in parameters:
            raise _taken(name)
