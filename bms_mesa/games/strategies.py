"""The 16 memory-one strategies, their names and their spellings."""

import re
from numbers import Integral
from typing import NamedTuple

from bms_mesa.errors import InputError, shown, unknown
from bms_mesa.reading.values import squeezed

C, D = 1, 0  # actions
ALLC, ALLD = 15, 0  # codes of strategies


class Strategy(NamedTuple):
    """One of the 16 memory-one strategies. `STRATEGIES` has them all, by code.

    Args:
        pR: 1 if it plays C after it played C among cooperators, and else 0.
        pS: The same, after C among defectors.
        pT: After D among cooperators.
        pP: After D among defectors.

    Example:
        >>> bms.Strategy.parse("TFT").letters
        'CDCD'
    """

    pR: int
    pS: int
    pT: int
    pP: int

    @staticmethod
    def parse(value: object) -> "Strategy":
        """Read `CDCC`, `1011`, `[1,0,1,1]`, `#12`, a name, a 4-tuple or an integer code."""
        if isinstance(value, Integral) and not isinstance(value, bool) and 0 <= int(value) < 16:
            return STRATEGIES[int(value)]
        text = squeezed(value)
        if re.fullmatch(r"[\[(]?[01cd](,?[01cd]){3}[\])]?", text):
            return Strategy(*(int(mark in "1c") for mark in re.findall("[01cd]", text)))
        if text in _SPELLINGS:
            return _SPELLINGS[text]
        if re.fullmatch(r"[0-9]{1,3}(\.0*)?", text):
            raise InputError(
                f"The strategy {shown(value)} is ambiguous: a spreadsheet drops leading zeros, "
                "so 11 could be 0011, code 11 or #11. Write letters (DDCC), all four digits "
                "(0011) or the paper's number (#4), or give a file a legend."
            )
        error = unknown("strategy", value, [*NAMES.values(), "WSLS"])
        raise InputError(f"{error} Also CDCC, 1011, [1,0,1,1] or #1 to #16.")

    def __str__(self) -> str:
        return self.letters

    def reply(self, own: int, neighborhood: int) -> int:
        """The action that follows this cell's and its neighborhood's last actions."""
        return self[3 - 2 * own - neighborhood]

    @property
    def code(self) -> int:
        """0 to 15, as lattices store it. The paper numbers a strategy code + 1."""
        return 8 * self.pR + 4 * self.pS + 2 * self.pT + self.pP

    @property
    def letters(self) -> str:
        """`CDCC`: the spelling of columns and data files, which no spreadsheet alters."""
        return "".join("DC"[action] for action in self)

    @property
    def name(self) -> str:
        """Its name in the literature, or an empty string."""
        return NAMES.get(self.letters, "")

    @property
    def vector(self) -> str:
        """`[1,0,1,1]`: the paper's spelling."""
        return f"[{','.join(map(str, self))}]"

    @property
    def label(self) -> str:
        """The spelling of plots and the terminal: the vector and the name."""
        return f"{self.vector} {self.name}".strip()


NAMES = {
    "DDDD": "ALLD",
    "CDDD": "Grim",
    "CDDC": "Pavlov",
    "CDCD": "TFT",
    "CDCC": "Non-Tempted Pavlov",
    "CCCC": "ALLC",
}
STRATEGIES = tuple(Strategy(*(code >> bit & 1 for bit in (3, 2, 1, 0))) for code in range(16))
LETTERS = [strategy.letters for strategy in STRATEGIES]

_SPELLINGS = {f"#{strategy.code + 1}": strategy for strategy in STRATEGIES}
for _strategy in STRATEGIES:
    if _strategy.name:
        _SPELLINGS[squeezed(_strategy.name)] = _SPELLINGS[squeezed(_strategy.label)] = _strategy
_SPELLINGS |= {"wsls": _SPELLINGS["pavlov"], "titfortat": _SPELLINGS["tft"]}
_SPELLINGS |= dict.fromkeys(("c", "true"), _SPELLINGS["allc"])
_SPELLINGS |= dict.fromkeys(("d", "false"), _SPELLINGS["alld"])


def read_action(value: object) -> int:
    """1 for C and 0 for D."""
    for action, spellings in ((C, ("c", "1", "1.0", "true")), (D, ("d", "0", "0.0", "false"))):
        if str(value).strip().lower() in spellings:
            return action
    raise InputError(f"An action must be 1 (C) or 0 (D), not {shown(value)}.")
