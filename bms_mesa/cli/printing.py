"""Tables on standard output."""

import math
from collections.abc import Iterable, Sequence

from bms_mesa.games.strategy_sets import SIXTEEN

_MOST_ROWS = 60


def _text(cell: object) -> str:
    return "–" if cell is None or cell != cell else str(cell)  # NaN is not itself


def print_table(head: Sequence[str], rows: Iterable[Sequence[object]], rest_in: str = "") -> None:
    """Plain columns that no terminal's width cuts off. `rest_in` names the file with all rows."""
    lines = [list(head), *([_text(cell) for cell in row] for row in rows)]
    hidden = len(lines) - 1 - _MOST_ROWS if rest_in else 0
    lines = lines[: _MOST_ROWS + 1] if hidden > 0 else lines
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    for line in lines:
        print("  ".join(map(str.ljust, line, widths)).rstrip())
    if hidden > 0:
        print(f"... and {hidden:,} more {rest_in}")


def label(name: str, among: Iterable[str] = ()) -> str:
    """A strategy as the terminal shows it, from its column's name and those of the others."""
    if name not in SIXTEEN.names:
        return name
    codes = (SIXTEEN.code(other) for other in (name, *among) if other in SIXTEEN.names)
    return SIXTEEN.among(codes)[SIXTEEN.code(name)].label


def interval(low: float, high: float, without: str = "(one run)") -> str:
    return without if math.isnan(low) else f"{low:.4f} to {high:.4f}"
