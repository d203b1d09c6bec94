"""A user's own rule of imitation: a plain function, with its state and its parameters."""

import inspect
import pickle
from collections.abc import Iterator, Mapping
from copy import copy
from types import FunctionType
from typing import Any

from bms_mesa.errors import InputError, shown, unknown
from bms_mesa.imitation.catalog import BUILT_IN
from bms_mesa.reading import values
from bms_mesa.reading.labelled import Labelled
from bms_mesa.user_code.loading import names_code, read_code
from bms_mesa.user_code.names import check_names

STORED = "state", "defaults", "source", "digest"  # in a result; the arguments after `name`
Value = float | int | bool


def read_parameter(name: str, value: Any) -> Value:
    if str(value).strip().lower() in ("true", "false"):
        return values.truth(name, value)
    return float(values.exact(name, value))


def _like(default: Value, name: str, value: Any) -> Value:
    """A whole number stays one if the default is, so that it can count a loop."""
    if isinstance(default, bool):
        return values.truth(name, bool(value) if value in (0, 1) else value)
    number = float(values.exact(name, value))
    return int(number) if type(default) is int and number == int(number) < 2**53 else number


class Rule:
    """What `@bms.rule` makes. One that was loaded with a result has its source, and cannot run."""

    def __init__(
        self,
        name: str,
        state: Mapping[str, float],
        defaults: Mapping[str, Value],
        source: str,
        digest: str,
        function: FunctionType | None = None,
    ) -> None:
        self.name, self.state, self.defaults = name, dict(state), dict(defaults)
        self.source, self.digest, self.__wrapped__ = source, digest, function
        self.values, self.reference = dict(defaults), ""  # FILE.py:name, if it came from there
        self._stored_as: dict[str, str] = {}  # a digest, and what a stored sweep has for it

    def facts(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in STORED}

    def present_digest(self) -> str:
        """Of the code as it is now, with the helpers and the globals that it uses."""
        from bms_mesa.compiling.fingerprint import own_code_digest

        if self.__wrapped__ is None:
            return self.digest
        digest = own_code_digest(self.__wrapped__, self.state)
        return self._stored_as.get(digest, digest)

    def continuing(self, stored: "Rule") -> "Rule":
        """A copy with the stored rule's digest, if that is an older one of this very code."""
        from bms_mesa.compiling.fingerprint import had_digest, own_code_digest

        function = self.__wrapped__
        if self.digest == stored.digest or function is None:
            return self
        if not had_digest(stored.digest, function, self.state):
            return self
        other = copy(self)
        other._stored_as = {own_code_digest(function, self.state): stored.digest}
        return other.using({})

    def using(self, given: Mapping[str, Any]) -> "Rule":
        """A copy with these parameters, and with the present digest."""
        other = copy(self)
        other.digest = self.present_digest()
        other.values = self.values | {n: _like(self.defaults[n], n, v) for n, v in given.items()}
        return other

    def function(self) -> FunctionType:
        if self.__wrapped__ is None:
            raise InputError(
                f"This computes the run again, which needs the rule {self.name}; a stored result "
                "has only its text. Call bms.simulate with that imitation and the result's seed."
            )
        return self.__wrapped__

    def __call__(self, *arguments: Any, **keywords: Any) -> Any:
        return self.function()(*arguments, **keywords)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Rule) and self._identity() == other._identity()

    def __hash__(self) -> int:
        return hash(self._identity())

    def _identity(self) -> tuple[Any, ...]:
        return self.name, self.digest, *self.values.values()

    def __repr__(self) -> str:
        return f"<rule {self.name}>"

    def __copy__(self) -> "Rule":
        return _rebuilt(vars(self), None)

    def __reduce__(self) -> tuple[Any, ...]:
        from bms_mesa.user_code.shipping import packed

        function = self.__wrapped__ and packed(self.__wrapped__, f"The rule {self.name}")
        return _rebuilt, (vars(self) | {"__wrapped__": None}, function)


