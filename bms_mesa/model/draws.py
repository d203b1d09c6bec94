"""The draws that the agents read during a step."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from bms_mesa.runs.randomness import Draws, Purpose
from bms_mesa.splitmix import one_draw

if TYPE_CHECKING:
    from bms_mesa.model.lottery import Lottery


class _OneByOne:
    """The draws for as many turns as a schedule gives."""

    def __init__(self, key: int) -> None:
        self._key = key

    def __getitem__(self, turn: int) -> int:
        return one_draw(self._key, turn)


class StepDraws(dict[Purpose, Sequence[int] | _OneByOne]):
    """By purpose and turn, each made when it is first asked for.

    Under `live`, cells take turns and compare scores as they stand. Under `singly`, a user's
    schedule says whose turn it is.
    """

    def __init__(self, draws: Draws, step: int, live: bool, singly: bool = False) -> None:
        self.source, self.step, self.live, self.singly = draws, step, live, singly
        self.further = draws.further
        self.lottery: Lottery | None = None

    def __missing__(self, purpose: Purpose) -> Sequence[int] | _OneByOne:
        draws, sliced = self.source, self.source.on_lattice and not self.live
        if self.singly:
            self[purpose] = _OneByOne(draws.key(purpose))
        elif sliced and purpose == Purpose.NOISE:
            self[purpose] = draws.sliced(purpose).tolist()
        elif sliced and purpose == Purpose.NEIGHBORHOOD:
            self[purpose] = draws.neighborhood().tolist()
        else:
            self[purpose] = draws.whole(purpose).tolist()
        return self[purpose]
