import shlex
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import bms_mesa as bms
from bms_mesa.app import exports, pictures
from bms_mesa.app.brush import stroke
from bms_mesa.app.fields import Form
from bms_mesa.app.history import History
from bms_mesa.app.presets import PRESETS
from bms_mesa.app.session import Session


def advance(session, steps):
    for _ in range(steps):
        session.advance(1)


@pytest.mark.parametrize("preset", ["Nowak–May kaleidoscope", "Stag Hunt, 8 neighbors, ε=0.1"])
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
    assert np.array_equal(stroke(5, [(0, 0), (4, 4)], radius=0), np.eye(5))
    assert np.argwhere(stroke(5, [(0, 0)], radius=1)).tolist() == [[0, 0], [0, 1], [1, 0]]


def test_the_cell_under_the_pointer():
    actions = np.ones((3, 3), dtype=int)
    actions[1, 2] = 0
    model = bms.FastBMSModel(size=3, initial=(actions * 15, actions))
    text = pictures.cell_text(model._scoring, model.state(), (1, 2))
    assert text == "Row 1, column 2: [0,0,0,0] ALLD, plays D, score 10.664"


def test_there_is_a_preset_for_each_panel():
    assert len({preset.config for preset in PRESETS.values() if not preset.block}) == 8 * 4


def test_a_refused_value_is_taken_once_it_fits():
    form = Form(Session())
    form.enter("timing", "asynchronous")
    form.enter("payoff_timing", "previous")
    assert "no rounds" in form.refused["payoff_timing"][1]
    form.enter("timing", "synchronous")
    form.retry()
    assert (form.refused, form.session.model.config.payoff_timing) == ({}, "previous")
