"""What a function sees of the agents' links."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, Any, TypeVar

from bms_mesa.errors import InputError
from bms_mesa.model.scoped import View, as_number
from bms_mesa.populations.changing import Changing
from bms_mesa.user_code import mistakes
from bms_mesa.user_code.scopes import not_own

if TYPE_CHECKING:
    from bms_mesa.model.callers import Caller
    from bms_mesa.model.views import AgentCell

_T = TypeVar("_T")


class WhileUnchanged(Sequence[_T]):
    """An item for each of a cell's links, as long as those stay as they are."""

    def __init__(self, items: list[_T], links: Changing, cell: int) -> None:
        self._items, self._links, self._cell = items, links, cell
        self._changes = links.changes[cell]

    def __len__(self) -> int:
        if self._links.changes[self._cell] != self._changes:
            raise InputError(mistakes.LINKS_CHANGED)
        return len(self._items)

    def __getitem__(self, place: Any) -> Any:
        len(self)
        return self._items[place]

    def __iter__(self) -> Iterator[_T]:
        place = 0
        while place < len(self):
            yield self._items[place]
            place += 1


class AgentLink(View):
    """A `bms.Link`. One that is `aloof` is of the caller's own cell as others see it."""

    _owner = "Link"
    _ends: tuple[int, int]
    _aloof: bool

    def __init__(self, caller: Caller, cell: int, other: int, aloof: bool = False) -> None:
        self.__dict__.update(_caller=caller, _ends=(cell, other), _aloof=aloof)

    def _existing_ends(self) -> tuple[int, int]:
        if not self._caller.model._wiring.is_linked(*self._ends):
            raise InputError(mistakes.LINK_IS_GONE)
        return self._ends

    @property
    def other(self) -> AgentCell:
        return self._caller[self._caller.model.cells[self._ends[1]]]

    @property
    def weight(self) -> float:
        (cell, other), played = self._existing_ends(), self._caller.model._wiring.played
        return played.whole_weights(cell)[played.neighbors(cell).index(other)] / played.weight_units

    @property
    def back(self) -> AgentLink:
        return type(self)(self._caller, self._ends[1], self._ends[0])

    def _writable_state(self) -> dict[str, float] | None:
        return None if self._aloof else self._caller.writable_link(self._existing_ends())

    def _read(self, name: str) -> object:
        return (self._writable_state() or self._caller.model._wiring.state[self._ends])[name]

    def _write(self, name: str, value: object) -> None:
        if (state := self._writable_state()) is None:
            raise InputError(not_own(name))
        state[name] = as_number(name, value)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, AgentLink) and self._ends == other._ends

    def __hash__(self) -> int:
        return hash(self._ends)

    def __repr__(self) -> str:
        return "<link of cell {} to cell {}>".format(*self._ends)
