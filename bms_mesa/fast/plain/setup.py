"""From a setting and a state to the plain path's `World`."""

import math

import numpy as np

from bms_mesa.compiling.fingerprint import own_names
from bms_mesa.compiling.vectors import aligned_zeros
from bms_mesa.configuration.config import Config
from bms_mesa.configuration.links import is_tallied
from bms_mesa.fast.adoption import gain_bounds
from bms_mesa.fast.plain.links import Linked, adjacency_of
from bms_mesa.fast.plain.world import (
    GROUPS,
    PAIRS,
    TOTALISTIC,
    WITHOUT_TABLES,
    Block,
    Cells,
    Census,
    Clock,
    Dynamics,
    Fault,
    Imitation,
    Own,
    Payoffs,
    Progress,
    World,
)
from bms_mesa.fast.turn_draws import BLOCK, modulus_of
from bms_mesa.imitation.catalog import BUILT_IN
from bms_mesa.imitation.rules.proportional import payoff_spread
from bms_mesa.populations.role_models import Copying
from bms_mesa.runs.own_state import packed
from bms_mesa.runs.randomness import mutants, threshold
from bms_mesa.runs.state import State
from bms_mesa.scoring.base import Scoring
from bms_mesa.scoring.bounds import has_bounds, highest_payoff, uses_lottery
from bms_mesa.scoring.groups import Groups
from bms_mesa.scoring.majority import FORCED, forced_defection, majority, replies
from bms_mesa.scoring.memory import score_grid
from bms_mesa.scoring.pairs import Pairs
from bms_mesa.scoring.tallied import Tallied
from bms_mesa.scoring.totalistic import Totalistic
from bms_mesa.user_code.own_code import own_code


def _payoffs(config: Config, scoring: Scoring) -> Payoffs:
    payoffs = Payoffs(
        kind=TOTALISTIC if has_bounds(config) else WITHOUT_TABLES,
        is_own="game" in own_code(config).functions,
        strategies=len(config.strategies),
        has_actions=not config.pairwise,
        is_tallied=is_tallied(config) and (has_bounds(config) or not config.pairwise),
        extra_game=config.self_play,
        average=scoring.average,
        highest=highest_payoff(config) if has_bounds(config) else 0.0,
    )
    if scoring.cooperating is not None:
        payoffs.counts_moves, payoffs.cooperating = False, scoring.cooperating.view(np.uint8)
    if payoffs.has_actions and not payoffs.is_tallied:
        payoffs.first_situation = scoring.situations.base.astype(np.uint32)
        payoffs.cooperators = scoring.situations.cooperators.astype(np.uint32)
        payoffs.reply = replies(scoring)
    if isinstance(scoring, Pairs | Tallied):
        tables, payoffs.kind = scoring.tables, PAIRS if config.pairwise else TOTALISTIC
        payoffs.units, payoffs.whole = tables.units, tables.whole.ravel()
        payoffs.for_the_mean, payoffs.cooperation = (
            tables.payoffs.ravel(),
            tables.cooperation.ravel(),
        )
    if isinstance(scoring, Totalistic):
        payoffs.for_the_mean, payoffs.extra_game = scoring.for_the_mean
        if isinstance(scoring, Groups) and not scoring.population.all_linked:
            payoffs.kind, payoffs.units = GROUPS, float(scoring.units)
            payoffs.whole, payoffs.fee, payoffs.pot = scoring.shares, scoring.fee, scoring.pot
        else:
            payoffs.table = scoring.table
    return payoffs


def _dynamics(config: Config) -> Dynamics:
    noise, codes = 0 if config.pairwise else threshold(config.noise), mutants(config)
    return Dynamics(
        noise=noise,
        noisy=noise > 0,
        stochastic=config.update == "stochastic",
        even_split=FORCED if forced_defection(config, 2) == 1 else 1 - majority(config, 2),
        obedient=not noise and config.majority_tie != "literal",
        previous=config.payoff_timing == "previous",
        remembers=config.memory > 0,
        memory=config.memory,
        score_grid=score_grid(config) if config.memory else 1.0,
        mutates=config.mutation > 0,
        mutation=threshold(config.mutation),
        mutants=codes,
        mutant_count=len(codes),
    )


