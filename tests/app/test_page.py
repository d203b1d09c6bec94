"""The real page, in Chromium, from the real server."""

import re
import subprocess
import sys

import numpy as np
import pandas as pd
import psutil
import pytest
from PIL import Image
from playwright.sync_api import expect

import bms_mesa as bms
from benchmarks.browsing import CANVAS, SOLARA_RUN, choose, press, serving, step_of, type_into
from bms_mesa.app.presets import PRESETS
from bms_mesa.plots.palette import ACTION_COLORS, rgb
from tests.support import ALLC, BMS, ROOT

pytestmark = pytest.mark.xdist_group("browser")
FIRST = bms.Config(noise=0.1)


def expect_step(page, step):
    expect(page.locator(".bms-step")).to_have_text(f"Step {step:,}")


def expect_to_go_on(page):
    step = "Number(document.querySelector('.bms-step').innerText.replace(/[^0-9]/g, ''))"
    page.wait_for_function(f"{step} > {step_of(page) + 5}")


def pause(page):
    press(page, "Pause")
    expect(page.get_by_role("button", name="Play")).to_be_visible()
    return step_of(page)


def expect_picture(page, indices, colors=bms.plots.COLORS):
    script = """([selector, expected]) => {
        const canvas = document.querySelector(selector);
        if (!canvas) return false;
        const { data } = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
        return data.filter((_, i) => i % 4 < 3).join() === expected;
    }"""
    page.wait_for_function(script, arg=[CANVAS, ",".join(map(str, rgb(colors)[indices].ravel()))])


def download(page, name):
    with page.expect_download() as started:
        page.get_by_role("button", name=name).click()
    started.value.save_as(name)
    return name


def point_at(page, row, column):
    box = page.locator(CANVAS).bounding_box()
    page.mouse.move(
        box["x"] + box["width"] * (column + 0.5) / 100, box["y"] + box["height"] * (row + 0.5) / 100
    )


def test_play_pause_and_step_show_the_numbers_of_simulate(page):
    choose(page, "Speed", "5 steps a frame")
    press(page, "Play")
    expect_to_go_on(page)
    paused_at = pause(page)
    page.wait_for_timeout(400)
    assert step_of(page) == paused_at
    press(page, "Step")
    expect_step(page, paused_at + 1)

    result = bms.simulate(FIRST, paused_at + 1, seed=1)
    shares = result.summary()["mean"].sort_values(ascending=False)
    expect(page.locator(".bms-survivors b")).to_have_text([f"{s:.4f}" for s in shares if s])
    expect(page.locator(".bms-cooperation")).to_have_text(f"{result.actions.mean():.4f}")
    expect(page.locator(".bms-command")).to_contain_text(f"--steps {paused_at + 1} ")
    expect_picture(page, result.strategies[0])
    table = pd.read_csv(
        download(page, "frequencies.csv"), converters=dict.fromkeys(FIRST.measures, float)
    )
    pd.testing.assert_frame_equal(table, result.frequencies, check_exact=True)
    assert np.array_equal(
        bms.read_lattice(download(page, "lattice.npz")), [result.strategies[0], result.actions[0]]
    )
    with Image.open(download(page, "lattice.png")) as image:
        assert np.array_equal(np.asarray(image)[::10, ::10], result.strategies[0])
    choose(page, "Color by", "action")
    expect_picture(page, result.actions[0], ACTION_COLORS)


def test_reset_takes_a_typed_seed_and_size(page):
    press(page, "Step")
    type_into(page, "Size", "30")
    expect(page.locator(".bms-field-size")).to_contain_text("Takes effect on Reset")
    page.get_by_label("Seed").fill("12345")
    press(page, "Reset")
    expect_step(page, 0)
    expect_picture(page, bms.simulate(FIRST.replace(size=30), 0, seed=12345).strategies[0])