def _rebuilt(attributes: dict[str, Any], packed: bytes | None) -> Rule:
    made = Rule.__new__(Rule)
    made._stored_as = {}  # which older pickles lack
    vars(made).update(attributes | ({"__wrapped__": pickle.loads(packed)} if packed else {}))
    return made


def _defaults(function: Any) -> Iterator[tuple[str, Value]]:
    parameters = [*inspect.signature(function).parameters.values()]
    if not parameters or parameters[0].kind > inspect.Parameter.POSITIONAL_OR_KEYWORD:
        raise InputError("A rule's first argument is the cell.")
    for parameter in parameters[1:]:
        name, default = parameter.name, getattr(parameter.default, "item", lambda: None)()
        default = parameter.default if default is None else default
        if parameter.kind == parameter.POSITIONAL_ONLY or not isinstance(default, int | float):
            raise InputError(f"{name} needs a number, True or False as default, like {name}=1.0.")
        yield name, _like(default, name, default)


def _state(given: Any) -> Iterator[tuple[str, float]]:
    if not isinstance(given, Mapping):
        raise InputError(f'state must be like {{"reputation": 0.5}}, not {shown(given)}.')
    for name, first in given.items():
        if not (isinstance(name, str) and name.isidentifier()) or name[0] == "_":
            raise InputError(f"The state {shown(name)} needs a name like an attribute's.")
        first = int(first) if isinstance(first, bool) else first
        yield name, float(values.exact(f"The state {name}", first))


def _made(function: Any, state: Any) -> Rule:
    from bms_mesa.compiling.fingerprint import source_of

    if not inspect.isfunction(function):
        raise InputError(f"bms.rule takes a plain function, not {shown(function)}.")
    code = function.__code__
    try:
        defaults, own = dict(_defaults(function)), dict(_state(state))
        check_names(list(defaults), list(own))
    except InputError as error:
        raise InputError(f"{code.co_filename}, line {code.co_firstlineno}: {error}") from None
    name = function.__name__.strip("<>")
    name = f"own {name}" if name in BUILT_IN else name
    return Rule(name, own, defaults, source_of(function), "", function).using({})


def rule(function: Any = None, *, state: Mapping[str, float] | None = None) -> Any:
    """Make a function of a cell, which returns its next strategy's code, a value of `imitation`.

    `state` names the numbers that each cell keeps, with their first values. The function's
    keyword parameters become options.
    """
    own = {} if state is None else state
    return (lambda function: _made(function, own)) if function is None else _made(function, own)


def read_imitation(value: Any) -> str | Rule:
    """A built-in rule's name in its standard spelling, a `Rule`, or the one in FILE.py:name."""
    value = value.value if isinstance(value, Labelled) else value
    if names_code(value):
        found = read_code("imitation", value)
        if isinstance(found, Rule):
            found.reference = value.strip()
        value = found if callable(found) else shown(found)
    if isinstance(value, Rule):
        return value.using({})
    if callable(value):
        raise InputError(f"Put @bms.rule above {getattr(value, '__name__', 'the function')}.")
    try:
        return values.choice("imitation", value, list(BUILT_IN))
    except InputError:
        raise unknown("imitation", value, [*BUILT_IN, "FILE.py:name"]) from None


def rule_in(value: Any) -> Rule | None:
    """The user's rule, if this checked value of `imitation` is one."""
    value = getattr(value, "value", value)
    return value if isinstance(value, Rule) else None


def read_settings(given: Any) -> dict[str, Any]:
    """Parameters of a rule, from a mapping or from texts such as weight=0:2:0.25."""
    if isinstance(given, Mapping):
        return dict(given)
    found: dict[str, Any] = {}
    if given is None:
        return found
    for text in given if isinstance(given, list | tuple) else [given]:
        if not (pairs := values.assigned_lists(str(text))):
            raise InputError(f"Cannot read the parameter {shown(text)}. Write it like weight=0.5.")
        for name, value in pairs:
            if found.setdefault(name, value) is not value:
                raise InputError(f"The parameter {name} is set twice. Give it a list or a range.")
    return found


def parameters_in(value: Any) -> dict[str, Value]:
    return own.defaults if (own := rule_in(value)) else {}
