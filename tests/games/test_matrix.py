from pathlib import Path

import pandas as pd
import pytest

import bms_mesa as bms
from tests.support import DATA

TABLE = pd.DataFrame([[-1, 2.5], [0, 1]], ["hawk", "dove"], ["hawk", "dove"])
CSV = ",hawk,dove\nhawk,-1,2.5\ndove,0,1\n"


def read(content):
    Path("game.csv").write_bytes(content if isinstance(content, bytes) else content.encode())
    return bms.Config(game="game.csv").game


@pytest.mark.parametrize(
    "content",
    [
        CSV.encode("utf-16"),
        CSV.replace(",", ";").replace("2.5", "2,5"),
        CSV.replace("2.5", '"2,5"'),
        CSV.replace(",", "\t").replace("2.5", "5/2"),
        "Hawks and doves, 2026\n\n" + CSV,
        "Hawks and doves,,\n" + CSV,
        "row\\column" + CSV,
        '"hawk" "dove"\n"hawk" −1 2.5\n"dove" 0 1\n',
        ",Dove,Hawk\nhawk,2.5,-1\ndove,1,0\n",
    ],
    ids=range(9),
)
def test_a_file_reads_the_same_however_it_was_saved(content):
    assert read(content) == bms.MatrixGame(TABLE) == bms.Config(game=TABLE).game


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (CSV + "owl,1,1\n", "not square"),
        (CSV.replace("dove,0", "owl,0"), "Row 2 is named 'owl'"),
        (CSV.replace("dove", "Hawk"), "'Hawk' twice, in places 1 and 2"),
        (CSV.replace("2.5", "lots"), "Row 'hawk', column 'dove' .* not 'lots'"),
        (CSV.replace(",2.5", ""), "Row 'hawk', column 'dove'"),
        (CSV.replace("2.5", "2,5"), "not square|3 payoffs"),
        (CSV.replace("dove", "payoff"), "'payoff' is taken"),
        ("1,2\n3,4\n", "must name its rows"),
    ],
)
def test_bad_matrices_name_the_cell(content, message):
    with pytest.raises(bms.InputError, match=message):
        read(content)


def test_names_stay_text_in_files_and_plots(bms_command):
    names = ["=SUM(1,2)", r"_$\bad$", "0011"]
    pd.DataFrame(1, names, names).to_csv("game.csv")
    small = "--game game.csv --size 6 --steps 2 --runs 2"
    for line in (
        "run --out run --snapshots 0",
        "batch --out batch --mutation 0,0.1",
        "invade --out invade",
    ):
        assert bms_command(f"{line} {small}")[::2] == (0, "")
    Path("game.csv").unlink()
    for file in ("run/summary.csv", "batch/summary.csv"):
        assert pd.read_csv(file)["strategy"][:3].tolist() == [f"'{name}" for name in names]
    assert list(pd.read_csv("invade/invasion-matrix.csv"))[1:] == [f"'{name}" for name in names]
    stored = bms.load("run")
    assert list(stored.summary().index) == list(bms.load("batch").frequencies)[3:6] == names
    bms.write_lattice("start.csv", stored.strategies[0], config=stored.config)
    assert (bms.read_lattice("start.csv", config=stored.config)[0] == stored.strategies[0]).all()
    mixed = stored.config.replace(mix={names[0]: 1, names[2]: 2})
    assert bms.Config(**mixed.options()) == mixed


def test_a_name_that_is_a_swept_column_is_refused():
    game = TABLE.rename(index={"hawk": "size"}, columns={"hawk": "size"})
    with pytest.raises(bms.InputError, match="'size' is taken"):
        bms.sweep(out="out", game=game, size=[5, 6])


def test_other_ways_to_give_the_rows():
    expected = bms.MatrixGame(TABLE)
    assert bms.MatrixGame({"hawk": [-1, 2.5], "dove": (0, 1)}) == expected
    assert read("hawk,dove\n-1,2.5\n0,1\n") == read("hawk,-1,2.5\ndove,0,1\n") == expected
    assert bms.MatrixGame(DATA / "payoffs" / "header-only.csv").facts()["D"]["T"] == "1.04"
    for european in (";C;D\nC;1;0\nD;1,333;0\n", "\tC\tD\nC\t1\t0\nD\t1,333\t0,5\n"):
        assert read(european).facts()["D"]["C"] == "1.333"


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ((DATA / "payoffs" / "bimatrix.csv").read_text(), "payoffs of both players"),
        (";C;D\nC;(2, 1);(0, 0)\nD;(0, 0);(1, 2)\n", "payoffs of both players"),
        ((DATA / "payoffs" / "thousands.csv").read_text(), "'2,000' is ambiguous"),
        (";H;D\nH;-500;2.000\nD;0,5;1\n", "'2.000' is ambiguous"),
    ],
    ids=range(4),
)
def test_a_comma_that_may_mean_something_else_is_asked_about(content, message):
    with pytest.raises(bms.InputError, match=message):
        read(content)


def test_payoffs_that_must_be_rounded_get_a_warning():
    with pytest.warns(bms.BMSWarning, match="rounded to multiples of"):
        bms.BMSModel(game=bms.MatrixGame({"a": [1, -1e16], "b": [1.5, 0.1]}), size=3)
    bms.BMSModel(game=bms.MatrixGame({"a": [1, -1e6], "b": [2**0.5, 0.1]}), size=3)
