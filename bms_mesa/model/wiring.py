"""The links of a run on the agents. They belong to the cells, whichever agents hold those."""

import numpy as np

from bms_mesa.arrays import Floats
from bms_mesa.configuration.config import Config
from bms_mesa.configuration.links import has_plain_links
from bms_mesa.populations.base import Population
from bms_mesa.populations.changing import Changing, Rewired
from bms_mesa.populations.role_models import Copying
from bms_mesa.runs.state import State
from bms_mesa.user_code.own_code import own_code

Ends = tuple[int, int]  # a cell and its neighbor
LinkValues = dict[Ends, dict[str, float]]


class Wiring:
    def __init__(
        self, config: Config, origin: Population, copying: Copying | None, state: State
    ) -> None:
        declared, self.played = own_code(config).declared, state.rewired or origin
        self._first, self.state = declared.link_state, LinkValues()
        if columns := state.completed_links(config, self.played):
            rows = zip(*(values.tolist() for values in columns.values()), strict=True)
            ends = zip(*(end.tolist() for end in self.played.ends()), strict=True)
            self.state = {
                e: dict(zip(columns, r, strict=True)) for e, r in zip(ends, rows, strict=True)
            }
        self.changing = Changing(origin, self.played) if declared.changes_links else None
        self.played = self.changing or self.played
        self.role_models, self.followers = copying or (self.played, self.played)
        self.is_plain = has_plain_links(config)  # then each agent's `neighbors` say it all

    def is_linked(self, cell: int, other: int) -> bool:
        return self.changing is None or other in self.changing.neighbors(cell)

    def set_link(self, cell: int, other: int, exists: bool) -> bool:
        """Whether that is a change."""
        change = self.changing and (self.changing.link if exists else self.changing.unlink)
        if not (change and change(cell, other)):
            return False
        for ends in ((cell, other), (other, cell)):
            if exists:
                self.state[ends] = dict(self._first)
            else:
                self.state.pop(ends, None)
        return True

    def now(self) -> tuple[Rewired | None, dict[str, Floats]]:
        """For `State.with_links`."""
        rewired = self.changing.now() if self.changing else None
        if not self._first:
            return rewired, {}
        ends = zip(*(end.tolist() for end in (rewired or self.played).ends()), strict=True)
        links = [self.state[pair] for pair in ends]
        return rewired, {name: np.array([link[name] for link in links]) for name in self._first}
