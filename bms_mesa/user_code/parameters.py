"""A function's keyword parameters, which are options of the model."""

import inspect
from collections.abc import Mapping
from inspect import Parameter
from types import FunctionType

from bms_mesa.errors import InputError, shown
from bms_mesa.reading import values

Value = float | int | bool


def read_parameter(name: str, value: object) -> Value:
    if str(value).strip().lower() in ("true", "false"):
        return values.truth(name, value)
    return float(values.exact(name, value))


def like(default: Value, name: str, value: object) -> Value:
    """A whole number stays one if the default is, so that it can count a loop."""
    if isinstance(default, bool):
        return values.truth(name, bool(value) if value in (0, 1) else value)
    number = float(values.exact(name, value))
    return int(number) if type(default) is int and number == int(number) < 2**53 else number


def _after_the_first(function: FunctionType, first: str) -> list[Parameter]:
    parameters = list(inspect.signature(function).parameters.values())
    if not parameters or parameters[0].kind > Parameter.POSITIONAL_OR_KEYWORD:
        raise InputError(f"The function's first argument is the {first}.")
    return parameters[1:]


def defaults_of(function: FunctionType, first: str, may_borrow: bool = False) -> dict[str, Value]:
    """A function that `may_borrow` can also take parameters that other functions declare."""
    defaults = {}
    for parameter in _after_the_first(function, first):
        name, default = parameter.name, parameter.default
        if may_borrow and default is Parameter.empty and parameter.kind != Parameter.VAR_POSITIONAL:
            continue
        if getattr(default, "shape", None) == ():  # one of NumPy's numbers
            default = default.item()
        if parameter.kind == Parameter.POSITIONAL_ONLY or not isinstance(default, int | float):
            raise InputError(f"{name} needs a number, True or False as default, like {name}=1.0.")
        defaults[name] = like(default, name, default)
    return defaults


def parameters_for(function: FunctionType, known: Mapping[str, Value]) -> dict[str, Value]:
    """Those that the function takes."""
    _, *parameters = inspect.signature(function).parameters.values()
    for parameter in parameters:
        if parameter.kind != Parameter.VAR_KEYWORD and parameter.name not in known:
            code, name = function.__code__, parameter.name
            raise InputError(
                f"{code.co_filename}, line {code.co_firstlineno}: No function declares the "
                f"parameter {name}. Give it a default, like {name}=1.0."
            )
    if any(parameter.kind == Parameter.VAR_KEYWORD for parameter in parameters):
        return dict(known)
    return {parameter.name: known[parameter.name] for parameter in parameters}


def read_settings(given: object) -> dict[str, object]:
    """Values of parameters, from a mapping or from texts such as weight=0:2:0.25."""
    if given is None or isinstance(given, Mapping):
        return dict(given or {})
    found: dict[str, object] = {}
    for text in given if isinstance(given, list | tuple) else [given]:
        if not (pairs := values.assigned_lists(str(text))):
            raise InputError(f"Cannot read the parameter {shown(text)}. Write it like weight=0.5.")
        for name, value in pairs:
            if name in found:
                raise InputError(f"The parameter {name} is set twice. Give it a list or a range.")
            found[name] = value
    return found
