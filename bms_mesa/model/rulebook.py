"""The rules that an agent follows, as small functions, and the choice among them."""

from __future__ import annotations

from typing import TYPE_CHECKING

from bms_mesa.games.strategies import STRATEGIES, D, Strategy
from bms_mesa.rules import adoption
from bms_mesa.rules.config import Config
from bms_mesa.rules.majority import forced_defection, majority
from bms_mesa.rules.randomness import Purpose, mutants, pick, threshold
from bms_mesa.rules.scoring import payoff_table, remembered, score_grid

if TYPE_CHECKING:
    from bms_mesa.model.agent import BMSAgent

_NOISE = Purpose.NOISE  # looking up an enum member takes as long as a whole draw


class Rulebook:
    """Each option of a `Config` picks one of the methods below, once."""

    def __init__(self, config: Config) -> None:
        self.totals = payoff_table(config).tolist()  # [neighbors][action][cooperators]
        self._config = config
        self._majority = [majority(config, q) for q in range(9)]
        self._forced = [forced_defection(config, q) for q in range(9)]
        self._noise = threshold(config.noise)
        self._mutation = threshold(config.mutation)
        self._mutants = [STRATEGIES[code] for code in mutants(config.mix)]
        self._grid = score_grid(config)
        self._spread = adoption.payoff_spread(config)

        updates = {"deterministic": self.by_majority, "stochastic": self.by_chance}
        ties = {"nearest": self.nearest_best, "random": self.random_best}
        best = ties[config.imitation_tie]
        imitations = {"best": best, "fermi": self.fermi, "proportional": self.proportional}
        self.counts_as_cooperating = updates[config.update]
        self.role_model = imitations[config.imitation]
        self.score = self.with_memory if config.memory else self.this_round

    def by_majority(self, agent: BMSAgent, cooperators: int) -> bool:
        return cooperators > self._majority[len(agent.neighbors)]

    def by_chance(self, agent: BMSAgent, cooperators: int) -> bool:
        return cooperators > pick(agent.draw(Purpose.NEIGHBORHOOD), len(agent.neighbors))

    def reply(self, agent: BMSAgent, cooperators: int) -> int:
        """The strategy's answer to the neighborhood, or with noise the opposite."""
        if cooperators == self._forced[len(agent.neighbors)]:
            return D
        action = agent.strategy.reply(agent.action, self.counts_as_cooperating(agent, cooperators))
        return 1 - action if self._noise and agent.draw(_NOISE) < self._noise else action

    def this_round(self, payoff: float, past_score: float) -> float:
        return payoff

    def with_memory(self, payoff: float, past_score: float) -> float:
        return float(remembered(payoff, past_score, self._config.memory, self._grid))

    def nearest_best(self, agent: BMSAgent) -> BMSAgent:
        """The earliest of the best scorers, so a tie stays with the agent itself."""
        best = agent
        for neighbor in agent.neighbors:
            if neighbor.score > best.score:
                best = neighbor
        return best

    def random_best(self, agent: BMSAgent) -> BMSAgent:
        top = self.nearest_best(agent).score
        if agent.score == top:
            return agent
        best = [neighbor for neighbor in agent.neighbors if neighbor.score == top]
        return self._any_of(agent, best)

    def fermi(self, agent: BMSAgent) -> BMSAgent:
        other = self._any_of(agent, agent.neighbors)
        chance = adoption.fermi(other.score - agent.score, self._config.temperature)
        return other if adoption.happens(agent.draw(Purpose.ADOPTION), chance) else agent

    def proportional(self, agent: BMSAgent) -> BMSAgent:
        other = self._any_of(agent, agent.neighbors)
        games = len(agent.neighbors) + self._config.self_play
        chance = adoption.proportional(other.score - agent.score, games, self._spread)
        return other if adoption.happens(agent.draw(Purpose.ADOPTION), chance) else agent

    def mutant(self, agent: BMSAgent) -> Strategy | None:
        if agent.draw(Purpose.MUTATION) >= self._mutation:
            return None
        return self._mutants[pick(agent.draw(Purpose.MUTANT), len(self._mutants))]

    def _any_of(self, agent: BMSAgent, candidates: list[BMSAgent]) -> BMSAgent:
        return candidates[pick(agent.draw(Purpose.ROLE_MODEL), len(candidates))]
