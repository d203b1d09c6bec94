"""One cell of the lattice. Subclass it and override a stage to try an idea."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import mesa

from bms_mesa.games.strategies import STRATEGIES, D, Strategy
from bms_mesa.rules.randomness import Purpose

if TYPE_CHECKING:
    from bms_mesa.model.agents_model import BMSModel


class BMSAgent(mesa.Agent):
    """A stage never changes what neighbors see: it sets `next_action` or `next_strategy`."""

    model: BMSModel

    def __init__(self, model: BMSModel) -> None:
        super().__init__(model)
        self.strategy: Strategy = STRATEGIES[0]
        self.action = D
        self.payoff = 0.0  # of one round
        self.score = 0.0  # what imitation compares
        self.past_score = 0.0
        self.turn = 0  # which of the step's draws are this cell's
        self.next_action: int | None = None
        self.next_strategy: Strategy | None = None
        self.neighbors: list[BMSAgent] = []  # in the order of ties: N, W, E, S, NW, NE, SW, SE

    def cooperators(self) -> int:
        """How many neighbors play C."""
        count = 0
        for neighbor in self.neighbors:  # a third faster than `sum`
            count += neighbor.action
        return count

    def draw(self, purpose: Purpose) -> int:
        """This cell's random number in this step, from 0 to 2⁴⁸ − 1."""
        return self.model.draws[purpose][self.turn]

    def play(self) -> None:
        """Reply to the neighborhood's last round."""
        self.next_action = self.model.rules.reply(self, self.cooperators())

    def update(self) -> None:
        """Total the payoff of the actions as they stand."""
        rules = self.model.rules
        self.payoff = rules.totals[len(self.neighbors)][self.action][self.cooperators()]
        self.score = rules.score(self.payoff, self.past_score)

    def imitate(self) -> None:
        """Take the strategy of a role model, which may be this cell."""
        self.next_strategy = self.model.rules.role_model(self).strategy

    def mutate(self) -> None:
        """Now and then take a random strategy. This stage runs only if `mutation` is above 0."""
        self.next_strategy = self.model.rules.mutant(self)

    def advance(self) -> None:
        """Make a stage's choice visible."""
        if self.next_action is not None:
            self.action, self.next_action = self.next_action, None
        if self.next_strategy is not None:
            self.strategy, self.next_strategy = self.next_strategy, None

    def __getstate__(self) -> dict[str, Any]:
        """Pickle no links to neighbors, which would recurse through the whole lattice."""
        return vars(self) | {"neighbors": []}
