import json
import pickle
from fractions import Fraction

import numpy as np
import pytest

from bms_mesa import Config, Game, InputError


def test_defaults_are_the_papers():
    config = Config()
    assert (config.game, config.neighborhood, config.update) == ("pd", "moore", "deterministic")
    assert (config.noise, config.size) == (0, 100)
    assert config.payoffs.values == (1, 0, Fraction(1333, 1000), Fraction(1, 2))


def test_a_float_is_the_decimal_that_it_prints_as():
    game = Game(R=0.1, S=np.float32(0.3), T="4/3", P=Fraction(1, 7))
    assert 3 * game.R == game.S
    assert (Fraction(4, 3), Fraction(1, 7)) == (game.T, game.P)


def test_is_frozen_and_survives_json_and_pickle():
    config = Config(game=Game(1, 0, "4/3", 0.5), mix={"ALLC": 0.9, "TFT": "1/3"}, self_play=True)
    assert Config(**json.loads(json.dumps(config.options()))) == config
    assert {config: 1}[pickle.loads(pickle.dumps(config))] == 1
    with pytest.raises(ValueError, match="frozen"):
        config.noise = 0.5


def test_names_are_read_in_any_case():
    assert Config(game="Stag_Hunt", neighborhood="Von Neumann", noise="0.1") == Config(
        game="stag-hunt", neighborhood="von-neumann", noise=0.1
    )


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"game": "chiken"}, "Did you mean 'chicken'"),
        ({"nosie": 0.1}, "Did you mean 'noise'"),
        ({"noise": 1.5}, "noise must be a number from 0 to 1.*1.5"),
        ({"noise": float("nan")}, "noise must be"),
        ({"size": 2}, "at least 3"),
        ({"size": 10.5}, "whole number"),
        ({"game": "R=1,S=0,T=inf,P=0"}, "T must be a finite number"),
        ({"game": "R=nan,S=0,T=1,P=0"}, "R must be a finite number"),
        ({"game": "R=1,S=0,T=1e999999999,P=0"}, "finite"),
        ({"game": "R=1,S=0,T=2"}, "each of R, S, T and P"),
        ({"mix": {"ALLC": -1, "ALLD": 2}}, "0 or more"),
        ({"mix": {"ALLC": 0}}, "at least one weight above 0"),
        ({"mix": "Pavlov=1,WSLS=1"}, "twice"),
        ({"temperature": 0}, "above 0"),
        ({"memory": 2}, "from 0 to 1"),
        ({"self_play": "maybe"}, "true or false"),
        ({"timing": "asynchronous", "payoff_timing": "previous"}, "no rounds"),
        ({"imitation": "proportional", "game": Game(1, 1, 1, 1)}, "all are equal"),
    ],
)
def test_bad_options_are_named(options, message):
    with pytest.raises(InputError, match=message):
        Config(**options)


def test_pydantics_copies_are_checked():
    assert Config().model_copy(update={"neighborhood": "Moore"}).q == 8
    for make in (
        lambda: Config().model_copy(update={"noise": 2}),
        lambda: Config.model_construct(noise=2),
    ):
        with pytest.raises(InputError, match="from 0 to 1"):
            make()
