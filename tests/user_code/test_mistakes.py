"""A mistake in a game or a schedule is named with its line, and with advice that fits."""

import re
from pathlib import Path

import pytest

import bms_mesa as bms
from tests.user_code.models import BUSY, CYCLE, PUNISHMENT

pytestmark = pytest.mark.xdist_group("mistakes")
OPTIONS = {"game": "game", "rule": "imitation", "schedule": "timing"}
ENDINGS = {"game": "return 1.0", "rule": "return cell.strategy", "schedule": "pass"}


def written(role, line):
    """A function in a file, of which this is line 6."""
    given, other = (
        ("world", "cell = world.cell(0)") if role == "schedule" else ("cell", "world = cell.world")
    )
    Path("mine.py").write_text(
        "import math, numpy as np, bms_mesa as bms\nTABLE = np.zeros(3)\n"
        f"@bms.{role}(state={{'x': 0, 'q': bms.table(2)}}, shared={{'pot': 0}})\n"
        f"def mine({given}):\n    {other}\n    {line}\n    {ENDINGS[role]}\n"
    )
    return bms.Config(network="ring", nodes=6, **{OPTIONS[role]: "mine.py:mine"})


@pytest.mark.parametrize("engine", ["fast", "agents"])
@pytest.mark.parametrize(
    ("role", "line", "message"),
    [
        ("game", "cell.x = 1", "A game cannot set x"),
        ("game", "cell.q[0] = 1", "cannot be written here"),
        ("game", "return cell.random()", "It draws nothing"),
        ("game", "return cell.neighbor(0).score", "A game cannot read score"),
        ("game", "if cell.step == 2: return math.nan", "The returned nan is no payoff"),
        ("game", "return cell.row", "Only a cell of a lattice has a row"),
        ("rule", "cell.neighbor(0).x = 1", "Do that in a schedule"),
        ("rule", "cell.neighbor(0).q[0] = 1", "or in a schedule"),
        ("rule", "world.pot = 1", "A rule cannot set pot"),
        ("rule", "cell.swap(cell)", "A rule cannot call swap"),
        ("schedule", "TABLE[0] += 1", "declare it as state or shared"),
        ("schedule", "world.pott = 1", "no attribute pott. Did you mean pot?"),
        ("schedule", "cell.score = 1", "A schedule cannot set score"),
        ("schedule", "cell.q = 1", "q is a table"),
        ("schedule", "cell.swap(3)", "swap takes a cell"),
        ("schedule", "cell.strategy = 1.5", "1.5 is no strategy"),
        ("schedule", "cell.q[2] = 1", "IndexError"),
        ("schedule", "world.cell(6)", "cell(6) is out of range"),
    ],
)
def test_a_mistake_is_named_with_its_line(role, line, message, engine):
    with pytest.raises(bms.InputError, match=rf"mine.py, line 6\b.*{re.escape(message)}") as error:
        bms.simulate(written(role, line), 3, seed=1, engine=engine)
    assert "\n" not in str(error.value)


@pytest.mark.parametrize("engine", ["fast", "agents"])
def test_a_mistake_in_a_game_that_a_schedule_calls_is_the_games(engine):
    config = written("game", "return 1 / (cell.step - 2)").replace(timing=passing)
    with pytest.raises(bms.InputError, match=r"^\S*mine.py, line 6, at step 2: ZeroDivisionError"):
        bms.simulate(config, 3, engine=engine)


@bms.schedule
def passing(world):
    world.take_turns()


def test_a_generator_expression_gets_advice():
    with pytest.raises(
        bms.InputError, match=r"line 6: A generator does not compile\. Write a list"
    ):
        bms.simulate(written("game", "return sum(n.action for n in cell.neighbors)"), 1)


@pytest.mark.parametrize("engine", ["fast", "agents"])
def test_without_a_game_there_is_no_score(engine):
    @bms.schedule(strategies="a,b", shared={"x": 0})
    def scoring(world):
        world.x = world.cell(0).score

    with pytest.raises(bms.InputError, match="There is no game, so there is no score"):
        bms.simulate(bms.Config(timing=scoring, size=3), 1, engine=engine)


def rule(**declarations):
    return bms.rule(lambda cell, tax=0.1: 0, **declarations)


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: BUSY.replace(imitation=rule(state={"wealth": 2})), "wealth is declared twice"),
        (lambda: BUSY.replace(imitation=rule(shared={"wealth": 1})), "wealth is declared twice"),
        (
            lambda: BUSY.replace(imitation=bms.rule(lambda cell, tax=0.2: 0)),
            "tax is declared twice",
        ),
        (lambda: PUNISHMENT.replace(timing=CYCLE.timing), "strategies is declared twice"),
        (lambda: rule(strategies="a,b"), "A rule has no strategies"),
        (lambda: bms.game(lambda cell: 0, strategies="a,b", cooperating="c"), "Unknown strategy"),
        (lambda: bms.Config(imitation=rule(cooperating="C")), "for named strategies"),
        (
            lambda: bms.Config(imitation=rule(start=lambda world, fee: None)),
            "declares the parameter fee",
        ),
        (lambda: bms.Config(game=CYCLE.timing), "cycle is a schedule. Give it as timing"),
        (lambda: bms.Config(timing=lambda world: None), "Put @bms.schedule above"),
        (lambda: CYCLE.replace(game="chicken"), "game does not apply to a schedule"),
        (lambda: CYCLE.replace(game="loners", benefit=1), "the game has C, D, L"),
        (
            lambda: PUNISHMENT.replace(imitation="proportional"),
            "Use best, fermi, death-birth, roulette",
        ),
        (lambda: PUNISHMENT.replace(scoring="average"), "computes a whole payoff"),
        (lambda: PUNISHMENT.replace(noise=0.1), "have no actions"),
        (lambda: PUNISHMENT.replace(T=2), "does not apply to the game punishment"),
        (
            lambda: bms.Config(game="snowdrift", imitation=bms.rule(lambda cell, cost=1: 0)),
            "taken by the game",
        ),
        (lambda: bms.table(2, 0), "at least 1"),
        (lambda: rule(state={"x": [1, float("nan")]}), "finite number for each cell"),
    ],
)
def test_what_cannot_combine_is_refused(make, message):
    with pytest.raises(bms.InputError, match=message):
        make()


def test_a_rule_that_no_schedule_calls_gets_a_warning():
    with pytest.warns(
        bms.BMSWarning, match="mutation has no effect here: the schedule cycle never"
    ):
        bms.BMSModel(CYCLE, size=3, mutation=0.1)
