"""Compiled functions against Python itself, on values at the edges."""

import itertools
import math
import operator
import re
import struct
import warnings
from pathlib import Path

import numba
import numpy as np
import pytest

import bms_mesa as bms
from bms_mesa.compiling.decorators import KernelCompiler
from bms_mesa.fast.functions.semantics import fermi_shortcut
from bms_mesa.fast.functions.semantics.copies import Copies
from bms_mesa.fast.functions.semantics.refusals import Refused

FLOATS = [0.0, -0.0, 1.0, -1.5, 0.1, 0.5, 2.675, 1234.5, -7e300, 1e-300, math.inf, math.nan]
INTS = [0, 1, -1, 2, 3, -7, 64, 2**31, 2**53 + 1, 2**62, -(2**63)]
RANDOM = np.random.default_rng(1).normal(size=300)
BYTES, SINGLES = np.array([200, 100, 3], np.uint8), np.array([0.1, 0.7, 3], np.float32)
MODULES = {"math": math, "np": np, "bms": bms, "operator": operator}
TABLES = {"RANDOM": RANDOM, "BYTES": BYTES, "SINGLES": SINGLES}


def defined(source):
    """The function f, from a file in which the source begins at line 1."""
    Path("mine.py").write_text(source)
    exec(compile(source, "mine.py", "exec"), names := MODULES | TABLES | {"__name__": "mine"})
    return names["f"]


def compiled(function):
    inner = Copies(function).compiled
    return numba.njit(
        lambda which, x, y, n, m: inner(which, x, y, n, m), pipeline_class=KernelCompiler
    )


def outcome(function, *arguments):
    try:
        with warnings.catch_warnings(action="ignore"):
            value = function(*arguments)
    except Refused:
        return "refused"
    except Exception:
        return "error"
    return "nan" if value != value else struct.pack("d", value)


def compare(bodies, arguments, helpers=""):
    """All bodies in one compilation. Returns, for each, the share of calls that were refused."""
    source = helpers
    for number, body in enumerate(bodies):
        lines = body.split("\n") if "return" in body else [f"return {body}"]
        source += f"def f{number}(x, y, n, m):\n" + "".join(f"    {line}\n" for line in lines)
    source += "def f(which, x, y, n, m):\n"
    for number in range(len(bodies)):
        source += f"    if which == {number}: return 1.0 * f{number}(x, y, n, m)\n"
    plain = defined(source + "    return 0.0\n")
    fast, refused = compiled(plain), dict.fromkeys(bodies, 0.0)
    fast.compile("(int64, float64, float64, int64, int64)")
    for (number, body), given in itertools.product(enumerate(bodies), arguments):
        found = outcome(fast, number, *given)
        if found == "refused":
            refused[body] += 1 / len(arguments)
        else:
            assert found == outcome(plain, number, *given), (body, given)
    return refused


OPERATORS = "+ - * / // % < <= == != > >=".split()  # noqa: SIM905
EDGES = [
    (x, y, n, m)
    for (x, y), (n, m) in zip(
        itertools.product(FLOATS, FLOATS), itertools.cycle(itertools.product(INTS, INTS))
    )
]
ORDINARY = [
    (x, y, n, m)
    for (x, y), (n, m) in zip(
        (RANDOM.reshape(-1, 2) * 3).tolist(), itertools.cycle(itertools.product(range(7), repeat=2))
    )
]


def test_each_operator_on_each_kind_of_number():
    pairs = ("x", "y"), ("n", "m"), ("n", "x"), ("(x < y)", "(n < m)")
    bodies = [f"{a} {op} {b}" for op in OPERATORS for a, b in pairs]
    bodies += [f"n {op} (m % 70 - 2)" for op in ("**", "<<", ">>")] + [f"n {op} m" for op in "&|^"]
    bodies += ["x ** y", "x ** (m % 9 - 4)", "-n", "~n", "abs(n)", "-(x < y)", "+(x < y)", "not x"]
    compare(bodies, EDGES)


def test_functions_at_the_edges():
    bodies = [f"math.{name}(x)" for name in ("log", "exp", "sqrt", "asin", "cos", "floor", "log1p")]
    bodies += ["int(x)", "round(x)", "min(x, y)", "max(x, y, 0.5)", "max([x, y])", "min((x, y))"]
    bodies += ["math.pow(x, n % 5)", "divmod(x, y)[1]", "divmod(n, m)[0]", "sum([n, m, 1])"]
    bodies += ["bms.fermi(x, y)", "0.3 < bms.fermi(x, y)", "x < bms.fermi(y, 0.1)"]
    bodies += ["round(x, n % 5 - 2)", "[x, y][n]", "RANDOM[n]", "(x, y)[n]", "n if x else y"]
    bodies += ["RANDOM[np.array([n, 0])][0]", "RANDOM.reshape(2, -1)[n, 1]"]
    bodies += ["xs = [0, 0]\nxs[0] = x + 0.0\nreturn xs[0]"]
    bodies += ["x in [0, 1]", "t = np.zeros(2, np.uint8)\nt[0] = n\nreturn t[0]"]
    bodies += ["try:\n    return math.exp(x) + n * m\nexcept Exception:\n    return -1.0"]
    bodies += ["xs = [x, y]\nxs[n] = 1.0\nreturn xs[0]", "RANDOM[0] / x", "pow(n, 2) % 7"]
    compare(bodies, EDGES)


