"""The one error that bad input raises, and the wording that its messages share."""

from collections.abc import Iterable
from difflib import get_close_matches


class InputError(ValueError):
    """Something that the user gave cannot be used. The message says what and why."""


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
