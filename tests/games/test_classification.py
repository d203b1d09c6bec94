from itertools import permutations

from bms_mesa import GAMES, Game, classify


def test_the_five_games():
    names = ["Prisoner's Dilemma", "Chicken", "Stag Hunt", "Leader", "Hero"]
    assert [classify(game).name for game in GAMES] == names


def test_exchanging_c_and_d_gives_the_same_twelve_games():
    for R, S, T, P in permutations(range(4)):
        kind, mirror = classify(Game(R, S, T, P)), classify(Game(P, T, S, R))
        assert (kind.name, kind.mirrored, kind.border) == (mirror.name, not mirror.mirrored, ())
    assert len(classify(Game(1, 1, 1, 1)).border) == 12


def test_nowak_and_mays_game_lies_on_a_border():
    kind = classify(Game(R=1, S=0, T=1.9, P=0))
    assert set(kind.border) == {"Prisoner's Dilemma", "Chicken"}
    assert "border" in str(kind)
    assert kind.ordering == "T>R>S=P"
