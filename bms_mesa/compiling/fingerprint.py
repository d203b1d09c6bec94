"""A digest of code as it is in memory, with every helper and global value that it refers to.

Files are not read: they may have been edited since they were imported, and a notebook has none.
"""

import dis
import inspect
import re
import sys
import sysconfig
import textwrap
from collections.abc import Container, Iterable, Iterator, Mapping
from contextlib import suppress
from enum import Enum
from functools import cached_property, lru_cache, partial
from itertools import combinations
from pathlib import Path
from types import CodeType, FunctionType, MethodType, ModuleType
from typing import Any

import xxhash

_STANDARD_LIBRARY = Path(sysconfig.get_path("stdlib"))
# What Python and Mesa keep in a class for their own use.
_BOOKKEEPING = re.compile(r"__\w+__|_abc_impl|_ids|observables")
# A user's digest names what it takes from this package, and stored sweeps hold such digests. So
# these count under the module that they were released in, wherever they are now.
_RELEASED_IN = {
    "Config": "bms_mesa.rules.config",
    "Purpose": "bms_mesa.rules.randomness",
    "extinction_times": "bms_mesa.analysis.fates",
    "fermi": "bms_mesa.rules.adoption",
    "fixation_times": "bms_mesa.analysis.fates",
    "read_lattice": "bms_mesa.rules.starts.files",
    "rule": "bms_mesa.rules.own",
}


def is_installed(module_name: str | None) -> bool:
    """Whether a module comes with Python or an installed library, and not from the user."""
    if (module_name or "").split(".")[0] in sys.stdlib_module_names - {"__main__"}:
        return True
    file = getattr(sys.modules.get(module_name or ""), "__file__", None)
    if not file or module_name == "__main__":
        return False
    libraries = {"site-packages", "dist-packages"} & {*Path(file).parts}
    return bool(libraries) or Path(file).is_relative_to(_STANDARD_LIBRARY)


def names_in(code: CodeType) -> Iterator[str]:
    """The globals and attributes that code names, also in its inner functions."""
    yield from code.co_names
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from names_in(constant)


def instructions_in(code: CodeType) -> Iterator[dis.Instruction]:
    """Also those of its inner functions."""
    for step in dis.get_instructions(code):
        yield step
        if isinstance(step.argval, CodeType):
            yield from instructions_in(step.argval)


@lru_cache(maxsize=1024)
def globals_in(code: CodeType) -> frozenset[str]:
    """Those of `names_in` that are globals. In `cell.score`, `score` is none."""
    steps = instructions_in(code)
    return frozenset(s.argval for s in steps if "GLOBAL" in s.opname or s.opname == "LOAD_NAME")


def outer_names(function: FunctionType) -> dict[str, Any]:
    """Its globals, and the variables of the functions around it."""
    names = dict(function.__globals__)
    for name, cell in zip(function.__code__.co_freevars, function.__closure__ or (), strict=True):
        with suppress(ValueError):  # not yet assigned
            names[name] = cell.cell_contents
    return names


def _home(thing: FunctionType | type) -> str:
    is_ours = (thing.__module__ or "").startswith("bms_mesa.")
    return _RELEASED_IN.get(thing.__qualname__, thing.__module__) if is_ours else thing.__module__


def _attributes(thing: object) -> dict[str, Any]:
    """This package's objects count without what they have worked out and kept so far."""
    kind = type(thing)
    if not kind.__module__.startswith("bms_mesa."):
        return vars(thing)
    return {
        name: value
        for name, value in vars(thing).items()
        if not isinstance(getattr(kind, name, None), cached_property)
    }


class EveryName:
    def __contains__(self, name: object) -> bool:
        return True


