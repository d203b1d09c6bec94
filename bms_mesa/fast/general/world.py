"""All that the general path reads and writes. Kernels hold its arrays as bare pointers."""

from typing import Any, NamedTuple

import numpy as np

from bms_mesa.arrays import Bytes, Floats, Indices, Ints
from bms_mesa.fast.lanes import aligned_zeros
from bms_mesa.fast.turn_draws import BLOCK, Picker, fermi_bounds, picker
from bms_mesa.populations.base import Links, Population
from bms_mesa.rules.adoption import highest_payoff, payoff_spread
from bms_mesa.rules.config import Config
from bms_mesa.rules.fitness import BY_FITNESS
from bms_mesa.rules.majority import replies
from bms_mesa.rules.own import BUILT_IN
from bms_mesa.rules.randomness import mutants, threshold
from bms_mesa.rules.scoring.groups import Groups
from bms_mesa.rules.scoring.memory import score_grid
from bms_mesa.rules.state import State

TABLE, GROUPS, PAIRS = range(3)
BEST, FERMI, PROPORTIONAL, DEATH_BIRTH, ROULETTE, BIRTH_DEATH, OWN = range(7)  # as in `BUILT_IN`
# In `Board.sums`. Before a user's rule is called, the last three say where.
COOPERATORS, MUTUAL, BY_COOPERATORS, GAMES, STEADY, TIED, DECIDED, STEP, TURN, CELL_AT = range(10)


class Web(NamedTuple):
    cells: int
    complete: bool  # then no links are listed
    side: int  # of a lattice, or 0
    even: int  # the degree, if all cells have the same and links are listed; or 0
    first: Indices
    around: Indices
    by_degree: Indices  # passes take cells in this order, so that loops have foreseen lengths


class Game(NamedTuple):
    kind: int
    strategies: int
    own_game: bool  # a cell has one game more than it has neighbors
    average: bool
    base: Indices  # by degree: its first situation
    cooperators: Indices  # this and the next two are by situation
    reply: Bytes  # the bit of a strategy's code that answers it
    table: Floats
    units: float  # GROUPS and PAIRS sum whole numbers, of which this many make 1
    whole: Ints  # a group's share by its head's situation, or the flat matrix
    fee: int
    payoffs: Floats  # for the column `payoff`
    cooperation: Floats
    cooperator: int


class Rule(NamedTuple):
    noise: int
    as_told: bool  # no noise and no forced defection, so ALLC plays C
    stochastic: bool
    previous: bool
    memory: float
    grid: float
    imitation: int
    random_tie: bool
    temperature: float
    bounds: Floats  # of `fermi_bounds`
    spread: float
    games_of_both: bool
    mutation: int
    mutants: Bytes
    mutant_count: int
    selection: float
    highest: float  # payoff of a game
    watched: int  # a step ends at the turn at which this strategy has no cell or all; or −1
    states: int  # of a user's rule
    parameters: Floats


class Board(NamedTuple):
    """Where everyone neighbors everyone, `seen` and `totals` are by action or by strategy."""

    strategies: Bytes
    actions: Bytes
    seen: Indices  # each cell's situation
    totals: Ints
    scores: Floats
    counts: Ints  # by strategy
    pairs: Ints  # of neighbors, by their two strategies
    sums: Ints
    earliest: Ints  # by action or strategy: no earlier cell has it
    spare: Bytes  # scratch, by cell
    draws: Ints  # scratch: a block for each kind of draw
    ends: Floats  # of each cell's stretch in the lottery
    kept: Floats  # a user's state, by cell and then by name
    drafts: Floats  # the same, as each cell itself sees it


class World(NamedTuple):
    web: Web
    game: Game
    rule: Rule
    board: Board
    picker: Picker


def web_of(population: Population, links: Links | None = None) -> Web:
    cells, possible = population.cells, population.possible_degrees or ()
    none = np.zeros(1, dtype=np.uint32)
    links = links or (Links(none, none) if population.all_linked else population.links())
    order = np.arange(cells, dtype=np.uint32)
    if not population.all_linked and len(possible) != 1:
        # Within stretches that stay in the cache, and stable, so that each is read forward.
        keys = (order >> 12).astype(np.int64) << 32 | np.diff(links.first)
        order = np.argsort(keys, kind="stable").astype(np.uint32)
    even = possible[0] if len(possible) == 1 and not population.all_linked else 0
    return Web(cells, population.all_linked, population.side or 0, int(even), *links, order)


