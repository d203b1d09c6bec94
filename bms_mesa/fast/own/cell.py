"""The cell and its neighbors as Numba types, which behave as those of `rules.own_cells` do.

Whatever the rule gets wrong raises an exception, and never reads or writes outside an array.
"""

import operator
from typing import Any, NamedTuple

from numba import types
from numba.core import cgutils, errors
from numba.core.imputils import (
    lower_builtin,
    lower_cast,
    lower_getattr_generic,
    lower_setattr_generic,
)
from numba.core.typing.templates import AttributeTemplate, infer_getattr
from numba.extending import (
    intrinsic,
    models,
    overload,
    overload_attribute,
    overload_method,
    register_model,
)

from bms_mesa.arrays import Floats, Ints, Key, signed
from bms_mesa.fast.draws import further_key
from bms_mesa.fast.general.imitation import any_neighbor, score_of
from bms_mesa.fast.general.payoffs import degree, neighbor, payoff_with
from bms_mesa.fast.general.turns import ADOPTION, MODEL
from bms_mesa.fast.general.world import World
from bms_mesa.machine.compiler import piece
from bms_mesa.machine.streams import whole
from bms_mesa.splitmix import CERTAIN

_INLINED = {"jit_options": {"forceinline": True, "_nrt": False, "error_model": "numpy"}}


class Place(NamedTuple):
    """What either type holds."""

    cell: int
    kept: Floats  # the array in which it sees its state
    strategy: int  # read at once, so that choosing between two takes no branch
    is_own: bool  # False for the cell as its own random neighbor, which it can only read
    world: World
    live: bool  # as in `general.imitation`
    run_key: Key
    step: int
    turn: int
    at: int  # in the block of draws
    drawn: Ints  # one number: how many draws it has taken


class CellType(types.Type):
    def __init__(self, place: Any, state: tuple[str, ...], own: bool) -> None:
        self.place, self.state, self.own = place, state, own
        super().__init__("cell" if own else "neighbor")

    @property
    def key(self) -> Any:
        return self.place, self.state, self.own

    def unify(self, context: Any, other: Any) -> Any:
        """A variable that holds the cell or a neighbor can only be read."""
        return CellType(self.place, self.state, False) if isinstance(other, CellType) else None

    @property
    def mangling_args(self) -> Any:
        return self.name, self.state


@register_model(CellType)
class _Model(models.ProxyModel):
    def __init__(self, manager: Any, kind: CellType) -> None:
        super().__init__(manager, kind)
        self._proxied_model = manager.lookup(kind.place)