SAME_BITS = [
    *("2 ** -n", "(n + 1) ** -1", "x ** 3", "x ** 2", "0.9 ** n", "2 ** x", "abs(x) ** 0.5"),
    *("pow(x, 3)", "TWO ** n", "round(x, 3)", "round(n * 1.005 + m / 1000 + 0.0005, 3)"),
    *("round(RANDOM[n] + 0.0005, 3)", "round(25.0 * n + 0.5 * m, -1)", "(x < 0) + (y < 0)"),
    *("sum([x, y, 0.1, 1e9, x])", "RANDOM[n : 40 * m].sum()", "np.mean(RANDOM[n :: m + 1])"),
    *(
        "sum(RANDOM[: 9 * n])",
        "BYTES[n % 3] * 0.1",
        "int(BYTES[0]) + BYTES[2] // 9",
        "BYTES[2] + n",
    ),
    *(
        "float(SINGLES[n % 3] * x)",
        "x < SINGLES[n % 3]",
        "~(RANDOM[n] < 0)",
        "float(SINGLES[0]) * SINGLES[1].item()",
        "math.exp(SINGLES[n % 3])",
        "scaled(x, scale=y)",
    ),
    *(
        "factorial(n)",
        "sorted(range(40), key=lambda i: i % 3)[5 * n]",
        "twice(lambda z: z ** 3, x)",
    ),
    "r = abs(y) / 9\np = x\np = bms.fermi(p, 0.7)\nif n:\n    p = x\n    p = bms.fermi(p, 0.7)\n"
    "    if r < p:\n        return p\nreturn 0.0",
    "for i in range(n + 1):\n    if i >= 0:\n        last = i * x\nreturn last",
    "best = None\nif n > 2:\n    best = m\nreturn best == 1",
    "total = 0\nfor i, v in enumerate(BYTES[1:]):\n    total += (i - 1) * int(v)\nreturn total",
]
HELPERS = """TWO = 2
def scaled(value, shift=1.0, *, scale): return scale * value + shift
def factorial(n): return 1 if n < 2 else n * factorial(n - 1)
def twice(function, value): return function(function(value))
def endless(n): return 0 if n < 0 else 1 + endless(n + 1)
"""


def test_ordinary_code_has_pythons_bits_and_is_never_refused():
    assert compare(SAME_BITS, ORDINARY, HELPERS) == dict.fromkeys(SAME_BITS, 0)


def test_the_shortcut_to_fermi_has_the_same_answer(monkeypatch):
    cases = []
    for gain, K in itertools.product([*(20 * RANDOM).tolist(), *FLOATS], (1, 10, -20)):
        chance = bms.fermi(gain, K)
        cases += [(x, gain, K, 0) for x in (chance, np.nextafter(chance, 0).item(), 0.3, -1.0, 1.0)]
    assert compare(["x < bms.fermi(y, n)"], cases) == {"x < bms.fermi(y, n)": 0}
    monkeypatch.setattr(fermi_shortcut, "is_below_fermi", numba.njit(lambda x, gain, K: True))
    with pytest.raises(AssertionError):  # so the shortcut was indeed taken
        compare(["x < bms.fermi(y, n)"], cases)


def test_what_cannot_be_kept_stops_when_it_happens():
    stopping = ["BYTES[0] + BYTES[n % 3]", "(RANDOM[n] < 0) + (RANDOM[m] < 0)", "2 ** (n - 3)"]
    stopping += ["t = 0\nfor i in range(n % 4):\n    t += BYTES[i]\nreturn t", "7 ** (9 * n) % 10"]
    stopping += ["twice(lambda z: z + z, BYTES[n % 3] + 0)"]
    failing = [
        "endless(n)",
        "if n > 2:\n    z = x\nreturn z",
        "twice(lambda z: RANDOM[int(z) * 99], n)",
    ]
    refused = compare(stopping + failing, ORDINARY, HELPERS)
    assert [0 < refused[body] < 0.9 for body in stopping] == [True] * len(stopping)


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("return ~(x < 0.5)", "~True is -2"),
        ("return total(x, y)", "keywords after *arguments"),
        ("return named(x, y)", "Wrong call of named"),
        ("return len(range(n / 2))", "range takes whole numbers"),
        ("return [v for v in set([n, m])][0]", "another order"),
        ("return RANDOM.flat[n]", ".flat"),
        ("return (BYTES + 100)[0]", "small type"),
        ("return sum(SINGLES)", "float32"),
        ("return (RANDOM[0] < x) is True", "Write =="),
        ("return isinstance(x < y, int)", "Python's types"),
        ("z = x; del z; return z", "deleted"),
        ("zs = [0]; zs += [x]; return zs[1]", "takes no floats"),
    ],
)
def test_what_cannot_be_kept_is_refused_with_its_line(line, message):
    source = "def total(*xs, scale=1.0): return scale\ndef named(a, *, b=1): return a\n"
    function = defined(f"{source}def f(which, x, y, n, m):\n    {line}\n")
    at = 1 if "total" in line else 4
    with pytest.raises(bms.InputError, match=rf"mine.py, line {at}: .*{re.escape(message)}"):
        compiled(function)(0, 0.5, 0.5, 2, 2)