class Fingerprints:
    """Follows the user's own code and the packages `opened`. Other code counts by its name.

    An attribute named in `namesakes` brings in the global of the same name, if there is one.
    """

    def __init__(
        self, opened: tuple[str, ...], closed: tuple[str, ...] = (), namesakes: Container[str] = ()
    ) -> None:
        self._opened, self._closed, self._namesakes = opened, closed, namesakes
        self.functions: list[FunctionType] = []  # those that were followed
        self.modules: set[str] = set()  # those that were followed
        self._known: dict[int, tuple[Any, str]] = {}  # holds the object, so its id is not reused

    def of(self, thing: Any) -> str:
        if id(thing) not in self._known:
            self._known[id(thing)] = thing, "itself"
            text = repr([type(thing).__name__, *self._parts(thing)])
            self._known[id(thing)] = thing, xxhash.xxh3_128_hexdigest(text.encode())
        return self._known[id(thing)][1]

    def _follows(self, module_name: str | None) -> bool:
        package = (module_name or "").split(".")[0]
        if package in self._closed or (package not in self._opened and is_installed(module_name)):
            return False
        self.modules.add(module_name or "")
        return True

    def _parts(self, thing: Any) -> list[Any]:
        if isinstance(thing, str | bytes | int | float | Enum | None):
            return [thing]
        if isinstance(thing, Mapping):
            return [(self.of(key), self.of(value)) for key, value in thing.items()]
        if isinstance(thing, tuple | list):
            return [self.of(item) for item in thing]
        if isinstance(thing, set | frozenset):
            return sorted(map(self.of, thing))
        if isinstance(thing, CodeType):
            shape = thing.co_argcount, thing.co_kwonlyargcount, thing.co_varnames, thing.co_names
            return [thing.co_code, thing.co_exceptiontable, shape, self.of(thing.co_consts)]
        if isinstance(thing, ModuleType):
            return [thing.__name__]
        if isinstance(thing, FunctionType | type):
            if not self._follows(thing.__module__):
                return [_home(thing), thing.__qualname__]
            return self._class(thing) if isinstance(thing, type) else self._function(thing)
        return self._object(thing)

    def _function(self, function: FunctionType) -> list[Any]:
        # A module that teaches Numba new operations says so under `__lowering__`.
        code, known = function.__code__, function.__globals__
        names = [*dict.fromkeys(names_in(code)), "__lowering__"]
        read = (n for n in names if n in self._namesakes or n in globals_in(code))
        values = [known[name] for name in read if name in known]
        self.functions.append(function)
        for cell in function.__closure__ or ():
            with suppress(ValueError):  # not yet assigned
                values.append(cell.cell_contents)
        for value in values:  # grows as it goes, for `package.module.name`
            if isinstance(value, ModuleType) and self._follows(value.__name__):
                found = (vars(value)[name] for name in names if name in vars(value))
                values += [new for new in found if not any(new is old for old in values)]
        own = function.__code__, function.__defaults__, function.__kwdefaults__
        return [self.of(part) for part in (*own, *values)]

    def _class(self, kind: type) -> list[Any]:
        members = {
            name: member
            for name, member in vars(kind).items()
            if isinstance(member, FunctionType) or not _BOOKKEEPING.fullmatch(name)
        }
        if issubclass(kind, Enum):
            members = dict(kind.__members__)
        return [kind.__name__, self.of(kind.__bases__), self.of(members)]

    def _object(self, thing: Any) -> list[Any]:
        if hasattr(thing, "py_func"):
            return self._compiled(thing)
        if isinstance(thing, partial):
            return [self.of((thing.func, thing.args, thing.keywords))]
        if isinstance(thing, property):
            return [self.of((thing.fget, thing.fset))]
        if isinstance(thing, MethodType):
            return [self.of((thing.__func__, thing.__self__))]
        for wrapped in ("_defn", "__wrapped__", "func"):  # an intrinsic, or a decorated function
            if isinstance(function := getattr(thing, wrapped, None), FunctionType):
                return [self.of(function)]
        if hasattr(type(thing), "__array__"):
            array = thing.__array__()
            content = array.tolist() if array.dtype.hasobject else array.tobytes()
            return [str(array.dtype), array.shape, self.of(content)]
        if hasattr(thing, "__dict__") and self._follows(type(thing).__module__):
            return [self.of((type(thing), _attributes(thing)))]
        return [re.sub(r"0x[0-9a-fA-F]+", "", repr(thing))]

    def _compiled(self, dispatcher: Any) -> list[Any]:
        """Numba fixes the globals when it compiles, so from then on a user's digest stays too.

        This package's globals never change, and its digests must not depend on what was compiled.
        """
        is_ours = str(dispatcher.py_func.__module__).startswith("bms_mesa.")
        is_fixed = getattr(dispatcher, "overloads", None) and hasattr(dispatcher, "_bms_parts")
        if is_ours or not is_fixed:
            options = getattr(dispatcher, "targetoptions", {})
            dispatcher._bms_parts = [self.of(dispatcher.py_func), sorted(map(str, options.items()))]
        return dispatcher._bms_parts


def _own_walk(thing: Any, namesakes: Container[str] = ()) -> Fingerprints:
    package = (thing.__module__ or "").split(".")[0]
    return Fingerprints((package,), ("bms_mesa",), namesakes)


def own_code_digest(thing: Any, *more: Any) -> str:
    """Of a user's class or function. Upgrading this package does not change it."""
    return _own_walk(thing).of((thing, *more))


def own_functions(function: FunctionType) -> list[FunctionType]:
    """A user's function and the helpers that it refers to."""
    walk = _own_walk(function)
    walk.of(function)
    return walk.functions


def own_names(functions: Iterable[FunctionType]) -> set[str]:
    """The attributes and globals that some functions and their helpers name."""
    helpers = (helper for function in functions for helper in own_functions(function))
    return {name for helper in helpers for name in names_in(helper.__code__)}


def had_digest(digest: str, thing: Any, *more: Any) -> bool:
    """Whether a result of format 2 may have stored this digest for the code as it is now.

    Some of those count each global that has the name of an attribute in the code. Which of these
    globals existed at the time is not known, so every choice is tried.
    """
    walk = _own_walk(thing, EveryName())
    if walk.of((thing, *more)) == digest:
        return True
    namesakes = {
        name
        for function in walk.functions
        for name in {*names_in(function.__code__)} - globals_in(function.__code__)
        if name in function.__globals__
    }
    sizes = range(min(len(namesakes), 3) + 1)  # more would take seconds
    choices = (set(some) for size in sizes for some in combinations(namesakes, size))
    return any(
        _own_walk(thing, names).of((thing, *more)) == digest
        for some in choices
        for names in (some, namesakes - some)
    )


def source_of(thing: Any) -> str:
    """For the record only. A notebook keeps the source of a class's methods, but not its own."""
    with suppress(OSError, TypeError, SyntaxError):
        return textwrap.dedent(inspect.getsource(thing))
    members = vars(thing).values() if isinstance(thing, type) else ()
    return "\n".join(source_of(member) for member in members if inspect.isfunction(member))
