"""The one error and the one warning that users get, and the wording that their messages share."""

import inspect
import logging
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from difflib import get_close_matches

LOG = logging.getLogger("bms_mesa")
_COLLECTED: ContextVar[list[str] | None] = ContextVar("warnings", default=None)


class InputError(ValueError):
    """Something that you gave cannot be used. The message says what and why.

    Example:
        >>> bms.Config(size=1)  # doctest: +IGNORE_EXCEPTION_DETAIL
        Traceback (most recent call last):
        InputError: size must be a whole number from 3 ...
    """


class BMSWarning(UserWarning):
    """The work goes on, but something was probably not meant, or was left out.

    Example:
        >>> import warnings
        >>> warnings.simplefilter("error", bms.BMSWarning)  # to stop at each of them
    """


def warn(message: str) -> None:
    """Warn at the user's own line, however deep in this package or its libraries we are."""
    if (kept := _COLLECTED.get()) is not None:
        kept.append(message)
        return
    frame, level = inspect.currentframe(), 1
    inner = ("bms_mesa", "pydantic", "mesa", "contextlib", "functools")
    while frame and frame.f_globals.get("__name__", "").split(".")[0] in inner:
        frame, level = frame.f_back, level + 1
    warnings.warn(message, BMSWarning, stacklevel=level)


def report(message: str) -> None:
    """Say how something was read. Commands and the app show it; in Python it is logged."""
    if (kept := _COLLECTED.get()) is not None:
        kept.append(message)
    LOG.info(message)


@contextmanager
def collecting_warnings() -> Iterator[list[str]]:
    """This thread's warnings go into a list instead, as for a page that shows them."""
    token = _COLLECTED.set(kept := [])  # type: ignore[var-annotated]
    try:
        yield kept
    finally:
        _COLLECTED.reset(token)


def shown(value: object) -> str:
    """A value as a message quotes it: on one line, and short."""
    text = " ".join(repr(value).split())
    return text if len(text) <= 60 else f"{text[:57]}..."


def unknown(what: str, value: object, accepted: Iterable[str]) -> InputError:
    """The error for a name that is not among `accepted`, with the nearest one."""
    names = {name.lower(): name for name in accepted}
    nearest = get_close_matches(str(value).lower(), names, n=1, cutoff=0.5)
    hint = f" Did you mean {names[nearest[0]]!r}?" if nearest else ""
    listed = ", ".join(names.values())
    return InputError(f"Unknown {what} {shown(value)}.{hint} Accepted: {listed}.")


def missing_extra(purpose: str, extra: str) -> InputError:
    return InputError(
        f"{purpose} needs the extra '{extra}'. In a clone of bms-mesa: pip install \".[{extra}]\""
    )
