"""The user's functions in one setting, and what they declare together."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from types import FunctionType
from typing import TYPE_CHECKING, TypeVar

from bms_mesa.errors import InputError, shown
from bms_mesa.user_code.declarations import Declared
from bms_mesa.user_code.functions import KINDS, Function, function_in
from bms_mesa.user_code.names import check_names
from bms_mesa.user_code.parameters import Value

if TYPE_CHECKING:
    from bms_mesa.configuration.config import Config

_T = TypeVar("_T")


def merged(what: str, *declarations: Mapping[str, _T]) -> dict[str, _T]:
    found: dict[str, _T] = {}
    for name, value in (item for declared in declarations for item in declared.items()):
        first = found.setdefault(name, value)
        if first != value or type(first) is not type(value):
            raise InputError(
                f"The {what} {name} is declared twice, as {shown(first)} and as {shown(value)}. "
                "Functions share what they declare: declare it alike, or use two names."
            )
    return found


@dataclass(frozen=True)
class OwnCode:
    """It is false for a setting of built-ins alone."""

    functions: dict[str, Function] = field(default_factory=dict)  # by option
    declared: Declared = field(default_factory=Declared)
    defaults: dict[str, Value] = field(default_factory=dict)

    def __bool__(self) -> bool:
        return bool(self.functions)

    @property
    def values(self) -> dict[str, Value]:
        """Of the parameters. One that is set in any function holds for all."""
        changed = (
            {name: value for name, value in function.values.items() if value != self.defaults[name]}
            for function in self.functions.values()
        )
        return self.defaults | merged("value of the parameter", *changed)

    @property
    def starts(self) -> list[FunctionType]:
        """In the order of the options. One that several functions name runs once."""
        from bms_mesa.compiling.fingerprint import own_code_digest

        starts = (function.start for function in self.functions.values())
        return list({own_code_digest(start): start for start in starts if start}.values())

    @property
    def steering(self) -> list[FunctionType]:
        """The functions of the world that can run: the schedule and the starts."""
        schedule = self.functions.get("timing")
        can_run = [schedule.__wrapped__] if schedule and schedule.__wrapped__ else []
        return [*can_run, *self.starts]

    @property
    def all_functions(self) -> list[FunctionType]:
        """That can run."""
        return [*filter(None, (f.__wrapped__ for f in self.functions.values())), *self.starts]

    def digests(self) -> tuple[str, ...]:
        """They change with a helper or a global."""
        return tuple(function.present_digest() for function in self.functions.values())


_NONE = OwnCode()


def own_code(setting: "Config | Mapping[str, object]") -> OwnCode:
    """Of a `Config`, or of checked options. It is no attribute, which could be a user's name."""
    options = setting if isinstance(setting, Mapping) else vars(setting)
    functions = {option: f for option in KINDS if (f := function_in(options.get(option)))}
    if not functions:
        return _NONE
    each = [function.declared for function in functions.values()]
    lists = merged(
        "list",
        *({"of strategies": one.strategies} for one in each if one.strategies),
        *({"cooperating": one.cooperating} for one in each if one.cooperating),
    )
    declared = Declared(
        merged("state", *(one.state for one in each)),
        merged("shared variable", *(one.shared for one in each)),
        lists.get("of strategies", ()),
        lists.get("cooperating", ()),
        merged("link_state", *(one.link_state for one in each)),
        any(one.changes_links for one in each),
    )
    defaults = merged("parameter", *(function.defaults for function in functions.values()))
    if len(functions) > 1:
        check_names(defaults, declared)
    return OwnCode(functions, declared, defaults)