def game_of(config: Config, scoring: Any) -> Game:
    """A field that this kind of game does not read holds a placeholder."""
    numbers, floats = np.zeros(1, np.uint32), np.zeros(1)
    game = Game(
        kind=TABLE,
        strategies=len(config.strategies),
        own_game=config.self_play,
        average=scoring.average,
        base=numbers,
        cooperators=numbers,
        reply=np.zeros(1, np.uint8),
        table=floats,
        units=1.0,
        whole=np.zeros(1, np.int64),
        fee=0,
        payoffs=floats,
        cooperation=floats,
        cooperator=0,
    )
    if config.pairwise:
        units, whole, payoffs, cooperation = scoring.tables
        game = game._replace(kind=PAIRS, units=units, whole=whole.ravel(), payoffs=payoffs.ravel())
        return game._replace(cooperation=cooperation.ravel(), cooperator=scoring.cooperator)
    (payoffs, own_game), (base, _, cooperators, _) = scoring.for_the_mean, scoring.situations
    game = game._replace(own_game=own_game, payoffs=payoffs, reply=replies(scoring))
    game = game._replace(base=base.astype(np.uint32), cooperators=cooperators.astype(np.uint32))
    if isinstance(scoring, Groups) and not scoring.population.all_linked:
        return game._replace(
            kind=GROUPS, units=float(scoring.units), whole=scoring.shares, fee=scoring.fee
        )
    return game._replace(table=scoring.table)


def rule_of(config: Config) -> Rule:
    return Rule(
        noise=0 if config.pairwise else threshold(config.noise),
        as_told=not config.noise and config.majority_tie != "literal",
        stochastic=config.update == "stochastic",
        previous=config.payoff_timing == "previous",
        memory=config.memory,
        grid=score_grid(config) if config.memory else 1.0,
        imitation=OWN if config.rule else BUILT_IN.index(config.imitation),
        random_tie=config.imitation_tie == "random",
        temperature=config.temperature,
        bounds=fermi_bounds(config.temperature if config.imitation == "fermi" else None),
        spread=payoff_spread(config),
        games_of_both=config.population.games_of_both,
        mutation=threshold(config.mutation),
        mutants=(codes := mutants(config)),
        mutant_count=len(codes),
        selection=config.selection,
        highest=highest_payoff(config),
        watched=-1,
        states=len(config.rule_state),
        parameters=np.array([*config.rule.values.values()] if config.rule else [], dtype=float),
    )


def board_of(config: Config, state: State, game: Game) -> Board:
    kept = state.kept_for(config).T.flatten()
    cells, kinds = state.strategies.size, game.strategies
    room = max(cells, kinds)
    return Board(
        strategies=state.strategies.flatten(),
        actions=state.actions.flatten(),
        seen=np.zeros(1 if game.kind == PAIRS else room, dtype=np.uint32),
        totals=np.zeros(1 if game.kind == TABLE else room, dtype=np.int64),
        scores=np.zeros(cells) if state.scores is None else state.scores.astype(float).ravel(),
        counts=np.zeros(4 * kinds, dtype=np.int64),
        pairs=np.zeros(kinds**2, dtype=np.int64),
        sums=np.zeros(CELL_AT + 1, dtype=np.int64),
        earliest=np.zeros(kinds, dtype=np.int64),
        spare=np.zeros(cells, dtype=np.uint8),
        draws=aligned_zeros(8 * BLOCK).view(np.int64),
        ends=np.zeros(cells + 1 if config.imitation in BY_FITNESS else 1),
        kept=kept,
        drafts=kept.copy(),
    )


def world_of(config: Config, scoring: Any, state: State, links: Links | None = None) -> World:
    game, web = game_of(config, scoring), web_of(scoring.population, links)
    return World(web, game, rule_of(config), board_of(config, state, game), picker(web.cells))
