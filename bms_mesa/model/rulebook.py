"""What an agent looks up, and the rules that may replace the paper's."""

from __future__ import annotations

from functools import cached_property
from typing import TYPE_CHECKING, Any

from bms_mesa.games.strategies import C, D, Strategy
from bms_mesa.model.lottery import Lottery, one_of
from bms_mesa.model.own_imitation import OwnImitation
from bms_mesa.rules import adoption
from bms_mesa.rules.config import Config
from bms_mesa.rules.randomness import Purpose, mutants, threshold
from bms_mesa.rules.scoring.groups import Groups
from bms_mesa.rules.scoring.memory import remembered, score_grid
from bms_mesa.rules.scoring.pairs import Pairs
from bms_mesa.rules.scoring.totalistic import Totalistic
from bms_mesa.splitmix import pick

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
        self[q] = scoring.table[scoring.situations.base[q] :][: 2 * q + 2].reshape(-1, 2).T.tolist()
        return self[q]


class Rulebook:
    """A `Config` as the numbers that an agent reads, and the alternatives to the paper's rule."""

    def __init__(self, config: Config, scoring: Any) -> None:
        self.totals = _Totals(scoring)
        self.strategies = config.strategies
        self.stochastic = config.update == "stochastic"
        self.even_split = _EVEN_SPLIT[config.majority_tie]
        self.noise = threshold(config.noise)
        self._config, self._scoring = config, scoring
        self._mutation = threshold(config.mutation)
        self._mutants = [self.strategies[code] for code in mutants(config)]
        self._grid = score_grid(config)
        self._spread = adoption.payoff_spread(config)

        best = self.random_best if config.imitation_tie == "random" else None
        imitations: dict[Any, Any] = {"best": best, "fermi": self.fermi}
        imitations |= {"proportional": self.proportional, "birth-death": self.inherited}
        imitations |= {"death-birth": self.by_fitness, "roulette": self.by_fitness}
        own = config.rule and OwnImitation(config, config.rule)
        self.other_imitation = own or imitations[config.imitation]
        self.parent_first = config.imitation == "birth-death"
        games: dict[type, Any] = {Groups: self.in_groups, Pairs: self.in_pairs}
        self.other_game = games.get(type(scoring))
        self.score = self.with_memory if config.memory else self.this_round

    @cached_property
    def highest(self) -> list[float]:
        """No payoff of each cell is above this."""
        games = self._scoring.population.degrees.ravel() + adoption.has_own_game(self._config)
        return (
            adoption.highest_payoff(self._config) * games ** (not self._scoring.average)
        ).tolist()

    def strategy(self, spelling: Any) -> Strategy:
        strategies = self.strategies
        code = strategies.codes.get(spelling) if isinstance(spelling, tuple) else None
        return strategies[strategies.code(spelling) if code is None else code]

    def in_groups(self, agent: BMSAgent) -> float:
        """Public goods: a share from each group that the agent is in, less what it pays in."""
        game, heads = self._scoring, (agent, *agent.neighbors)
        total = sum(game.share(len(h.neighbors), h.cooperators() + h.action) for h in heads)
        return float(game.as_payoffs(total - game.fee * len(heads) * agent.action, len(heads) - 1))

    def in_pairs(self, agent: BMSAgent) -> float:
        game, others = self._scoring, agent.neighbors
        own = [agent] if others and self._config.self_play else []
        row = game.tables.whole[agent.strategy.code]
        total = sum(row[other.strategy.code] for other in (*others, *own))
        return float(game.as_payoffs(total, len(others)))

    def this_round(self, payoff: float, past_score: float) -> float:
        return payoff

    def with_memory(self, payoff: float, past_score: float) -> float:
        return float(remembered(payoff, past_score, self._config.memory, self._grid))

    def random_best(self, agent: BMSAgent) -> Strategy:
        top = max(rival.score for rival in (agent, *agent.neighbors))
        if agent.score == top:
            return agent.strategy
        best = [neighbor for neighbor in agent.neighbors if neighbor.score == top]
        return self._any_of(agent, best).strategy

    def fermi(self, agent: BMSAgent) -> Strategy:
        other = self._any_of(agent, agent.neighbors)
        chance = adoption.fermi(other.score - agent.score, self._config.temperature)
        return (other if adoption.happens(agent.draw(Purpose.ADOPTION), chance) else agent).strategy

    def proportional(self, agent: BMSAgent) -> Strategy:
        other = self._any_of(agent, agent.neighbors)
        scoring, degrees = self._scoring, (len(agent.neighbors), len(other.neighbors))
        how = self._config.self_play, scoring.population.games_of_both, scoring.average
        games = max(1, adoption.games_compared(*degrees, *how))
        chance = adoption.proportional(other.score - agent.score, games, self._spread)
        return (other if adoption.happens(agent.draw(Purpose.ADOPTION), chance) else agent).strategy

    def by_fitness(self, agent: BMSAgent) -> Strategy:
        """Death-birth. Roulette has the agent itself in the draw too."""
        itself = self._config.imitation == "roulette" or not agent.neighbors
        if self._scoring.population.all_linked:
            return self._lottery(agent.model).draw(agent.turn, None if itself else agent).strategy
        rivals, draw = [agent] * itself + agent.neighbors, agent.draw(Purpose.ROLE_MODEL)
        return one_of(rivals, draw, self._config.selection).strategy

    def offspring(self, model: BMSModel, turn: int) -> BMSAgent:
        """Birth-death: the turn is that of the parent's neighbor, who then has `inherited`."""
        parent = self._lottery(model).draw(turn)
        parent.turn, self._inheritance = turn, parent.strategy
        return self._any_of(parent, parent.neighbors)

    def inherited(self, agent: BMSAgent) -> Strategy:
        return self._inheritance

    def _lottery(self, model: BMSModel) -> Lottery:
        model.draws.lottery = model.draws.lottery or Lottery(model)
        return model.draws.lottery

    def mutant(self, agent: BMSAgent) -> Strategy | None:
        if agent.draw(Purpose.MUTATION) >= self._mutation:
            return None
        return self._mutants[pick(agent.draw(Purpose.MUTANT), len(self._mutants))]

    def _any_of(self, agent: BMSAgent, candidates: list[BMSAgent]) -> BMSAgent:
        draw = agent.draw(Purpose.ROLE_MODEL)
        return candidates[pick(draw, len(candidates))] if candidates else agent
