"""Views that have the user's names, and lack what a function may not use."""

from __future__ import annotations

from collections.abc import Callable
from functools import cache
from numbers import Real
from typing import TYPE_CHECKING, Any

import numpy as np

from bms_mesa.errors import InputError
from bms_mesa.user_code import mistakes
from bms_mesa.user_code.scopes import Scope

if TYPE_CHECKING:
    from bms_mesa.model.callers import Caller


def as_number(name: str, value: object) -> float:
    if not isinstance(value, float | Real | np.bool_):
        raise InputError(mistakes.no_number(name, value))
    return float(value)


class View:
    """`class_for` adds the user's names, and takes away what the function may not use."""

    _caller: Caller
    _owner: str
    _scope: Scope

    def __getattr__(self, name: str) -> Any:
        raise AttributeError(self._scope.no_attribute(self._owner, name))

    def __setattr__(self, name: str, value: object) -> None:
        is_declared = name in self._scope.declared_on(self._owner)
        if not is_declared:
            getattr(self, name)  # which fails for an unknown or a refused name
        if reason := self._scope.against_writing(self._owner, name):
            raise InputError(reason)
        if is_declared:
            self._write(name, value)
        else:
            object.__setattr__(self, name, value)

    def _read(self, name: str) -> object:
        raise NotImplementedError

    def _write(self, name: str, value: object) -> None:
        raise NotImplementedError


def _refusing(reason: str) -> property:
    def refuse(view: View) -> None:
        raise InputError(reason)

    return property(refuse)


def _reading(name: str) -> property:
    return property(lambda view: view._read(name))


@cache
def class_for(view: type[View], scope: Scope) -> Callable[..., Any]:
    members = {name: _refusing(reason) for name, reason in scope.refused if hasattr(view, name)}
    members |= {name: _reading(name) for name in scope.declared_on(view._owner)}
    return type(view._owner, (view,), {"_scope": scope, **members})
