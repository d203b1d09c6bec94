"""Exact fixation probabilities, where the states of a contest are few enough to list."""

from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.special import log_expit, logsumexp

from bms_mesa.arrays import Floats
from bms_mesa.configuration.config import Config
from bms_mesa.configuration.links import has_plain_links, role_models_of
from bms_mesa.imitation.arithmetic import fitness
from bms_mesa.imitation.catalog import BY_FITNESS
from bms_mesa.imitation.rules.proportional import payoff_spread
from bms_mesa.populations.base import Population, joined_pieces
from bms_mesa.runs.contest import Pair, cells_of
from bms_mesa.runs.randomness import copying_of_run, population_of_run
from bms_mesa.runs.state import State
from bms_mesa.scoring.choosing import scoring_for
from bms_mesa.theory.absorption import reaching_the_top
from bms_mesa.user_code.own_code import own_code

_LONGEST_CHAIN, _LARGEST_GRAPH = 2000, 12  # nodes


def chain_fixation(log_ratios: Floats) -> Floats:
    """The logarithm, for a count that moves by one. By last axis: log(down / up) at 1 … N − 1."""
    start = np.zeros((*log_ratios.shape[:-1], 1))
    sums = np.concatenate([start, log_ratios.cumsum(axis=-1)], axis=-1)
    return -np.asarray(logsumexp(sums, axis=-1))


def _log_rates(
    config: Config, scores: Any, degrees: Any, weight: Any, strengths: Any, around: Any
) -> Floats:
    """How often a cell copies one given role model, up to a factor that a state's rates share.

    `scores` and `degrees` are the cell's and the role model's. `strengths` are the weight of all
    the cell's role models, and of all the other's followers. `around` is the role models' fitness,
    each times its weight.
    """
    (own, other), gain = (fitness(s, config.selection) for s in scores), scores[1] - scores[0]
    if config.imitation == "birth-death":
        return np.asarray(np.log(weight * other / strengths[1]))
    if config.imitation in BY_FITNESS:
        rivals = around + own if config.imitation == "roulette" else around
        return np.asarray(np.log(weight * other / rivals))
    if config.imitation == "fermi":
        return np.asarray(log_expit(gain / config.temperature) + np.log(weight / strengths[0]))
    games = np.maximum(*degrees) if config.population.games_of_both else degrees[0]
    games = 1 if config.scoring == "average" else np.maximum(games + config.self_play, 1)
    return np.asarray(np.log(np.clip(gain / (games * payoff_spread(config)), 0, 1) / strengths[0]))


def _scores(
    config: Config, pair: Pair, population: Population, states: NDArray[np.bool_]
) -> Floats:
    scoring = scoring_for(config, population)
    return np.array([scoring.payoffs(State(0, *cells_of(config, pair, s))).ravel() for s in states])


def _log_flips(
    config: Config, pair: Pair, population: Population, states: NDArray[np.bool_]
) -> Floats:
    """By [state, cell]: how often it takes the other strategy."""
    copied, followers = copying_of_run(config, np.uint64(0), population) or (population,) * 2
    scores, (own, other) = _scores(config, pair, population, states), copied.ends()
    weight = copied.weights.whole / copied.weight_units if copied.weights else np.ones(len(own))
    copies = copied.degrees.ravel() > 0
    degrees, first = population.degrees.ravel(), copied.links().first[:-1][copies]
    around, flips = np.zeros(scores.shape), np.full(scores.shape, -np.inf)
    offered = weight * fitness(scores[:, other], config.selection)  # type: ignore[arg-type]
    around[:, copies] = np.add.reduceat(offered, first, axis=1)
    pairs = (scores[:, own], scores[:, other]), (degrees[own], degrees[other])
    strengths = copied.strengths.ravel()[own], followers.strengths.ravel()[other]
    rates = _log_rates(config, *pairs, weight, strengths, around[:, own])
    rates[states[:, own] == states[:, other]] = -np.inf
    flips[:, copies] = np.logaddexp.reduceat(rates, first, axis=1)
    return flips


