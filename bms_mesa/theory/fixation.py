"""Exact fixation probabilities, where the states of a contest are few enough to list."""

from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import gmres
from scipy.special import expit, logsumexp

from bms_mesa.arrays import Floats
from bms_mesa.rules import adoption
from bms_mesa.rules.config import Config
from bms_mesa.rules.contest import Pair, cells_of
from bms_mesa.rules.fitness import BY_FITNESS, fitness
from bms_mesa.rules.randomness import population_of_run
from bms_mesa.rules.scoring.choosing import scoring_for
from bms_mesa.rules.state import State

_LONGEST_CHAIN, _LARGEST_GRAPH = 2000, 12  # nodes


def chain_fixation(log_ratios: Floats) -> Any:
    """The logarithm, for a count that moves by one. By last axis: log(down / up) at 1 … N − 1."""
    start = np.zeros((*log_ratios.shape[:-1], 1))
    return -logsumexp(np.concatenate([start, log_ratios.cumsum(axis=-1)], axis=-1), axis=-1)


def _copy_rates(config: Config, scores: Any, degrees: Any, around: Any) -> Floats:
    """How often a cell copies one given neighbor, up to a factor that a state's rates share.

    `scores` and `degrees` are the cell's and the neighbor's; `around` is its neighbors' fitness.
    """
    (own, other), gain = (fitness(s, config.selection) for s in scores), scores[1] - scores[0]
    if config.imitation == "birth-death":
        return other / degrees[1]
    if config.imitation in BY_FITNESS:
        return other / (around + own * (config.imitation == "roulette"))
    if config.imitation == "fermi":
        return expit(gain / config.temperature) / degrees[0]
    games = np.maximum(*degrees) if config.population.games_of_both else degrees[0]
    games = 1 if config.scoring == "average" else games + config.self_play
    return np.clip(gain / (games * adoption.payoff_spread(config)), 0, 1) / degrees[0]


def _scores(config: Config, pair: Pair, population: Any, states: Any) -> Floats:
    scoring = scoring_for(config, population)
    return np.array([scoring.payoffs(State(0, *cells_of(config, pair, s))).ravel() for s in states])


def _flips(config: Config, pair: Pair, population: Any, states: Any) -> Floats:
    """By [state, cell]: how often it takes the other strategy."""
    scores, (own, other) = _scores(config, pair, population, states), population.ends()
    degrees, links = population.degrees.ravel(), np.arange(len(own))
    of_cell = sparse.csr_array((np.ones(len(own)), (links, own)))
    around = (fitness(scores, config.selection)[:, other] @ of_cell)[:, own]  # type: ignore[index,arg-type]
    pairs = (scores[:, own], scores[:, other]), (degrees[own], degrees[other])
    return (_copy_rates(config, *pairs, around) * (states[:, own] != states[:, other])) @ of_cell


def _in_a_line(config: Config, pair: Pair, population: Any) -> float:
    """Where all are linked, and on a ring, where the mutants stay in one piece."""
    cells, counts = population.cells, np.arange(1, population.cells)
    states = np.arange(cells) < counts[:, None]
    if population.all_linked:
        mutant, resident = _scores(config, pair, population, states)[:, [0, -1]].T
        first, second = (fitness(scores, config.selection) for scores in (mutant, resident))
        total, degrees = counts * first + (cells - counts) * second, (cells - 1, cells - 1)
        down = _copy_rates(config, (mutant, resident), degrees, total - first)
        up = _copy_rates(config, (resident, mutant), degrees, total - second)
    else:
        flips = _flips(config, pair, population, states)
        down, up = (flips * states).sum(axis=1), (flips * ~states).sum(axis=1)
    with np.errstate(divide="ignore", invalid="ignore"):
        return float(np.exp(chain_fixation(np.log(down) - np.log(up))))


def _in_all_states(config: Config, pair: Pair, population: Any) -> float:
    bits, numbers = 1 << np.arange(population.cells), np.arange(1, 2**population.cells - 1)
    flips = _flips(config, pair, population, numbers[:, None] & bits > 0)
    if not flips.sum(axis=1).all():
        return np.nan
    chances = (flips / flips.sum(axis=1, keepdims=True)).ravel()
    moves = np.repeat(numbers, len(bits)), (numbers[:, None] ^ bits).ravel()
    steps = sparse.csr_array((chances, moves), shape=(len(numbers) + 2,) * 2)[1:-1]
    system = sparse.eye_array(len(numbers)) - steps[:, 1:-1]
    to_all = steps[:, [-1]].toarray().ravel()
    fixes, failed = gmres(system, to_all, rtol=1e-13, restart=200, maxiter=10)
    return np.nan if failed else float(fixes[bits - 1].mean())


def exact_fixation(config: Config, pair: Pair) -> float:
    """NaN where it is not known."""
    population, turns = config.population, config.timing == "asynchronous"
    if config.imitation in BY_FITNESS and not config.selection:
        return 1 / population.cells
    unconditional = {*pair} == {0, 15} and not config.noise and config.majority_tie != "literal"
    if config.rule or config.imitation == "best" or config.memory:
        return np.nan
    if not (turns and (config.pairwise or unconditional)):
        return np.nan
    if population.is_random:
        return np.nan
    in_a_line = population.all_linked or (config.network == "ring" and config.degree == 2)
    if population.cells > (_LONGEST_CHAIN if in_a_line else _LARGEST_GRAPH):
        return np.nan
    population = population_of_run(config, np.uint64(0))
    return (_in_a_line if in_a_line else _in_all_states)(config, pair, population)
