from itertools import pairwise

import numpy as np
import pytest
from matplotlib import pyplot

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