def _in_a_line(config: Config, pair: Pair, population: Population) -> float:
    """Where all are linked, and on a ring, where the mutants stay in one piece."""
    cells, counts = population.cells, np.arange(1, population.cells)
    states = np.arange(cells) < counts[:, None]
    if population.all_linked:
        mutant, resident = _scores(config, pair, population, states)[:, [0, -1]].T
        first, second = (fitness(scores, config.selection) for scores in (mutant, resident))
        total, degrees = counts * first + (cells - counts) * second, (cells - 1, cells - 1)
        down = _log_rates(config, (mutant, resident), degrees, 1, degrees, total - first)
        up = _log_rates(config, (resident, mutant), degrees, 1, degrees, total - second)
    else:
        flips = _log_flips(config, pair, population, states)
        down, up = (
            np.logaddexp.reduce(np.where(side, flips, -np.inf), axis=1)
            for side in (states, ~states)
        )
    if np.isneginf(up).any():  # the mutants cannot pass this count, and may be caught below it
        return np.nan if np.isneginf(down[: np.isneginf(up).argmax() + 1]).any() else 0.0
    return float(np.exp(chain_fixation(down - up)))


def _in_all_states(config: Config, pair: Pair, population: Population) -> float:
    """A state's bits are its mutants, and a turn changes their number by one."""
    bits, numbers = 1 << np.arange(population.cells), np.arange(2**population.cells)
    states = numbers[:, None] & bits > 0
    flips, counts = _log_flips(config, pair, population, states), states.sum(axis=1)

    def rates(count: int, next_count: int) -> Floats:
        sources, targets = numbers[counts == count], numbers[counts == next_count]
        rows, cells = np.nonzero(states[sources] == (next_count < count))
        table = np.full((len(sources), len(targets)), -np.inf)
        table[rows, targets.searchsorted(sources[rows] ^ bits[cells])] = flips[sources[rows], cells]
        return table

    levels = ((rates(n, n + 1), rates(n, n - 1)) for n in range(population.cells - 1, 0, -1))
    fixes, never_ends = reaching_the_top(levels)
    return np.nan if np.isfinite(never_ends).any() else float(np.exp(fixes).mean())


def _may_alternate(config: Config) -> bool:
    """Under synchronous death-birth, the two sides of a bipartite graph swap strategies forever."""
    population = config.population
    if config.timing != "synchronous" or config.imitation != "death-birth":
        return False
    if population.all_linked or population.is_random:
        return population.is_random or population.cells == 2
    own, other = population_of_run(config, np.uint64(0)).ends()
    two_copies = np.ones(2 * population.cells)  # which links from one to the other leave apart
    return len(joined_pieces(two_copies, two_copies, own, other + population.cells)[1]) > 1


def exact_fixation(config: Config, pair: Pair) -> float:
    """NaN where it is not known."""
    population, turns = config.population, config.timing == "asynchronous"
    if own_code(config):
        return np.nan
    is_plain, second = has_plain_links(config), role_models_of(config)
    if config.imitation in BY_FITNESS and not config.selection and is_plain:
        return np.nan if _may_alternate(config) else 1 / population.cells
    unconditional = {*pair} == {0, 15} and not config.noise and config.majority_tie != "literal"
    if config.imitation == "best" or config.memory:
        return np.nan
    if not (turns and (config.pairwise or unconditional)):
        return np.nan
    if population.is_random or (second and second.is_random):
        return np.nan
    in_a_line = population.all_linked or (config.network == "ring" and config.degree == 2)
    in_a_line &= is_plain
    if population.cells > (_LONGEST_CHAIN if in_a_line else _LARGEST_GRAPH):
        return np.nan
    population = population_of_run(config, np.uint64(0))
    with np.errstate(divide="ignore", over="ignore"):
        return (_in_a_line if in_a_line else _in_all_states)(config, pair, population)