def _unchanged(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    return values[0]


@lower_cast(CellType, CellType)
def _cast(context: Any, builder: Any, old: Any, new: Any, value: Any) -> Any:
    return value


def cell_with(state: tuple[str, ...]) -> Any:
    """The function from a `Place` to a cell that has this state."""

    @intrinsic
    def as_cell(typing: Any, place: Any) -> Any:
        return CellType(place, state, True)(place), _unchanged

    return as_cell


@intrinsic
def new_counter(typing: Any) -> Any:
    """On the stack, where the optimizer can follow it and so knows which draw is meant."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return cgutils.alloca_once_value(builder, context.get_constant(types.int64, 0))

    return types.CPointer(types.int64)(), emit


@intrinsic
def _place(typing: Any, cell: Any) -> Any:
    return cell.place(cell), _unchanged


@intrinsic
def _moved(typing: Any, cell: Any, number: Any, kept: Any, strategy: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        moved = values[0]
        for field, value in enumerate([*values[1:], cgutils.false_bit]):
            moved = builder.insert_value(moved, value, field)
        return moved

    return CellType(cell.place, cell.state, False)(cell, types.int64, kept, types.int64), emit


@lower_builtin(operator.is_, CellType, CellType)
def _is(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    same_number, same_view = (
        builder.icmp_signed("==", *(builder.extract_value(cell, field) for cell in values))
        for field in map(Place._fields.index, ("cell", "is_own"))
    )
    return builder.and_(same_number, same_view)


@overload(operator.eq, strict=False, **_INLINED)
def _equal(one: Any, other: Any) -> Any:
    if isinstance(one, CellType) and isinstance(other, CellType):
        return lambda one, other: _place(one).cell == _place(other).cell
    return None


@overload(operator.ne, strict=False, **_INLINED)
def _unequal(one: Any, other: Any) -> Any:
    if isinstance(one, CellType) and isinstance(other, CellType):
        return lambda one, other: _place(one).cell != _place(other).cell
    return None


@infer_getattr
class _State(AttributeTemplate):
    key = CellType

    def generic_resolve(self, cell: CellType, name: str) -> Any:
        return types.float64 if name in cell.state else None


def _address(builder: Any, kind: CellType, cell: Any, name: str) -> Any:
    number, kept = (builder.extract_value(cell, field) for field in (0, 1))
    first = builder.mul(number, number.type(len(kind.state)))
    return builder.gep(kept, [builder.add(first, number.type(kind.state.index(name)))])


@lower_getattr_generic(CellType)
def _read(context: Any, builder: Any, kind: CellType, cell: Any, name: str) -> Any:
    return builder.load(_address(builder, kind, cell, name))


@lower_setattr_generic(CellType)
def _write(context: Any, builder: Any, signature: Any, values: Any, name: str) -> None:
    kind, given = signature.args
    if not kind.own or name not in kind.state:
        raise errors.TypingError(f"Cannot resolve setattr: ({kind}).{name}")
    number = context.cast(builder, values[1], given, types.float64)
    builder.store(number, _address(builder, kind, values[0], name))


@piece
def _draw(place: Place) -> int:
    number, draws = place.drawn[0], place.world.board.draws
    place.drawn[0] = number + 1
    if number < 2:
        return draws[(ADOPTION if number else MODEL) + place.at]
    return whole(further_key(place.run_key, place.step, place.turn), number)


def checked_code(world: World, value: Any) -> int:
    """Raises unless the value, of any type, is a strategy's code."""
    raise NotImplementedError("Only kernels call this.")


@overload(checked_code, strict=False, **_INLINED)
def _checked_code(world: Any, value: Any) -> Any:
    def of_a_number(world: World, value: Any) -> int:
        if not (0 <= value < world.game.strategies and value == int(value)):
            raise ValueError
        return signed(int(value))

    def of_anything_else(world: World, value: Any) -> int:
        if world.game.strategies:
            raise ValueError
        return 0  # which gives it a type

    number = isinstance(getattr(value, "type", value), types.Integer | types.Float)  # or Optional
    return of_a_number if number else of_anything_else


def _strategy(cell: Any) -> Any:
    return _place(cell).strategy


def _action(cell: Any) -> Any:
    return signed(_place(cell).world.board.actions[_place(cell).cell])


def _score(cell: Any) -> Any:
    return score_of(_place(cell).world, _place(cell).cell, _place(cell).live)


def _degree(cell: Any) -> Any:
    return degree(_place(cell).world.web, _place(cell).cell)


def _step(cell: Any) -> Any:
    return _place(cell).step


def _random(cell: Any) -> Any:
    return _draw(_place(cell)) / CERTAIN


def _random_neighbor(cell: Any) -> Any:
    place = _place(cell)
    other = any_neighbor(place.world, place.cell, _draw(place))
    return _moved(cell, other, place.world.board.kept, place.world.board.strategies[other])


def _neighbor(cell: Any, i: Any) -> Any:
    world, own = _place(cell).world, _place(cell).cell
    if not 0 <= i < degree(world.web, own):
        raise IndexError
    other = neighbor(world.web, own, signed(i))
    return _moved(cell, other, world.board.kept, world.board.strategies[other])


def _payoff_with(cell: Any, strategy: Any) -> Any:
    world = _place(cell).world
    return payoff_with(world, _place(cell).cell, checked_code(world, strategy))


def _teach(how: Any, function: Any, only_own: bool) -> None:
    def typed(*arguments: Any, **keywords: Any) -> Any:
        cell, name = arguments[0], function.__name__[1:]
        if only_own and not cell.own:
            raise errors.TypingError(f"Unknown attribute '{name}' of type neighbor")
        if name == "neighbor" and not isinstance(
            [*arguments, *keywords.values()][1], types.Integer | types.Boolean
        ):
            raise errors.TypingError("neighbor() takes a whole number")
        return function

    typed.__wrapped__ = function  # type: ignore[attr-defined]
    how(CellType, function.__name__[1:], strict=False, **_INLINED)(typed)


for _function in (_strategy, _action, _score, _degree, _step):
    _teach(overload_attribute, _function, only_own=_function is _step)
for _function in (_random, _random_neighbor, _neighbor, _payoff_with):  # type: ignore[assignment]
    _teach(overload_method, _function, only_own=True)
