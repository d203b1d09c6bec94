"""One cell of the population. Subclass it and override a stage to try an idea."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import mesa

from bms_mesa.errors import warn
from bms_mesa.games.strategies import C, D, Strategy
from bms_mesa.games.strategy_sets import Member, Spelling
from bms_mesa.runs.randomness import Purpose
from bms_mesa.splitmix import pick

if TYPE_CHECKING:
    from bms_mesa.model.agents_model import BMSModel
    from bms_mesa.model.wiring import LinkValues

UNSET = Strategy(0, 0, 0, 0)  # until the model hands out the first strategies
_NOISE = Purpose.NOISE  # looking up an enum member takes as long as a whole draw
_NO_STATE: dict[str, Any] = {}


class BMSAgent(mesa.Agent):
    """The Mesa agent in each cell. Subclass it and override a stage to try an idea.

    A stage never changes what neighbors see: it sets `next_action` or `next_strategy`.

    Args:
        model: The `BMSModel` that it belongs to.

    Example:
        >>> class Loyal(bms.BMSAgent):
        ...     def imitate(self):
        ...         if self.payoff < 5:
        ...             super().imitate()
        >>> bms.BMSModel(size=10, agent_class=Loyal).step()
    """

    model: BMSModel
    _is_bms_agent = True
    next_link_state: LinkValues | None = None  # what a user's rule has written on its links

    def __init__(self, model: BMSModel) -> None:
        super().__init__(model)
        self._strategy: Any = UNSET
        self.action = D
        self.payoff = 0.0  # of one round
        self.score = 0.0  # what imitation compares
        self.past_score = 0.0
        self.turn = 0  # which of the step's draws are this cell's
        self.next_action: int | None = None
        self.next_strategy: Any = None
        self.rule_state: dict[str, Any] = _NO_STATE  # of the user's functions
        self.next_rule_state = _NO_STATE
        self.neighbors: list[BMSAgent] = []  # in the order of ties: N, W, E, S, …, or by node

    def play(self) -> None:
        """The paper's Eq. 1: answer the neighborhood's last round, and now and then err."""
        rules, n, q = self.model.rules, self.cooperators(), len(self.neighbors)
        if rules.is_weighted:
            n, q = rules.seen_by(self)
        neighborhood: int | None = C if 2 * n > q else D
        if rules.stochastic:  # C with probability n/q
            neighborhood = C if n > pick(self.draw(Purpose.NEIGHBORHOOD), q) else D
        elif 2 * n == q > 0:  # the paper leaves this case open
            neighborhood = rules.even_split
        if neighborhood is None:  # Eq. 1 as printed, in which no term applies then
            self.next_action = D
            return
        pR, pS, pT, pP = self._strategy
        action = (pR if neighborhood else pS) if self.action else (pT if neighborhood else pP)
        errs = rules.noise and self.draw(_NOISE) < rules.noise
        self.next_action = 1 - action if errs else action

    def update(self) -> None:
        """Total the payoff of the actions as they stand."""
        rules = self.model.rules
        if rules.other_game:
            self.payoff = rules.other_game(self)
        else:
            self.payoff = rules.totals[len(self.neighbors)][self.action][self.cooperators()]
        self.score = rules.score(self.payoff, self.past_score)

    def imitate(self) -> None:
        """Take the strategy of the earliest best scorer, so that a tie stays with this cell."""
        if other_rule := self.model.rules.other_imitation:
            self.next_strategy = other_rule(self)
            return
        best = self
        for neighbor in self.neighbors:  # twice as fast as `max`
            if neighbor.score > best.score:
                best = neighbor
        self.next_strategy = best._strategy

    def mutate(self) -> None:
        """Now and then take a random strategy. This stage runs only if `mutation` is above 0."""
        self.next_strategy = self.model.rules.mutant(self)

    def advance(self) -> None:
        """Make a stage's choice visible."""
        if self.next_action is not None:
            self.action, self.next_action = self.next_action, None
        if self.next_strategy is not None:
            if self.next_strategy is not self._strategy:
                self.strategy = self.next_strategy
            self.next_strategy, self.rule_state = None, self.next_rule_state
            if self.next_link_state:
                self.model._wiring.state.update(self.next_link_state)
                self.next_link_state = None

    def cooperators(self) -> int:
        """How many neighbors play C."""
        count = 0
        for neighbor in self.neighbors:  # a third faster than `sum`
            count += neighbor.action
        return count

    def draw(self, purpose: Purpose) -> int:
        """This cell's random number in this step, from 0 to 2⁴⁸ − 1."""
        return self.model.draws[purpose][self.turn]

    @property
    def strategy(self) -> Member:
        """It can be set in any spelling."""
        strategy: Member = self._strategy
        return strategy

    @strategy.setter
    def strategy(self, spelling: Spelling) -> None:
        old, self._strategy = self._strategy, self.model.rules.strategy(spelling)
        self.model.rules.count_change(old, self._strategy)

    def step(self) -> None:
        if type(self).step is BMSAgent.step:
            warn("A BMSAgent's step() does nothing. model.step() takes it through its stages.")

    def remove(self) -> None:
        """Leave the grid too, which makes room for another agent."""
        if self.pos is not None:
            self.model.grid.remove_agent(self)
        super().remove()

    def __getstate__(self) -> dict[str, object]:
        """The grid pickles the neighbors. From here that would recurse through the population."""
        return {name: value for name, value in vars(self).items() if name != "neighbors"}
