"""Reading single values as users type or pass them."""

import re
import sys
from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction
from typing import Any

from bms_mesa.errors import InputError, shown, unknown

_LARGEST = Fraction(sys.float_info.max)
_OTHER_NAMES = {"prisonersdilemma": "pd", "prisonerdilemma": "pd", "hawkdove": "chicken"}
_OTHER_NAMES |= {"neighbourhood": "neighborhood"}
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


def assignments(name: str, text: str, example: str) -> list[tuple[str, Any]]:
    """The pairs in text such as `R=1,S=0` or `{"[1,0,1,1]": 2; ALLD: 1}`."""
    pairs = []
    for item in re.split(r"[,;](?![^\[]*\])", text.strip().strip("{}")):
        if not item.strip():
            continue
        parts = re.split("[=:]", item, maxsplit=1)
        if len(parts) != 2:
            raise InputError(f"Cannot read {name} {shown(text)}. Write it like {example}.")
        pairs.append((parts[0].strip(" \t\"'"), parts[1].strip(" \t\"'")))
    return pairs