def _imitation(config: Config) -> Imitation:
    name, cells = config.imitation, config.population.cells
    return Imitation(
        takes_best=name == "best",
        random_tie=config.imitation_tie == "random",
        compares_one_neighbor=name in ("fermi", "proportional"),
        is_fermi=name == "fermi",
        temperature=config.temperature,
        gain_bounds=gain_bounds(config),
        spread=payoff_spread(config) if name == "proportional" else 1.0,
        games_of_both=config.population.games_of_both,
        selection=config.selection,
        includes_itself=name == "roulette",
        lottery_ends=np.zeros(cells + 1 if uses_lottery(config) else 1),
    )


def _cells(config: Config, state: State, payoffs: Payoffs, all_linked: bool) -> Cells:
    count = state.strategies.size
    room = max(count, len(config.strategies))
    roles = len(config.strategies) if config.pairwise else 2
    counts_around = not all_linked and "count" in own_names(own_code(config).all_functions)
    own_state = packed(state.rule_state, count)
    return Cells(
        strategies=state.strategies.flatten(),
        next_strategies=np.zeros(count, dtype=np.uint8),
        actions=state.actions.flatten(),
        situations=np.zeros(1 if config.pairwise else room, dtype=np.uint32),
        totals=np.zeros(room if payoffs.kind in (GROUPS, PAIRS) else 1, dtype=np.int64),
        tallies=np.zeros(count * roles if payoffs.is_tallied else 1, dtype=np.int64),
        scores=np.zeros(count) if state.scores is None else state.scores.astype(float).ravel(),
        counts_around=counts_around,
        around=np.zeros(count * len(config.strategies) if counts_around else 1, dtype=np.uint32),
        state_width=len(own_state) // count,
        state=own_state,
        next_state=own_state.copy(),
        payoffs=np.zeros(count if "game" in own_code(config).functions else 1),
    )


def rule_parameters(config: Config) -> dict[str, float]:
    """Of the built-in rule, if the setting has one."""
    name = config.imitation
    return BUILT_IN[name].parameters(config) if isinstance(name, str) else {}


def _own(config: Config, state: State) -> Own:
    own, places, place = own_code(config), [], 0
    for shape in own.declared.shapes.values():
        if not shape:
            places.append(place)
        place += math.prod(shape)
    return Own(
        parameters=np.array([*own.values.values(), *rule_parameters(config).values()], dtype=float),
        shared=np.array([*state.shared.values()], dtype=float),
        shared_count=len(state.shared),
        column_places=np.array(places, dtype=np.int64),
        column_count=len(places),
    )


def world_of(
    config: Config, scoring: Scoring, state: State, linked: Linked, copying: Copying | None = None
) -> World:
    """Without `copying`, cells copy whom they play."""
    role_models = followers = linked.adjacency
    if copying:
        role_models = followers = adjacency_of(copying.role_models)
    if copying and copying.followers is not copying.role_models:
        followers = adjacency_of(copying.followers)
    payoffs, strategies = _payoffs(config, scoring), len(config.strategies)
    state = state.completed(config)
    shuffled = state.strategies.size if own_code(config).steering else 1
    census = Census(
        counts=np.zeros(4 * strategies, dtype=np.int64),
        pairs=np.zeros(max(strategies, 2) ** 2, dtype=np.int64),
        earliest=np.zeros(max(strategies, 2), dtype=np.int64),
    )
    return World(
        adjacency=linked.adjacency,
        role_models=role_models,
        followers=followers,
        link_state=linked.link_state,
        rewiring=linked.rewiring,
        payoffs=payoffs,
        dynamics=_dynamics(config),
        imitation=_imitation(config),
        cells=_cells(config, state, payoffs, scoring.population.all_linked),
        census=census,
        block=Block(**{name: aligned_zeros(BLOCK).view(np.int64) for name in Block._fields}),
        clock=Clock(),
        progress=Progress(order=np.zeros(shuffled, dtype=np.uint32)),
        own=_own(config, state),
        fault=Fault(),
        modulus=modulus_of(scoring.population.cells),
    )
