"""The numbers that users' functions keep on the cells: as arrays by name, and packed by cell."""

import math
from collections.abc import Mapping

import numpy as np

from bms_mesa.arrays import Floats
from bms_mesa.configuration.config import Config
from bms_mesa.errors import InputError, shown, unknown
from bms_mesa.populations.by_node import by_node
from bms_mesa.reading.values import exact
from bms_mesa.user_code.declarations import ByCell, Table
from bms_mesa.user_code.own_code import own_code


def read_state(given: object, config: Config) -> dict[str, Floats]:
    """For some declared states: one number, an array, or a dict or Series by node."""
    if not isinstance(given, Mapping):
        raise InputError(f'rule_state must be like {{"reputation": array}}, not {shown(given)}.')
    found, shapes, population = {}, own_code(config).declared.shapes, config.population
    for name, values in given.items():
        if name not in shapes:
            raise unknown("state", name, shapes)
        shape = (*population.shape, *shapes[name])
        array = np.asarray(by_node(values, population, f"The state {name}"))
        if array.dtype.kind not in "biuf" or array.shape not in ((), shape):
            raise InputError(f"The state {name} must be a number, or numbers of shape {shape}.")
        found[name] = np.broadcast_to(array, shape).astype(float)
    return found


def read_shared(given: object, config: Config) -> dict[str, float]:
    if not isinstance(given, Mapping):
        raise InputError(f'shared must be like {{"resource": 0.5}}, not {shown(given)}.')
    declared = own_code(config).declared.shared
    for name in given:
        if name not in declared:
            raise unknown("shared variable", name, declared)
    return {name: float(exact(name, value)) for name, value in given.items()}


def completed(state: Mapping[str, Floats], config: Config) -> dict[str, Floats]:
    """Just what is declared. Whatever `state` lacks has its first value."""
    first: dict[str, object] = {}
    for name, value in config.rule_state.items():
        if name in state:
            first[name] = state[name]
        elif isinstance(value, ByCell):
            first[name] = value.values
        else:
            first[name] = 0.0 if isinstance(value, Table) else value
    return read_state(first, config)


def packed(state: Mapping[str, Floats], cells: int) -> Floats:
    """By cell, and then by name and place in a table."""
    return np.hstack(
        [np.empty((cells, 0)), *(a.reshape(cells, -1) for a in state.values())]
    ).ravel()


def unpacked(numbers: Floats, config: Config) -> dict[str, Floats]:
    population, state, place = config.population, {}, 0
    for name, shape in own_code(config).declared.shapes.items():
        columns = numbers.reshape(population.cells, -1)[:, place : place + math.prod(shape)]
        state[name] = columns.reshape(*population.shape, *shape).copy()
        place += math.prod(shape)
    return state
