"""Drawing agents in proportion to their fitness."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Sequence
from itertools import accumulate
from typing import TYPE_CHECKING

from bms_mesa.errors import InputError
from bms_mesa.imitation.arithmetic import fitness
from bms_mesa.splitmix import CERTAIN

if TYPE_CHECKING:
    from bms_mesa.model.agent import BMSAgent
    from bms_mesa.model.agents_model import BMSModel


def _fitness(agent: BMSAgent, selection: float) -> float:
    if (value := fitness(agent.score, selection)) < 0:
        raise InputError(f"An agent's score of {agent.score:g} is too low for this selection.")
    return value


def one_of(agents: Sequence[BMSAgent], draw: int, selection: float) -> BMSAgent:
    sums = list(accumulate(_fitness(agent, selection) for agent in agents))
    return agents[bisect_right(sums, draw / CERTAIN * sums[-1], hi=len(sums) - 1)]


class Lottery:
    """For one step: a draw from the whole population that looks at only a few agents.

    Each cell has a stretch of a line, as long as its fitness can get in this step. A point that
    falls within its actual fitness picks it, and otherwise another is tried.
    """

    def __init__(self, model: BMSModel) -> None:
        self._model, self._live = model, model.draws.live
        self._selection, rules = model.config.selection, model.rules
        scores = [agent.score for agent in model.cells]
        if self._live:
            wiring = model._wiring
            links = wiring.changing.now() if wiring.changing else wiring.played
            pairs = zip(rules.highest(links), model.cells, strict=True)
            scores = [rules.score(payoff, agent.past_score) for payoff, agent in pairs]
        self._ends = [0.0, *accumulate(fitness(score, self._selection) for score in scores)]

    def _looked_at(self, cell: int) -> BMSAgent:
        agent, room = self._model.cells[cell], self._ends[cell + 1] - self._ends[cell]
        if self._live:
            agent.update()
        if _fitness(agent, self._selection) > room + 1e-9 * self._ends[-1]:
            raise InputError(
                f"This rule draws within the scores that the game allows, and an agent has "
                f"{agent.score:g}. Use death-birth on a network with few neighbors."
            )
        return agent

    def draw(self, turn: int, excluded: BMSAgent | None = None) -> BMSAgent:
        """After as many misses as there are cells, all are looked at."""
        ends, cells, further = self._ends, len(self._ends) - 1, self._model.draws.further
        for number in range(cells):
            point = further(turn, number) / CERTAIN * ends[-1]
            cell = bisect_right(ends, point, hi=cells) - 1
            agent = self._looked_at(cell)
            if agent is not excluded and point - ends[cell] < _fitness(agent, self._selection):
                return agent
        others = [agent for agent in map(self._looked_at, range(cells)) if agent is not excluded]
        return one_of(others, further(turn, cells), self._selection)
