import re
from itertools import pairwise
from pathlib import Path

import numpy as np
import pytest
from matplotlib import pyplot
from matplotlib.text import Text

import bms_mesa as bms
from bms_mesa.plots.palette import FADED, rgb


@pytest.fixture(scope="module")
def result():
    return bms.simulate(bms.Config(size=40, neighborhood="von-neumann"), steps=200, runs=6, seed=1)


def test_curves_are_the_means_in_their_strategys_color(result):
    ax = pyplot.subplots()[1]
    assert result.plot(ax=ax) is ax
    means = result.summary()["mean"]
    assert [line.get_ydata()[-1] for line in ax.lines] == pytest.approx(means.tolist())
    assert ax.lines[means.argmax()].get_color() == bms.plots.COLORS[means.argmax()]
    assert FADED in [line.get_color() for line in ax.lines]
    assert len(set(bms.plots.COLORS)) == 16


def test_every_survivor_has_a_label_that_touches_no_other(result):
    ax = result.plot()
    labels = [text for text in ax.texts if text.arrow_patch]
    assert len(labels) == (result.summary()["mean"] >= 0.005).sum() > 8
    ax.figure.canvas.draw()
    heights = sorted(
        text.get_position()[1] * ax.bbox.height * 72 / ax.figure.dpi for text in labels
    )
    assert all(upper - lower >= labels[0].get_fontsize() for lower, upper in pairwise(heights))


def test_a_lattice_has_row_0_on_top(result):
    image = bms.plots.lattice(result.strategies[0]).images[0]
    assert image.origin == "upper"
    assert np.array_equal(image.get_array(), rgb(bms.plots.COLORS)[result.strategies[0]])


@pytest.mark.parametrize("name", ["cluster_sizes", "clusters", "interface_density", "correlation"])
def test_spatial_plots_take_runs_and_snapshots(result, name):
    for source in (result, result.snapshots([0, 5]), result.strategies[0] * 0):
        ax = getattr(bms.plots, name)(getattr(bms, name)(source))
        ax.figure.canvas.draw()
        assert ax.has_data()


def test_survival_curves_keep_censored_runs(result):
    assert (
        bms.plots.fixation_times(bms.fixation_times(result)).get_title() == "6 of 6 runs censored"
    )
    ax = bms.plots.extinction_times(bms.extinction_times(result))
    ends = [line.get_ydata()[-1] for line in ax.lines if line.get_marker() != ">"]
    assert (min(ends), max(ends), len(ends)) == (0, 1, 16)


def test_the_plane_shows_twelve_games():
    assert len({text.get_text() for text in bms.plots.games().texts} - set(bms.GAMES)) == 12


CLASSIC = bms.Config(game="weak-pd", benefit=1.3, mix="C,D", size=12)


def texts_of(figure):
    figure.draw_without_rendering()
    return {text.get_text() for text in figure.findobj(Text)}


def test_a_model_of_allc_and_alld_says_so(bms_command):
    result = bms.simulate(CLASSIC, 5, 2, seed=1)
    assert {"ALLC", "ALLD"} <= texts_of(result.figure())
    printed = bms_command("run --game weak-pd --benefit 1.3 --mix C,D --size 12 --steps 5")[1]
    for text in (printed, result._repr_html_(), " ".join(texts_of(result.figure()))):
        assert "mix ALLC and ALLD" in text and "CCCC" not in text and "[1,1,1,1]" not in text


def test_the_standard_figure_has_a_curve_for_each_value_in_one_panel():
    sweep = bms.sweep(
        CLASSIC, out="out", benefit="1.1:1.9:0.2", neighborhood=[4, 8], steps=5, runs=2
    )
    (ax,) = sweep.plot().axes
    assert (ax.get_xlabel(), ax.get_ylabel()) == ("benefit", "cooperation")
    assert {"von-neumann", "moore"} <= texts_of(ax.figure)
    assert sweep.plot(y="payoff").axes[0].get_ylabel() == "payoff"


def test_a_figure_at_a_columns_width_keeps_its_type_and_can_lose_its_title(bms_command):
    result = bms.simulate(CLASSIC, 5, 2, seed=1)
    bms.plots.save(figure := result.figure(), "titled.svg")
    result.save("out")
    assert bms_command("plot out --out bare.svg --no-title")[0] == 0
    for name, has_title in (("titled.svg", True), ("bare.svg", False)):
        svg = Path(name).read_text(encoding="utf-8")
        assert float(re.search(r'width="([\d.]+)pt"', svg)[1]) == pytest.approx(
            86 / 25.4 * 72, abs=0.1
        )
        assert {*re.findall(r"font[^\"]*?(\d+)px", svg)} <= {"7", "8"} and "ALLC" in svg
        assert ("weak-pd" in svg) == has_title
    assert figure.get_figwidth() == 10.5
    assert bms_command("plot out --out bare.svg")[0] == bms_command("plot out --out a.jpg")[0] == 2


def test_what_does_not_fit_into_a_column_is_left_out():
    result = bms.simulate(bms.Config(noise=0.1, size=50), 300, 4, seed=1)
    for width, has_name in (("column", False), ("page", True)):
        bms.plots.save(result.plot(), "curves.svg", width=width)
        assert ("Non-Tempted" in Path("curves.svg").read_text(encoding="utf-8")) == has_name
    matrix = bms.plots.invasion(bms.invade(bms.Config(size=6), steps=2, runs=2, seed=1, block=2))
    with pytest.warns(bms.BMSWarning, match="do not fit"):
        bms.plots.save(matrix, "matrix.svg")
