"""A user's rule among the agents, where it runs as ordinary Python."""

from __future__ import annotations

from functools import partial
from typing import TYPE_CHECKING

from bms_mesa.games.strategies import Strategy
from bms_mesa.rules.config import Config
from bms_mesa.rules.majority import forced_defection, majority
from bms_mesa.rules.own import Rule
from bms_mesa.rules.own_cells import Facts, Turn, apply, refuse_other_generators
from bms_mesa.rules.randomness import Purpose

if TYPE_CHECKING:
    from bms_mesa.model.agent import BMSAgent

_FIRST_DRAWS = Purpose.ROLE_MODEL, Purpose.ADOPTION  # so Fermi's rule, written out, is the same run


class OwnImitation:
    def __init__(self, config: Config, rule: Rule) -> None:
        self._config, self._strategies = config, config.strategies
        self._rule = rule
        refuse_other_generators(self._rule.function())

    def __call__(self, agent: BMSAgent) -> Strategy:
        around = agent.model.draws.step, agent, agent.neighbors, self._facts
        asking = partial(self._draw, agent), partial(self._payoff_with, agent)
        turn = Turn(*around, *asking, self._strategies.names)
        code, agent.next_rule_state = apply(self._rule, turn)
        return self._strategies[code]

    def _facts(self, agent: BMSAgent) -> Facts:
        code = self._strategies.codes[agent.strategy]
        return Facts(code, agent.action, agent.score, len(agent.neighbors), agent.rule_state)

    def _draw(self, agent: BMSAgent, number: int) -> int:
        further = agent.model.draws.further
        return agent.draw(_FIRST_DRAWS[number]) if number < 2 else further(agent.turn, number)

    def _payoff_with(self, agent: BMSAgent, code: int) -> float:
        """The agent tries the strategy, and takes it back."""
        held = agent._strategy, agent.action, agent.payoff, agent.score
        if not self._config.pairwise:
            n, q = agent.cooperators(), len(agent.neighbors)
            chosen = code >> 2 * agent.action + (n > majority(self._config, q)) & 1
            agent.action = 0 if n == forced_defection(self._config, q) else chosen
        agent._strategy = self._strategies[code]
        try:
            agent.update()
            return agent.payoff
        finally:
            agent._strategy, agent.action, agent.payoff, agent.score = held
