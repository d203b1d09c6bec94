"""Users' games and schedules in results, sweeps, commands, the app and the disk's cache."""

import os
import signal
import subprocess
import sys
from pathlib import Path

import mesa
import pandas as pd
import pytest

import bms_mesa as bms
from bms_mesa.app import exports, opening, presets
from bms_mesa.app.frames import Frame, colorings
from bms_mesa.app.session import Session
from tests.support import ROOT, assert_same_state, python, running
from tests.user_code.models import BUSY, CYCLE, PUNISHMENT

pytestmark = pytest.mark.xdist_group("own models")
GAME, TIMING = (f"{ROOT}/recipes/{name}.py:{name}" for name in ("punishment", "cycle"))
MONTE_CARLO = "--neighborhood 4 --timing asynchronous --imitation fermi --temperature 0.5"


def test_a_result_keeps_source_and_state_and_opens_without_the_code():
    result = bms.simulate(BUSY.replace(tax=0.2), 4, 2, seed=1, every=3)
    assert_same_state(result.snapshots([4], run=1)[4], result.state(1))
    result.save("out")
    stored = bms.load("out")
    assert stored.config == result.config and "def scatter" in stored.config.timing.source
    assert_same_state(stored.state(1), result.state(1))
    assert stored.outcomes()["pot"][0] == stored.shared["pot"].mean()
    assert stored.plot(y="pot").get_ylabel() == "pot"
    with pytest.raises(bms.InputError, match="needs the game busy_game"):
        stored.snapshots([1])


def test_a_sweep_summarizes_and_plots_own_columns_and_resumes(computed):
    plan = {"tax": [0.1, 0.2], "steps": 6, "seed": 1, "out": "out", "transient": 2}
    bms.sweep(BUSY, runs=2, **plan)
    sweep = bms.sweep(BUSY, runs=3, **plan)
    assert [run for _, run in computed[4:]] == [2, 2]
    means = sweep.read(tax=0.2).query("step > 2").groupby("run")["pot"].mean()
    row = sweep.outcomes(2).iloc[1]
    assert [row["pot"], row["pot_high"] - row["pot"]] == pytest.approx(
        [means.mean(), 4.3027 * means.sem()], rel=1e-4
    )
    assert sweep.plot(2, y="pot").axes[0].lines[0].get_ydata()[1] == pytest.approx(means.mean())
    assert Path("out/columns/wealth.png").exists()


def test_own_and_built_in_values_in_one_sweep():
    games = [PUNISHMENT.game, "pd"]
    sweep = bms.sweep(
        PUNISHMENT.replace(size=6), game=games, fine=[0.1, 0.3], steps=3, runs=1, out="out"
    )
    assert sweep.settings.fillna(0).to_numpy().tolist() == [
        ["punishment", 0.1],
        ["punishment", 0.3],
        ["pd", 0],
    ]


def test_commands_and_files(bms_command):
    small = "--size 8 --runs 2 --steps 5 --seed 1"
    line = f"--game {GAME} {MONTE_CARLO} {small}"
    assert bms_command(f"batch {line} --set fine=0.1:0.3:0.1 --transient 2 --out batch")[0] == 0
    Path("own.toml").write_text(f"game = '{GAME}'\nr = 3.5\nfine = [0.2, 0.3]")
    assert bms_command(f"batch own.toml {MONTE_CARLO} {small} --out toml")[0] == 0
    expected = bms.simulate(PUNISHMENT.replace(size=8, fine=0.3), 5, 2, 1).frequencies
    for folder in ("batch", "toml"):
        assert bms.load(folder).read(fine=0.3)[expected.columns].equals(expected)
    assert bms_command(f"phase {line} --set fine=0,1 --set r=3,4 --out phase")[0] == 0
    code, output, _ = bms_command(f"threshold fine --between 0,3 --strategy D {line} --tolerance 1")
    assert code == 0 and "fine" in output
    code, output, _ = bms_command(
        f"run --timing {TIMING} --neighborhood 4 {small} --mix rock,paper"
    )
    assert code == 0 and "paper" in output and "pd" not in output


