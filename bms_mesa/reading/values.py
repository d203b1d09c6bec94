"""Reading single values as users type or pass them."""

import json
import re
import sys
from collections.abc import Mapping, Sequence
from contextlib import suppress
from decimal import Decimal
from fractions import Fraction
from typing import Any

from bms_mesa.errors import InputError, shown, unknown

_LONGEST_NUMBER = 4000  # characters; reading takes time that grows with their square
_LARGEST = Fraction(sys.float_info.max)
_OTHER_NAMES = {"prisonersdilemma": "pd", "prisonerdilemma": "pd", "hawkdove": "chicken"}
_OTHER_NAMES |= {"neighbourhood": "neighborhood", "rps": "rockpaperscissors", "pgg": "publicgoods"}
_OTHER_NAMES |= {"wellmixed": "complete", "wattsstrogatz": "smallworld"}
_OTHER_NAMES |= {"erdosrenyi": "random", "barabasialbert": "scalefree"}
_TRUTHS = {"true": True, "yes": True, "on": True, "1": True}
_TRUTHS |= {"false": False, "no": False, "off": False, "0": False}


def squeezed(text: object) -> str:
    """A name without its letter case, spaces, hyphens, underscores and apostrophes."""
    return re.sub(r"[\s_\-–'’]", "", str(text)).lower()


def choice(name: str, value: object, accepted: Sequence[str]) -> str:
    """The one of `accepted` that `value` spells."""
    spelled = squeezed(value)
    for candidate in accepted:
        if squeezed(candidate) in (spelled, _OTHER_NAMES.get(spelled)):
            return candidate
    raise unknown(name, value, accepted)


def as_fraction(value: object) -> Fraction | None:
    """The finite number that `value` prints as, if there is one."""
    try:
        if len(str(value)) > _LONGEST_NUMBER:
            return None
        top, slash, bottom = str(value).replace("−", "-").partition("/")
        parts = Decimal(top.strip()), Decimal(bottom.strip() if slash else 1)
        # Checked first: expanding an exponent such as 1e999999999 would take minutes.
        if any(abs(part.adjusted()) > 400 for part in parts):
            return None
        number = Fraction(parts[0]) / Fraction(parts[1])
    except (ArithmeticError, ValueError):
        return None
    return number if abs(number) <= _LARGEST else None


def exact(name: str, value: object) -> Fraction:
    """An exact number. A float means the decimal that it prints as."""
    number = as_fraction(value)
    if number is None:
        raise InputError(f"{name} must be a finite number such as 1.5 or 4/3, not {shown(value)}.")
    return number


def exact_text(number: Fraction) -> str:
    """The text that `exact` reads back as `number`: a decimal where one is short enough."""
    text = repr(float(number)).removesuffix(".0")
    return text if Fraction(text) == number else str(number)


def probability(name: str, value: object) -> float:
    number = as_fraction(value)
    if number is None or not 0 <= number <= 1:
        raise InputError(f"{name} must be a number from 0 to 1, such as 0.1, not {shown(value)}.")
    return float(number)


def positive(name: str, value: object) -> float:
    number = as_fraction(value)
    if number is None or float(number) <= 0:
        raise InputError(f"{name} must be a number above 0, such as 0.1, not {shown(value)}.")
    return float(number)


def whole(name: str, value: object, least: int, most: int = 2**62) -> int:
    if isinstance(value, str) and re.fullmatch(r"\s*[1-9]\d{0,2}([.,]\d{3})+\s*", value):
        raise InputError(
            f"{name} {shown(value)} is ambiguous: the mark may set off thousands or decimals. "
            f"Write a whole number without it, like {re.sub('[.,]', '', value).strip()}."
        )
    number = as_fraction(value)
    if number is None or number.denominator != 1 or number < least:
        raise InputError(f"{name} must be a whole number of at least {least}, not {shown(value)}.")
    if number > most:
        raise InputError(f"{name} must be at most {most:,}, not {shown(value)}.")
    return int(number)


def truth(name: str, value: object) -> bool:
    if (text := str(value).strip().lower()) not in _TRUTHS:
        raise InputError(f"{name} must be true or false, not {shown(value)}.")
    return _TRUTHS[text]


def assignments(name: str, text: str, example: str, bare: bool = False) -> list[tuple[str, Any]]:
    """The pairs in text such as `R=1,S=0` or `{"[1,0,1,1]": 2; ALLD: 1}`.

    With `bare`, a name may stand alone, and has the value None.
    """
    pairs = []
    for item in re.split(r"[,;](?![^\[(]*[\])])", text.strip().strip("{}")):
        if not item.strip():
            continue
        key, *value = (part.strip(" \t\"'") for part in re.split("[=:]", item, maxsplit=1))
        if not value and not bare:
            raise InputError(f"Cannot read {name} {shown(text)}. Write it like {example}.")
        pairs.append((key, value[0] if value else None))
    return pairs


def assigned_lists(text: str) -> list[tuple[str, str]]:
    """The pairs in text such as `T=1:2:0.25,P=0,0.5`, or none if it is not of that form."""
    head, *rest = re.split(r"(?:^|[,;])\s*(\w+)\s*=", text)
    return [] if head.strip() else list(zip(rest[::2], rest[1::2], strict=True))


def assignments_text(values: Mapping[str, str]) -> str:
    """The text that `read_assignments` reads back, whatever is in the names."""
    if any(re.search(r"[^\w -]", name) for name in values):
        return json.dumps(values, ensure_ascii=False)
    return ",".join(f"{name}={value}" for name, value in values.items())


def read_assignments(name: str, given: object, example: str) -> list[tuple[Any, Any]]:
    """From a mapping, a list of names, JSON, or text as in `assignments`."""
    if isinstance(given, Mapping):
        return list(given.items())
    if isinstance(given, list | tuple):
        return [(key, None) for key in given]
    if not isinstance(given, str):
        raise InputError(f"{name} must be written like {example}, not {shown(given)}.")
    with suppress(ValueError):
        if given.startswith("{"):
            return list(json.loads(given, object_pairs_hook=list, parse_float=str))
    return assignments(name, given, example, bare=True)
