"""A mistake in a rule is named with its line, and a trap gets a warning."""

import re
from pathlib import Path

import pytest

import bms_mesa as bms
from tests.support import assert_same_state

WEAK = bms.Config(game="weak-pd", benefit=1.02, mix="C,D", neighborhood=4, size=8)


def written(line):
    """A rule in a file, of which this is line 5."""
    head = "import math, random, bms_mesa as bms\n@bms.rule(state={'name': 0})\ndef mine(cell):\n"
    Path("mine.py").write_text(f"{head}    cell.name += 1\n    {line}\n    return cell.strategy\n")
    return WEAK.replace(imitation="mine.py:mine")


@pytest.mark.parametrize("engine", ["fast", "agents"])
@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("cell.name = cell.scor", "no attribute scor. Did you mean score?"),
        ("cell.nmae = 1", "no attribute nmae. Did you mean name?"),
        ("cell.neighbor(0).name = 1", "not a neighbor's name"),
        ("cell.strategy = 0", "cannot set strategy"),
        ("if cell.action: return cell.score < 99", "The returned True is no strategy"),
        ("cell.name = random.random()", "Use cell.random()"),
        ("cell.name = cell.neighbor(cell.step + 1).score", "neighbor(4) is out of range"),
        ("if cell.step == 3: return 16", "The returned 16 is no strategy"),
        ("if cell.random() < 0.01: return", "The returned None is no strategy"),
        (
            "if cell.step > 1: return best.strategy if cell.step > 2 else (best := cell).action",
            "best",
        ),
        ("cell.name = math.log(3 - cell.step)", "math domain error"),
    ],
)
def test_a_mistake_is_named_with_its_line(line, message, engine):
    with pytest.raises(bms.InputError, match=rf"mine.py, line 5\b.*{re.escape(message)}") as error:
        bms.simulate(written(line), 9, seed=1, engine=engine)
    assert "\n" not in str(error.value)


def test_a_truth_value_is_no_strategy():
    with pytest.raises(bms.InputError, match="The returned True is no strategy"):
        bms.simulate(WEAK.replace(imitation=bms.rule(lambda cell: cell.random() < 1)), 1)


def test_a_truth_value_among_codes_is_not_compiled_to_one():
    with pytest.raises(bms.InputError, match="line 5: This may return True or False"):
        bms.simulate(written("if cell.action: return cell.score > 1 if cell.step else 0"), 1)


def test_a_number_that_compiled_code_cannot_hold_is_refused_when_it_comes():
    with pytest.raises(bms.InputError, match=r"line 5, at step 3: .* beyond 64 bits"):
        bms.simulate(written("cell.name = cell.step ** 50 % 7"), 9)


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("if cell.score > 1: return 1", "This returns 1. Code 1 is the strategy DDDC"),
        ("C = 1; cell.name = cell.random_neighbor().strategy != C", "compares a strategy with 1"),
        ("own = cell.strategy; cell.name = 1 == own", "compares a strategy with 1"),
        ("if cell.step == 1: cell.name = 0", "37% of the cells get no turn"),
    ],
)
def test_a_trap_gets_a_warning_with_its_line(line, message):
    config = written(line).replace(timing="asynchronous")
    with pytest.warns(bms.BMSWarning, match=f"mine.py, line 5: .*{message}"):
        bms.BMSModel(config)
    bms.BMSModel(config.replace(mix=None, timing="synchronous"))


def test_a_computed_1_gets_a_warning():
    config = written("return int(cell.score > 1)")
    with pytest.warns(bms.BMSWarning, match="has returned 1"):
        bms.simulate(config, 2, engine="agents")


def test_what_does_not_compile_runs_on_agents(capsys):
    config = written("print(sorted(vars(cell))[0], end='')")
    with pytest.raises(bms.InputError, match=r'line 5: .* engine="agents"'):
        bms.simulate(config, 1)
    bms.simulate(config, 1, engine="agents")
    assert capsys.readouterr().out


@pytest.mark.parametrize("kind", [bms.BMSModel, bms.FastBMSModel])
def test_a_failed_step_is_taken_back(kind):
    model = kind(written("if cell.step == 3: return 16"), run_seed=1)
    model.fast_forward(2)
    before = model.state()
    with pytest.raises(bms.InputError, match="at step 3"):
        model.step()
    assert_same_state(model.state(), before)


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: bms.rule(lambda cell, noise=0.1: 0), "noise is taken"),
        (lambda: bms.rule(lambda cell, weight: 0), "weight needs a number"),
        (lambda: bms.rule(lambda: 0), "first argument is the cell"),
        (lambda: bms.rule(state={"score": 0})(lambda cell: 0), "score is taken"),
        (lambda: bms.rule(state={"name": "x"})(lambda cell: 0), "must be a finite number"),
        (lambda: bms.Config(imitation=written), "Put @bms.rule above written"),
    ],
)
def test_bad_declarations(make, message):
    with pytest.raises(bms.InputError, match=message):
        make()