def test_batch_run():
    rows = mesa.batch_run(
        bms.BMSModel,
        {"timing": [CYCLE.timing], "mobility": [0, 2], "size": 5, "run_seed": 1},
        max_steps=2,
        display_progress=False,
    )
    alone = bms.simulate(
        bms.Config(timing=CYCLE.timing, mobility=2, size=5), 2, seed=1, engine="agents"
    )
    last = pd.DataFrame(rows).query("mobility == 2").iloc[-1]
    assert last["rock"] == alone.frequencies["rock"][last["step"]]


def test_the_app(monkeypatch):
    config = CYCLE.replace(timing=TIMING, size=12)
    monkeypatch.setitem(presets.PRESETS, opening._GIVEN, presets.Preset(config))
    session = Session()
    session.change("mobility", "3")
    session.advance(3)
    assert colorings(session.model.config) == ["strategy"]
    assert "score" not in Frame(session.model, "strategy").text_at((1, 1))
    assert "cycle.py:cycle --set mobility=3.0" in exports.command(session)
    exec(exports.python(session), names := {})
    assert_same_state(names["result"].state(), session.model.state())
    session.change("timing", "synchronous")
    assert len(session.model.config.strategies) == 16
    session.change("timing", "cycle")
    assert session.model.config.mobility == 3


def test_the_app_colors_by_an_own_games_payoff():
    model = bms.FastBMSModel(PUNISHMENT, size=6, mix="C")
    assert Frame(model, "payoff").text_at((0, 0)).endswith("C, score 12.5")


SCRIPT = """
import numpy as np, bms_mesa as bms, helper
from bms_mesa.compiling import linking
from bms_mesa.fast.plain.driver import _go_through
TABLE = np.array([{table}])
@bms.schedule(strategies="only", shared={{"seen": 0}})
def mine(world):
    world.seen = helper.value() + TABLE[0] + {constant}{comment}
    world.seen /= 2 - world.step
try:
    print(bms.simulate(bms.Config(timing=mine, size=3), {steps}).shared["seen"][0])
except bms.InputError as error:
    print(str(error).split(", ")[1].split()[1])
print(sum(len(kernel.stats.cache_misses) for kernel in linking._KERNELS.values()))
print(len(_go_through.stats.cache_misses))
"""


def test_with_a_warm_cache_no_function_passes_for_another(tmp_path):
    def run(helper=1, head="", **changes):
        """What it computes; whether it compiles a kernel; whether it types the engine's loop."""
        parts = {"table": 10, "constant": 100, "comment": "", "steps": 1} | changes
        Path("helper.py").write_text(f"VALUE = {helper}\ndef value():\n    return VALUE")
        Path("mine.py").write_text(head + SCRIPT.format(**parts))
        environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path)}
        return tuple(map(float, python("-B", "mine.py", env=environment).split()))

    assert run() == (111, 1, 1)
    assert run(helper=2) == (112, 1, 0)
    assert run(table=20) == (121, 1, 0)
    assert run(constant=200) == (211, 1, 0)
    assert run(head="\n\n", steps=2) == (11, 0, 0)  # the line of the division, which has moved
    assert run(comment="\n    # a remark", steps=2) == (10, 1, 0)


ENDLESS = """
import bms_mesa as bms
@bms.schedule(strategies="only", shared={"x": 0})
def endless(world):
    if world.step == 3:
        print("looping")
        while world.x >= 0:
            world.x += 1
model = bms.FastBMSModel(timing=endless, size=3)
for work in (lambda: bms.simulate(model.config, 5), lambda: [model.step() for _ in range(5)]):
    try:
        work()
    except KeyboardInterrupt:
        print("stopped at", model.current_step, model.shared["x"])
"""


@pytest.mark.skipif(sys.platform == "win32", reason="It has no SIGINT for other processes.")
def test_ctrl_c_stops_an_endless_step():
    with running(
        [sys.executable, "-u", "-c", ENDLESS], stdout=subprocess.PIPE, text=True
    ) as process:
        for step in (0, 2):
            assert process.stdout.readline() == "looping\n"
            process.send_signal(signal.SIGINT)
            assert process.stdout.readline() == f"stopped at {step} 0.0\n"
        assert process.wait(60) == 0
