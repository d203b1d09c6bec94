import shlex
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import bms_mesa as bms
from bms_mesa.app import exports, opening
from bms_mesa.app.brush import stroke
from bms_mesa.app.fields import Form
from bms_mesa.app.frames import Frame
from bms_mesa.app.history import History
from bms_mesa.app.presets import PRESETS, Preset
from bms_mesa.app.session import Session
from tests.support import ROOT, assert_same_state


def advance(session, steps):
    for _ in range(steps):
        session.advance(1)


@pytest.mark.parametrize(
    "preset",
    [
        "Nowak–May kaleidoscope",
        "Stag Hunt, 8 neighbors, ε=0.1",
        "Cooperating hubs of a scale-free network",
    ],
)
def test_the_command_and_the_python_reproduce_the_run(preset, bms_command):
    session = Session()
    session.change("seed", "42")
    session.use_preset(preset)
    session.change("T", "7/4")
    advance(session, 6)
    Path(exports.START).write_bytes(exports.start_npz(session))
    assert not session.departure
    assert bms_command(shlex.join(shlex.split(exports.command(session))[1:]))[0] == 0
    exec(exports.python(session), names := {})
    for result in (bms.load("results/run-1"), names["result"]):
        pd.testing.assert_frame_equal(result.frequencies, session.history.table(), check_exact=True)


def test_rules_change_at_once_and_the_size_on_reset():
    session = Session()
    advance(session, 3)
    before = session.model.strategies
    session.change("size", "20")
    assert (session.departure, session.awaits_reset("size")) == ("", True)
    session.change("noise", "0.3")
    assert (session.model.config.noise, session.departure) == (
        0.3,
        "The rules were changed at step 3",
    )
    assert np.array_equal(session.model.strategies, before)
    session.reset()
    assert (session.model.strategies.shape, session.departure) == ((20, 20), "")


def test_switching_engines_continues_the_same_run():
    session = Session()
    advance(session, 2)
    session.change("engine", "agents")
    advance(session, 2)
    assert (type(session.model), session.departure) == (bms.BMSModel, "")
    assert (session.model.strategies == bms.simulate(session.wanted, 4, seed=1).strategies).all()
    with pytest.raises(bms.InputError, match="up to size 150"):
        session.change("size", 151)


def test_a_long_history_is_thinned_as_every_would():
    table = bms.simulate(bms.Config(size=8, noise=0.2), steps=101, seed=1).frequencies
    rows = table.iloc[:, 2:].to_numpy()
    history = History(list(table)[2:], rows[0], capacity=16)
    for chunk in np.split(rows[1:], [1, 8, 70]):
        history.extend(chunk)
    assert history.every == 8
    pd.testing.assert_frame_equal(
        history.table(), table.query("step % 8 == 0 or step == 101").reset_index(drop=True)
    )


def test_a_stroke_has_no_gaps_and_stays_on_the_lattice():
    assert np.array_equal(stroke((5, 5), [(0, 0), (4, 4)], radius=0), np.eye(5))
    assert np.argwhere(stroke((5, 5), [(0, 0)], radius=1)).tolist() == [[0, 0], [0, 1], [1, 0]]


def test_the_cell_under_the_pointer():
    actions = np.ones((3, 3), dtype=int)
    actions[1, 2] = 0
    model = bms.FastBMSModel(size=3, initial=(actions * 15, actions))
    text = Frame(model, "strategy").text_at((1, 2))
    assert text == "Row 1, column 2: [0,0,0,0] ALLD, plays D, score 10.664"


def test_there_is_a_preset_for_each_panel():
    assert len({preset.config for name, preset in PRESETS.items() if "ε" in name}) == 8 * 4


def test_a_refused_value_is_taken_once_it_fits():
    form = Form(Session())
    form.enter("timing", "asynchronous")
    form.enter("payoff_timing", "previous")
    assert "no rounds" in form.refused["payoff_timing"][1]
    form.enter("timing", "synchronous")
    form.retry()
    assert (form.refused, form.session.model.config.payoff_timing) == ({}, "previous")


def test_another_population_or_other_strategies_start_again():
    session = Session()
    for name, value in [("size", 20), ("mix", "TFT,ALLD"), ("network", "ring"), ("game", "loners")]:
        advance(session, 1)
        session.change(name, value)
    assert (session.model.current_step, session.model.strategies.shape) == (0, (1000,))
    assert session.wanted == bms.Config(network="ring", game="loners", benefit=1.2)
    session.change("network", "lattice")
    assert session.model.config.size == 20


def test_typed_text_never_names_a_file_of_the_server():
    Path("secret.csv").write_text("a,b\n")
    for name in ("network", "game", "imitation"):
        with pytest.raises(bms.InputError, match="Unknown"):
            Session().change(name, "secret.csv")


def test_an_uploaded_start_sets_the_size_and_outlives_a_reset():
    form = Form(Session())
    assert form.upload("start", "grid.txt", b"111\n101\n111")[1]
    assert form.upload("start", "grid.txt", b"111\n101\n111", "0=D,1=C") == (
        "Using grid.txt.",
        False,
    )
    advance(form.session, 1)
    form.session.reset()
    assert form.session.model.strategies.tolist() == [[15] * 3, [15, 0, 15], [15] * 3]


@pytest.mark.parametrize(
    "options",
    [
        {"neighborhood": 6},
        {"neighborhood": 3},
        {"network": "ring"},
        {"network": "random", "nodes": 30_000},
    ],
    ids=str,
)
def test_painting_changes_the_cell_that_is_pointed_at(options):
    session = Session()
    for name, value in bms.Config(**options).changes().items():
        session.change(name, value)
    session.change("mix", "ALLD")
    session.reset()
    frame = Frame(session.model, "strategy")
    pixel = tuple(np.argwhere(frame._owners >= 0)[5000])
    session.paint(frame.cells_along([pixel], 0), 15)
    (cell,) = np.flatnonzero(session.model.strategies)
    assert frame.text_at(pixel).startswith(f"{session.model.state().population.cell_name(cell)}:")


def test_a_selection_too_strong_for_the_hubs_changes_nothing():
    session = Session()
    for name, value in {
        "network": "scale-free",
        "game": "donation",
        "imitation": "roulette",
    }.items():
        session.change(name, value)
    before = session.model.config
    with pytest.raises(bms.InputError, match="at a node of degree"):
        session.change("selection", 0.15)
    assert session.wanted == session.model.config == session.first_config == before


def test_the_app_has_the_rule_of_its_command_line_and_no_other(monkeypatch):
    reputable = f"{ROOT / 'tests' / 'user_code' / 'released_rules.py'}:reputable"
    own = bms.Config(
        game="weak-pd", benefit=1.02, mix="C,D", neighborhood=4, size=8, imitation=reputable
    )
    monkeypatch.setitem(PRESETS, opening._GIVEN, Preset(own))
    session = Session()
    session.change("weight", "2")
    session.advance(3)
    assert "reputation" in Frame(session.model, "reputation").text_at((1, 1))
    assert "rules.py:reputable --set weight=2.0" in exports.command(session)
    exec(exports.python(session), names := {})
    assert_same_state(names["result"].state(), session.model.state())
    session.change("imitation", "best")
    session.change("imitation", "reputable")
    assert session.model.config.weight == 2
    with pytest.raises(bms.InputError, match="Unknown imitation"):
        session.change("imitation", reputable)
