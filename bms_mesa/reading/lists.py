"""Several values of one option: a list such as 0,0.01,0.1 or a range such as 0:0.25:0.05."""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sized
from fractions import Fraction
from itertools import islice
from typing import Any, TypeGuard

from bms_mesa.errors import InputError, shown, warn
from bms_mesa.reading.values import exact, exact_text

MOST_SETTINGS = 100_000


def too_many(count: int, what: str) -> InputError:
    amount = f"{count:,}" if count < 10**15 else "over 10¹⁵"
    return InputError(
        f"{what} makes {amount} settings, and a sweep may have {MOST_SETTINGS:,}. "
        "Use fewer values, or split it into several sweeps."
    )


def _range(name: str, text: str) -> tuple[Fraction, Fraction, int]:
    """Its start, its stride and the number of its values."""
    parts = text.split(":")
    if len(parts) != 3:
        raise InputError(
            f"Cannot read the range {shown(text)} for {name}. Write start:end:stride, "
            "like 0:0.25:0.05."
        )
    start, end, stride = (exact(f"Each part of the range for {name}", part) for part in parts)
    if stride == 0:
        raise InputError(f"The range {text} for {name} has a stride of 0. Try 0:0.25:0.05.")
    count = (end - start) // stride + 1
    if count < 1:
        raise InputError(
            f"The range {text} for {name} is empty: its stride leads away from its end."
        )
    if count > MOST_SETTINGS:
        raise too_many(count, f"The range {text} for {name}")
    return start, stride, count


def is_range(text: str) -> bool:
    return ":" in text and not re.search(r"[A-DF-Za-df-z\\]", text)  # unlike C:\a.csv or a.py:b


def _check_commas(name: str, text: str, real: bool) -> None:
    """A comma parts values here, and much of the world writes it for the decimal point."""
    if zero := re.search(r"(?<![\w.])(\d+),(0\d+)(?![\w.])", text):
        meant = f"{zero[1]}{'.' if real else ''}{zero[2]}"
        raise InputError(
            f"{name} {shown(text)} lists {zero[2]}, with a leading zero. Did you mean {meant}? "
            "A comma separates values, and decimals take a point."
        )
    if not real or "." in text:
        return
    for chunk in re.split(r";|,\s", text):
        items = chunk.strip(" ,").split(",")
        pair = re.search(r"(\d+),(\d+)(?![\de/])", chunk)
        if pair and (len(items) == 2 or len(set(items)) < len(items)):
            warn(
                f"{name} {shown(text)} is read as a list with {pair[1]} and {pair[2]}. For "
                f"{pair[1]}.{pair[2]} write a point; to keep the list, write {pair[1]}.0,{pair[2]}."
            )
            return


def _never(value: object) -> bool:
    return False


def _is_list(value: object) -> TypeGuard[Iterable[object]]:
    return isinstance(value, Iterable) and not isinstance(value, str | Mapping)


def _items(text: str) -> list[str]:
    return [item.strip() for item in re.split("[,;]", text) if item.strip()]


def count_values(name: str, value: object, is_whole: Callable[[Any], bool] = _never) -> int:
    """How many `read_list` gives, without making them. A generator counts as one."""
    if is_whole(value):
        return 1
    if isinstance(value, str):
        return sum(_range(name, text)[2] if is_range(text) else 1 for text in _items(value))
    if isinstance(value, range):
        return max(0, -((value.start - value.stop) // value.step))
    if not (_is_list(value) and isinstance(value, Sized)) or getattr(value, "ndim", 1) == 0:
        return 1
    if len(value) > MOST_SETTINGS:
        return len(value)
    return sum(count_values(name, item, is_whole) for item in value)


def _values(name: str, value: Any, real: bool, is_whole: Callable[[Any], bool]) -> Iterator[Any]:
    if is_whole(value) or not (isinstance(value, str) or _is_list(value)):
        yield value
    elif not isinstance(value, str):
        for item in value:
            yield from _values(name, item, real, is_whole)
    else:
        _check_commas(name, value, real)
        for text in _items(value):
            if is_range(text):
                start, stride, count = _range(name, text)
                yield from (exact_text(start + index * stride) for index in range(count))
            else:
                yield text


def read_list(
    name: str, value: Any, real: bool = False, is_whole: Callable[[Any], bool] = _never
) -> list[Any]:
    """The single values in `value`. `real` options take decimals; what `is_whole` is not split."""
    if (count := count_values(name, value, is_whole)) > MOST_SETTINGS:
        raise too_many(count, f"The list for {name}")
    values = list(islice(_values(name, value, real, is_whole), MOST_SETTINGS + 1))
    if len(values) > MOST_SETTINGS:
        raise InputError(f"The values for {name} do not end within {MOST_SETTINGS:,}.")
    return values