def test_bad_fields_get_a_message_and_the_run_goes_on(page):
    press(page, "Play")
    for label, text, message in [
        ("Seed", "<img src=x onerror=alert(1)>", "not '<img src=x onerror=alert(1)>'"),
        ("Noise", "", "from 0 to 1"),
        ("T", "{{ 1 + 1 }}", "not '{{ 1 + 1 }}'"),
        ("Size", "100000", "up to size 1000"),
    ]:
        type_into(page, label, text)
        name = label if label == "T" else label.lower()
        expect(page.locator(f".bms-field-{name}")).to_contain_text(message)
    assert page.locator(".bms-settings img").count() == 0
    expect_to_go_on(page)
    type_into(page, "T", "0.9")
    expect(page.locator(".bms-game")).to_contain_text("Stag Hunt")
    expect(page.locator(".bms-warning")).to_contain_text("rules were changed")


def test_a_preset_and_the_agents_engine(page):
    choose(page, "Preset", "Nowak–May kaleidoscope")
    expect(page.locator(".bms-command")).to_contain_text("--initial start.npz")
    page.get_by_text("More options").click()
    for name in ("boundary", "imitation_tie", "scoring"):
        expect(page.locator(f".bms-field-{name}")).to_be_visible()
    for name in ("nodes", "benefit", "temperature"):
        expect(page.locator(f".bms-field-{name}")).to_have_count(0)
    choose(page, "Engine", "agents")
    press(page, "Step")
    expect_step(page, 1)
    expected = np.full((99, 99), ALLC)
    expected[48:51, 48:51] = 0
    expect_picture(page, expected)
    assert (bms.read_lattice(download(page, "start.npz"))[0] == 0).sum() == 1


def test_painting_and_pointing(page):
    choose(page, "Paint with", "[1,1,1,1] ALLC")
    choose(page, "Brush", "1 wide")
    expect(page.get_by_role("option", name="1 wide", exact=True)).to_be_hidden()
    point_at(page, 60, 10)
    page.mouse.down()
    point_at(page, 60, 40)
    page.mouse.up()
    expected = bms.simulate(FIRST, 0, seed=1).strategies[0]
    expected[60, 10:41] = ALLC
    expect_picture(page, expected)
    expect(page.locator(".bms-cell")).to_have_text(
        re.compile(r"Row 60, column 40: .*ALLC, plays ., score \d")
    )
    expect(page.locator(".bms-warning")).to_contain_text("painted at step 0")

    press(page, "Reset")
    expect(page.locator(".bms-warning")).to_be_hidden()
    choose(page, "Brush", "21 wide")
    press(page, "Play")
    expect_to_go_on(page)
    page.locator(CANVAS).click()
    expect(page.locator(".bms-warning")).to_contain_text("painted")


def upload(page, kind, name, text):
    file = {"name": name, "mimeType": "text/csv", "buffer": text.encode("utf-16")}
    page.get_by_label(f"Upload a {kind}").set_input_files(file)


def test_an_uploaded_graph_can_be_read_in_another_way(page):
    upload(page, "graph", "contacts.dat", "20 101 102\n40 102 103\n60 103 104\n80 101 104\n")
    expect(page.locator(".bms-uploads")).to_contain_text("Columns 1 and 2")
    page.get_by_label("Columns").fill("1,2")
    page.get_by_label("Columns").blur()
    expect(page.locator(".bms-uploads")).to_contain_text("4 nodes, 4 links")
    page.get_by_label("Header").select_option("true")
    expect(page.locator(".bms-uploads")).to_contain_text("4 nodes, 3 links")


def test_an_uploaded_graph_and_matrix_keep_their_names_as_text(page):
    name = "<img src=x onerror=alert(1)>"
    links = "".join(f"{name};friend {n};2\n" for n in range(12))
    upload(page, "graph", f"{name}.csv", f"Source;Target;Weight\n{links}")
    expect(page.locator(".bms-uploads")).to_contain_text("weights")
    expect(page.locator(".bms-field-size")).to_have_count(0)
    upload(page, "matrix", "game.csv", f";{name};dove\n{name};-1;2\ndove;0;x")
    expect(page.locator(".bms-uploads")).to_contain_text("Row 'dove', column 'dove'")
    upload(page, "matrix", "game.csv", f";{name};dove\n{name};-1;2\ndove;0;0,5")
    expect(page.locator(".bms-legend")).to_contain_text(name)
    choose(page, "Paint with", name)
    choose(page, "Brush", "51 wide")
    expect(page.get_by_role("option", name="51 wide", exact=True)).to_be_hidden()
    point_at(page, 50, 50)
    page.mouse.down()
    page.mouse.up()
    expect(page.locator(".bms-cell")).to_contain_text(f"Node {name}: {name}, degree 12")
    press(page, "Step")
    expect_step(page, 1)
    assert page.locator(".bms-page img").count() == 0


