"""What an agent looks up, and the rules that may replace the paper's."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable
from functools import partial
from types import FunctionType
from typing import TYPE_CHECKING, cast

from bms_mesa.configuration.links import has_plain_links, is_weighted
from bms_mesa.games.strategies import STRATEGIES, C, D
from bms_mesa.games.strategy_sets import Member
from bms_mesa.imitation.catalog import BUILT_IN
from bms_mesa.model.callers import GameCaller, RuleCaller, ScheduleCaller
from bms_mesa.model.lottery import Lottery
from bms_mesa.populations.base import Population
from bms_mesa.runs.randomness import Purpose, mutants, threshold
from bms_mesa.scoring.bounds import has_extra_game, highest_payoff, uses_lottery
from bms_mesa.scoring.groups import Groups
from bms_mesa.scoring.majority import forced_defection, majority
from bms_mesa.scoring.memory import remembered, score_grid
from bms_mesa.scoring.pairs import Pairs
from bms_mesa.scoring.tallied import Tallied
from bms_mesa.scoring.totalistic import Totalistic
from bms_mesa.splitmix import pick
from bms_mesa.user_code.own_code import own_code
from bms_mesa.user_code.scopes import scope_of

if TYPE_CHECKING:
    from bms_mesa.model.agent import BMSAgent
    from bms_mesa.model.agents_model import BMSModel

_EVEN_SPLIT = {"defecting": D, "cooperating": C, "literal": None}


class _Totals(dict[int, list[list[float]]]):
    """By [neighbors][action][cooperators]. An agent may be given any number of neighbors."""

    def __init__(self, scoring: Totalistic) -> None:
        self._scoring = scoring

    def __missing__(self, q: int) -> list[list[float]]:
        own = self._scoring
        scoring = own if q in own.degrees else Totalistic(own.config, own.population, (q,))
        self[q] = scoring.by_action(q).tolist()
        return self[q]


def _in_groups(game: Groups, agent: BMSAgent) -> float:
    """Public goods: a share from each group that the agent is in, less what it pays in."""
    heads = agent, *agent.neighbors
    total = sum(game.share(len(head.neighbors), head.cooperators() + head.action) for head in heads)
    return float(game.as_payoffs(total - game.fee * len(heads) * agent.action, len(heads) - 1))


def _in_pairs(game: Pairs, agent: BMSAgent) -> float:
    plays_itself = game.config.self_play and agent.neighbors
    opponents = [*agent.neighbors, agent] if plays_itself else agent.neighbors
    row = game.tables.whole[agent.strategy.code]
    total = sum(row[other.strategy.code] for other in opponents)
    return float(game.as_payoffs(total, len(agent.neighbors)))


def _tallies(agent: BMSAgent, pairwise: bool, roles: int) -> list[int]:
    """The whole weight of its neighbors, by their strategy or action."""
    model, tallies = agent.model, [0] * roles
    weights = model._wiring.played.whole_weights(model.grid.index_of(agent))
    for other, weight in zip(agent.neighbors, weights, strict=True):
        tallies[other.strategy.code if pairwise else other.action] += weight
    return tallies


def _by_tallies(game: Tallied, agent: BMSAgent) -> float:
    config = game.config
    role = agent.strategy.code if config.pairwise else agent.action
    tallies = _tallies(agent, config.pairwise, len(game.tables.whole))
    if config.self_play and agent.neighbors:
        tallies[role] += 1
    return float(game.payoff(role, tallies))


def _without_game(agent: BMSAgent) -> float:
    return 0.0


class Rulebook:
    """A `Config` as the numbers that an agent reads, and the alternatives to the paper's rule."""

    def __init__(self, model: BMSModel) -> None:
        config, scoring, own = model.config, model._scoring, own_code(model.config)
        self.strategies = config.strategies
        self.stochastic = config.update == "stochastic"
        self.even_split = _EVEN_SPLIT[config.majority_tie]
        self.is_weighted = is_weighted(config)
        self.noise = threshold(config.noise)
        self._config, self._scoring = config, scoring
        self._mutation = threshold(config.mutation)
        self._mutants: list[Member] = [self.strategies[code] for code in mutants(config)]
        self._grid = score_grid(config)

        self._census: Counter[Member] | None = None

        if config.rule:
            rule, parameters = config.rule.function(), own.values
        else:
            built_in = BUILT_IN[str(config.imitation)]
            rule, parameters = cast(FunctionType, built_in.function), built_in.parameters(config)
        self._rule = RuleCaller(model, rule, scope_of("rule", config), parameters)
        steer = partial(ScheduleCaller, model, scope=scope_of("schedule", config), known=own.values)
        self.starts = [steer(start) for start in own.starts]
        self.schedules = (
            [steer(own.functions["timing"].function())] if "timing" in own.functions else []
        )
        self.parent_first = config.imitation == "birth-death"
        self.other_imitation: Callable[[BMSAgent], Member] | None = self.by_the_rule
        if (
            config.imitation == "best"
            and config.imitation_tie == "nearest"
            and has_plain_links(config)
        ):
            self.other_imitation = None  # `BMSAgent.imitate` shows the paper's own rule
        elif self.parent_first:
            self.other_imitation = self.inherited
        elif uses_lottery(config):
            self.other_imitation = self.by_lottery
        self.other_game: Callable[[BMSAgent], float] | None = None
        if isinstance(scoring, Groups):
            self.other_game = partial(_in_groups, scoring)
        elif isinstance(scoring, Tallied):
            self.other_game = partial(_by_tallies, scoring)
        elif isinstance(scoring, Pairs):
            self.other_game = partial(_in_pairs, scoring)
        elif isinstance(scoring, Totalistic):
            self.totals = _Totals(scoring)
        elif game := own.functions.get("game"):
            caller = GameCaller(model, game.function(), scope_of("game", config), own.values)
            self.other_game = caller.payoff
        else:
            self.other_game = _without_game
        self.score = self.with_memory if config.memory else self.this_round

    def highest(self, links: Population) -> list[float]:
        """No payoff of each cell is above this, while it has these links."""
        highest = highest_payoff(self._config)
        if self._scoring.average:
            return [highest] * links.cells
        return list((highest * (links.strengths.ravel() + has_extra_game(self._config))).tolist())

    def strategy(self, spelling: object) -> Member:
        strategies = self.strategies
        code = strategies.codes.get(spelling) if isinstance(spelling, Member) else None
        return strategies[strategies.code(spelling) if code is None else code]

    def census(self, agents: list[BMSAgent]) -> Counter[Member]:
        """Counted when it is first asked for in a step, and then kept up to date."""
        if self._census is None:
            self._census = Counter(agent._strategy for agent in agents)
        return self._census

    def count_change(self, old: Member, new: Member) -> None:
        if self._census is not None:
            self._census[old] -= 1
            self._census[new] += 1

    def forget_census(self) -> None:
        self._census = None

    def this_round(self, payoff: float, past_score: float) -> float:
        return payoff

    def with_memory(self, payoff: float, past_score: float) -> float:
        return float(remembered(payoff, past_score, self._config.memory, self._grid))

    def seen_by(self, agent: BMSAgent) -> tuple[int, int]:
        """The n and q of the paper's Eq. 1. Under `weighted` they are sums of whole weights."""
        if not self.is_weighted:
            return agent.cooperators(), len(agent.neighbors)
        defectors, cooperators = _tallies(agent, pairwise=False, roles=2)
        return cooperators, defectors + cooperators

    def payoff_with(self, agent: BMSAgent, code: int) -> float:
        """The agent tries the strategy, and takes it back."""
        held = agent._strategy, agent.action, agent.payoff, agent.score
        agent.strategy = code
        if not self._config.pairwise:
            n, q = self.seen_by(agent)
            reply = STRATEGIES[code].reply(agent.action, C if n > majority(self._config, q) else D)
            agent.action = D if n == forced_defection(self._config, q) else reply
        try:
            agent.update()
            return agent.payoff
        finally:
            agent.strategy, agent.action, agent.payoff, agent.score = held

    def by_the_rule(self, agent: BMSAgent) -> Member:
        return self.strategies[self._rule.next_code(agent)]

    def by_lottery(self, agent: BMSAgent) -> Member:
        """Death-birth or roulette, where everyone neighbors everyone."""
        if agent.model.draws.singly:  # the lottery is laid out for a whole step
            return self.by_the_rule(agent)
        excluded = None if self._config.imitation == "roulette" else agent
        return self._lottery(agent.model).draw(agent.turn, excluded).strategy

    def offspring(self, model: BMSModel, turn: int) -> BMSAgent:
        """Birth-death: the turn is that of the parent's neighbor, who then has `inherited`."""
        parent = self._lottery(model).draw(turn)
        parent.turn, self._inheritance = turn, parent.strategy
        return model.cells[int(self._rule.result(parent))]

    def inherited(self, agent: BMSAgent) -> Member:
        return self._inheritance

    def _lottery(self, model: BMSModel) -> Lottery:
        model.draws.lottery = model.draws.lottery or Lottery(model)
        return model.draws.lottery

    def mutant(self, agent: BMSAgent) -> Member | None:
        if agent.draw(Purpose.MUTATION) >= self._mutation:
            return None
        return self._mutants[int(pick(agent.draw(Purpose.MUTANT), len(self._mutants)))]
