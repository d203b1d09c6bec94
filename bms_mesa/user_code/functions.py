"""A user's function in place of a built-in game, rule of imitation or timing."""

import pickle
from collections.abc import Mapping
from copy import copy
from dataclasses import replace
from types import FunctionType
from typing import Any, ClassVar, Self

from bms_mesa.errors import InputError, shown
from bms_mesa.reading.labelled import Labelled
from bms_mesa.user_code.declarations import Declared, First
from bms_mesa.user_code.loading import names_code, read_code
from bms_mesa.user_code.parameters import Value, like


class Function:
    """What a decorator makes. One that was loaded with a result has its source, and cannot run."""

    role: ClassVar[str]  # the decorator's name
    option: ClassVar[str]  # whose value it is

    def __init__(
        self,
        name: str,
        declared: Declared,
        defaults: Mapping[str, Value],
        source: str,
        function: FunctionType | None = None,
        start: FunctionType | None = None,
    ) -> None:
        self.name, self.declared, self.source = name, declared, source
        self.__wrapped__, self.start = function, start
        self.defaults, self.values = dict(defaults), dict(defaults)
        self.digest, self.reference = "", ""  # FILE.py:name, if it came from there
        self._stored_as: dict[str, str] = {}  # a digest, and what a stored sweep has for it

    @classmethod
    def from_stored(cls, name: str, facts: Mapping[str, Any]) -> Self:
        loaded = cls(name, Declared.stored(facts), facts["defaults"], facts["source"])
        loaded.digest = facts["digest"]
        return loaded

    def stored(self) -> object:
        """As JSON."""
        own = {"defaults": self.defaults, "source": self.source, "digest": self.digest}
        return self.declared.facts() | own

    @property
    def state(self) -> dict[str, First]:
        return self.declared.state

    def _beside_the_code(self) -> tuple[object, ...]:
        """What else the digest covers. Stored sweeps know a rule by its code and state alone."""
        facts = self.declared.facts()
        state = facts.pop("state")
        return (state, facts, self.start) if facts or self.start else (state,)

    def present_digest(self) -> str:
        """Of the code as it is now, with the helpers and the globals that it uses."""
        from bms_mesa.compiling.fingerprint import own_code_digest

        if self.__wrapped__ is None:
            return self.digest
        digest = own_code_digest(self.__wrapped__, *self._beside_the_code())
        return self._stored_as.get(digest, digest)

    def continuing(self, stored: "Function") -> Self:
        """A copy with the stored function's digest, if that is an older one of this very code."""
        from bms_mesa.compiling.fingerprint import had_digest, own_code_digest

        if self.digest == stored.digest or self.__wrapped__ is None:
            return self
        covered = self.__wrapped__, *self._beside_the_code()
        if not had_digest(stored.digest, *covered):
            return self
        other = copy(self)
        other._stored_as = {own_code_digest(*covered): stored.digest}
        return other.using({})

    def _changes_links(self) -> bool:
        from bms_mesa.compiling.fingerprint import own_names

        if self.__wrapped__ is None:
            return self.declared.changes_links
        steering = [self.__wrapped__] if self.role == "schedule" else []
        steering += [self.start] if self.start else []
        return not own_names(steering).isdisjoint(("link_to", "unlink"))

    def using(self, given: Mapping[str, object]) -> Self:
        """A copy with those of these parameters that it has, and with the present digest."""
        other = copy(self)
        other.declared = replace(self.declared, changes_links=self._changes_links())
        other.digest = other.present_digest()
        other.values = {
            name: like(self.defaults[name], name, given[name]) if name in given else value
            for name, value in self.values.items()
        }
        return other

    def function(self) -> FunctionType:
        if self.__wrapped__ is None:
            raise InputError(
                f"This computes the run again, which needs the {self.role} {self.name}; a stored "
                f"result has only its text. Call bms.simulate with that {self.option} and the "
                "result's seed."
            )
        return self.__wrapped__

    def __call__(self, *arguments: object, **keywords: object) -> Any:
        return self.function()(*arguments, **keywords)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Function) and self._identity() == other._identity()

    def __hash__(self) -> int:
        return hash(self._identity())

    def _identity(self) -> tuple[object, ...]:
        return self.role, self.name, self.digest, *self.values.values()

    def __repr__(self) -> str:
        return f"<{self.role} {self.name}>"

    def __copy__(self) -> Self:
        other = object.__new__(type(self))
        vars(other).update(vars(self))
        return other

    def __getstate__(self) -> tuple[dict[str, object], bytes]:
        from bms_mesa.user_code.shipping import packed

        code = packed((self.__wrapped__, self.start), f"The {self.role} {self.name}")
        return vars(self) | {"__wrapped__": None, "start": None}, code

    def __setstate__(self, state: tuple[dict[str, object], bytes]) -> None:
        vars(self).update(state[0])
        self.__wrapped__, self.start = pickle.loads(state[1])


class OwnGame(Function):
    role = option = "game"


class Rule(Function):
    role, option = "rule", "imitation"


class Schedule(Function):
    role, option = "schedule", "timing"


KINDS: dict[str, type[Function]] = {kind.option: kind for kind in (OwnGame, Rule, Schedule)}


def function_in(value: object) -> Function | None:
    """The user's function, if this checked value of an option is one."""
    value = value.value if isinstance(value, Labelled) else value
    return value if isinstance(value, Function) else None


def parameters_in(*values: object) -> dict[str, Value]:
    """With their defaults, of those checked values of options that are functions."""
    functions = filter(None, map(function_in, values))
    return {name: default for function in functions for name, default in function.defaults.items()}


def read_function(option: str, value: object) -> Function | None:
    """The function that is given for this option, perhaps as FILE.py:name; or None for a name."""
    kind, value = KINDS[option], value.value if isinstance(value, Labelled) else value
    if isinstance(value, str) and names_code(value):
        reference, value = value.strip(), read_code(option, value)
        if not callable(value):
            raise InputError(f"{reference} is {shown(value)}, and no function.")
        if isinstance(value, Function):
            value.reference = reference
    if isinstance(value, kind):
        return value.using({})
    if isinstance(value, Function):
        raise InputError(
            f"{value.name} is a {value.role}. Give it as {value.option}, not {option}."
        )
    if callable(value):
        raise InputError(
            f"Put @bms.{kind.role} above {getattr(value, '__name__', 'the function')}."
        )
    return None