def test_a_family_shows_its_parameter_and_its_strategies(page):
    choose(page, "Preset", "Loners")
    expect(page.get_by_label("Benefit")).to_have_value("1.2")
    expect(page.locator(".bms-field-noise")).to_have_count(0)
    press(page, "Step")
    expect_step(page, 1)
    config = PRESETS["Loners"].config
    expect_picture(page, bms.simulate(config, 1, seed=1).strategies[0], config.strategies.colors)
    choose(page, "Population", "small-world")
    expect(page.locator(".bms-command")).to_contain_text("--network small-world")
    expect(page.get_by_label("Rewiring")).to_have_value("0.1")


def test_a_recipe_shows_its_parameter_and_no_game(page):
    choose(page, "Preset", "Spirals of three species")
    type_into(page, "mobility", "3")
    expect(page.locator(".bms-command")).to_contain_text("mobility=3")
    expect(page.locator(".bms-field-game")).to_have_count(0)
    expect(page.locator(".bms-legend")).to_contain_text("scissors")


def test_tabs_share_nothing_and_only_an_open_tab_drives_its_run(server, page, open_page):
    other = open_page(server.url)
    type_into(other, "Noise", "0.25")
    choose(other, "Speed", "1000 steps a frame")
    press(other, "Play")
    expect_to_go_on(other)
    assert (step_of(page), page.get_by_label("Noise").input_value()) == (0, "0.1")
    other.close()
    page.wait_for_timeout(1500)
    process = psutil.Process(server.pid)
    assert min(process.cpu_percent(interval=0.5) for _ in range(4)) < 5


def test_nothing_sticks_out_on_a_phone(page):
    page.set_viewport_size({"width": 380, "height": 800})
    for part in (CANVAS, ".bms-toolbar", ".bms-settings", ".bms-curves", ".bms-command"):
        box = page.locator(part).bounding_box()
        assert 0 <= box["x"] < box["x"] + box["width"] <= 380


def test_solara_run_gives_the_same_page(open_page):
    with serving([*SOLARA_RUN, str(ROOT / "visualization" / "app.py")]) as server:
        page = open_page(server.url)
        press(page, "Step")
        expect_picture(page, bms.simulate(FIRST, 1, seed=1).strategies[0])


def test_the_components_work_in_solaraviz(open_page):
    with serving([*SOLARA_RUN, str(ROOT / "recipes" / "with_mesa" / "solara_viz.py")]) as server:
        page = open_page(server.url)
        press(page, "Step")
        result = bms.simulate(FIRST.replace(size=40), 1, seed=1)
        expect_picture(page, result.strategies[0])
        expect(page.locator(".bms-cooperation")).to_have_text(f"{result.actions.mean():.4f}")
        press(page, "Reset")
        expect_picture(page, result.snapshots([0])[0].strategies)


def test_a_busy_port_and_a_missing_extra_get_one_line(server):
    port = server.url.rsplit(":", 1)[1]
    without = "import sys, bms_mesa.cli; sys.modules['solara'] = None; bms_mesa.cli.main(['app'])"
    for command, message in [
        ([*BMS, "app", "--port", port], "already in use"),
        ([sys.executable, "-c", without], "needs the extra 'app'"),
    ]:
        done = subprocess.run(command, capture_output=True, text=True, timeout=60)
        assert (done.returncode, done.stderr.count("\n")) == (2, 1)
        assert message in done.stderr
