import numpy as np
import pytest

import bms_mesa as bms
from bms_mesa.runs.randomness import Draws, Purpose
from bms_mesa.splitmix import CERTAIN, splitmix


def test_splitmix64_gives_its_published_outputs():
    """The usual test vector: the first five outputs for the seed 1234567."""
    assert splitmix(1234567, range(5)).tolist() == [
        6457827717110365317,
        3203168211198807973,
        9817491932198370423,
        4593380528125082431,
        16408922859458223821,
    ]


def flips(noise, size, steps, runs):
    """ALLD plays C exactly when noise strikes."""
    config = bms.Config(mix="ALLD=1", noise=noise, size=size)
    return bms.simulate(config, steps, runs, seed=1)


@pytest.mark.parametrize("noise", [0.5, 0.25, 0.1, 0.01, 1e-3, 1e-6, 0.999])
def test_noise_has_its_rate_and_a_binomial_spread(noise):
    table = flips(noise, 100, 2000, 48).frequencies
    hits = table["cooperation"][table["step"] > 0] * 10_000
    variance = 10_000 * noise * (1 - noise)
    assert abs(hits.mean() - 10_000 * noise) < 4 * (variance / len(hits)) ** 0.5
    assert abs(hits.var() / variance - 1) < 4 * ((2 + 1 / variance) / len(hits)) ** 0.5


def test_noise_of_one_always_strikes():
    assert flips(1, 50, 1, 3).actions.all()


@pytest.mark.parametrize("noise", [0.5, 0.1])
def test_noise_is_independent_between_cells_steps_and_runs(noise):
    now, later = (flips(noise, 200, steps, 64).actions - noise for steps in (1, 2))
    # A tile is 25 cells wide, so cells 25 apart are bits of one output.
    shifts = [(0, 0, 1), (0, 1, 0), (0, 1, 1), (0, 0, 25), (0, 25, 0), (1, 0, 0), (8, 0, 0)]
    for other in [later, *(np.roll(now, shift, (0, 1, 2)) for shift in shifts)]:
        assert abs((now * other).mean() / (noise * (1 - noise))) < 4 / now.size**0.5


def test_rare_noise_does_not_repeat_between_steps_or_runs():
    table = flips(1e-6, 500, 400, 16).frequencies
    hits = table.pivot(index="step", columns="run", values="cooperation").to_numpy()[1:]
    assert hits.any()
    for one, other in ((hits[1:], hits[:-1]), (hits[:, 1:], hits[:, :-1])):
        assert abs(np.corrcoef(one.ravel(), other.ravel())[0, 1]) < 4 / one.size**0.5


def test_purposes_are_uniform_and_independent_of_each_other():
    draws = Draws(seed=1, run=0, step=1, population=bms.Config(size=200).population)
    streams = [draws.whole(purpose) for purpose in Purpose if purpose != Purpose.NEIGHBORHOOD_REST]
    fractions = np.array([*streams, draws.sliced(Purpose.NOISE), draws.neighborhood()]) / CERTAIN
    assert abs(fractions.mean(axis=1) - 0.5).max() < 4 / (12 * 200**2) ** 0.5
    assert abs(np.corrcoef(fractions) - np.eye(len(fractions))).max() < 4 / 200


def test_the_first_lattice_follows_the_mix():
    first = bms.simulate(bms.Config(mix={"ALLC": 3, "TFT": 1}), 0, 100, seed=1).frequencies.mean()
    assert first[["CCCC", "CDCD", "cooperation"]].tolist() == pytest.approx(
        [0.75, 0.25, 0.5], abs=2e-3
    )
    assert first["CCCC"] + first["CDCD"] == pytest.approx(1)
