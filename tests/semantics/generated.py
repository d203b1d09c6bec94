"""Random rules, as source text: branches, loops, reused and unset names, helpers and cells."""

import random

FLOATS, INTS, CELLS = ("a", "b", "c"), ("i", "j"), ("best", "other")
HELPERS = """import math
import bms_mesa as bms
def blend(one, other=0.25, *, weight=0.5): return weight * one + (1 - weight) * other
def better(one, other): return one if one.score >= other.score else other
def total(*values): return sum(values)
"""


class Writer:
    def __init__(self, seed):
        self.random = random.Random(seed)

    def fill(self, depth, leaves, templates):
        """In a template F, I, T and C stand for a float, an int, a truth value and a cell."""
        kinds = {"F": self.real, "I": self.whole, "T": self.truth, "C": self.cell}
        chosen = self.random.choice(templates if depth and self.random.random() < 0.8 else leaves)
        return "".join(kinds[mark](max(depth - 1, 0)) if mark in kinds else mark for mark in chosen)

    def real(self, depth):
        leaves = [*FLOATS, "0.3", "-1.7", "cell.random()", "C.score", "C.x"]
        templates = [f"(F {op} F)" for op in "+-*"] + ["(F * I)", "(T * F)", "(-F)", "abs(F)"]
        templates += [f"(F {op} (1.5 + abs(F)))" for op in ("/", "//", "%")]
        templates += ["(F ** 2)", "(0.9 ** I)", "(2 ** -abs(I))", "(I / 7)", "round(F, 2)"]
        templates += ["min(F, F)", "max(F, I)", "(F if T else I)", "bms.fermi(F, 0.3)"]
        templates += ["blend(F)", "blend(F, F, weight=0.1)", "total(F, 0.1, F * 1.0)"]
        return self.fill(depth, leaves, [*templates, "math.log(1.5 + F)", "math.exp(-abs(F))"])

    def whole(self, depth):
        leaves = [*INTS, "2", "-3", "cell.step", "C.strategy", "C.degree", "C.action"]
        templates = [f"(I {op} I)" for op in "+-*&|^"] + ["(I // 3)", "(I % -4)", "(I ** 2)"]
        templates += ["(I << 2)", "(I >> 1)", "(~I)", "(T + T)", "int(F)", "round(F)", "(I or I)"]
        return self.fill(depth, leaves, [*templates, "math.floor(F)", "(I // I)"])

    def truth(self, depth):
        leaves = [f"(C {op} C)" for op in ("is", "is not", "==", "!=")] + ["(F < F)", "(I == I)"]
        templates = [f"(F {op} I)" for op in ("<", "<=", ">", ">=", "!=")] + ["(I < F <= F)"]
        templates += ["(T and T)", "(T or T)", "(not T)", "(T ^ T)", "(I in (0, 2, 15))"]
        return self.fill(depth, leaves, [*templates, "(cell.random() < bms.fermi(F, 0.1))"])

    def cell(self, depth):
        leaves = [*CELLS, "cell", "cell.random_neighbor()"]
        return self.fill(depth, leaves, ["better(C, C)", "cell.neighbor(I % 4)", "(C if T else C)"])

    def statement(self, depth):
        a, b = self.random.sample(FLOATS, 2)
        whole, cell = self.random.choice(INTS), self.random.choice(CELLS)
        simple = [f"{a} = F", f"{a} += F", f"{whole} = I % 50", f"{cell} = C", "cell.x = F % 9.0"]
        simple += [f"{a}, {b} = {b}, F", f"{a} = bms.fermi({a}, 0.5)\nif {b} < {a}: {b} = F"]
        if not depth or self.random.random() < 0.55:
            return self.fill(2, simple, simple).split("\n")
        head = self.fill(2, *[["if T:", "if T:", f"for {whole} in range(I % 4):"]] * 2)
        lines = [head, *self.block(depth - 1)]
        if head.startswith("for"):
            lines.append(f"    if {self.truth(1)}: {self.random.choice(['break', 'continue'])}")
        return [*lines, "else:", *self.block(depth - 1)] if self.random.random() < 0.3 else lines

    def block(self, depth):
        count = self.random.randint(1, 2)
        return [f"    {line}" for _ in range(count) for line in self.statement(depth)]

    def function(self, name):
        """Now and then a name gets its first value only under a condition."""
        starts = [f"{n} = cell.random()" for n in FLOATS] + [f"{n} = cell.step" for n in INTS]
        starts += ["best = cell", "other = cell.random_neighbor()"]
        for at in range(len(starts)):
            condition = self.random.choice(["cell.degree", "cell.degree", "cell.random() < 0.99"])
            if self.random.random() < 0.1:
                starts[at] = f"if {condition}: {starts[at]}"
        body = [f"    {line}" for line in starts] + self.block(2) + self.block(1)
        ending = ["    cell.y = a + b / 3 + c / 7 + i - j / 2", "    return best.strategy"]
        return "\n".join([f"def {name}(cell):", *body, *ending, ""])


def source(seed, count):
    """A rule `mine`, whose parameter `which` chooses among so many generated functions."""
    writer = Writer(seed)
    functions = "".join(writer.function(f"f{n}") for n in range(count))
    calls = "".join(f"    if which == {n}: return f{n}(cell)\n" for n in range(count))
    head = "@bms.rule(state={'x': 0.5, 'y': 0})\ndef mine(cell, which=0):\n"
    return f"{HELPERS}{functions}{head}{calls}    return cell.strategy\n"
