from pathlib import Path

import pytest

import bms_mesa as bms
from bms_mesa.sweeps.axes import overridden, read_values
from bms_mesa.sweeps.experiment_file import read_experiment_file

TOML = 'label = "Café"\nnoise = [0, 0.1]\nself_play = true\nmajority_tie = "literal"\nT = "1:2:1"\n'


def test_a_range_is_exact_and_includes_its_end():
    assert read_values("noise", "0:0.3:0.1") == [0, 0.1, 0.2, 0.3]
    assert read_values("T", "2:1:-1/3") == ["2", "5/3", "4/3", "1"]
    assert read_values("size", "10:25:10, 50, 10") == [10, 20, 50]


def test_commas_in_a_mix_or_in_payoffs_make_no_list():
    assert read_values("mix", "ALLC=1,ALLD=2") == ["DDDD=2,CCCC=1"]
    assert read_values("game", ["PD", "R=1,S=0,T=2,P=0"]) == ["pd", "R=1,S=0,T=2,P=0"]


def test_flags_replace_a_files_game():
    payoffs = {"payoffs": "R=1,S=0,T=1,2,P=0"}
    assert overridden({"game": "pd"}, payoffs) == {"R": "1", "S": "0", "T": "1,2", "P": "0"}
    assert overridden(payoffs, {"game": "hero"}) == {"game": "hero"}


def read(content):
    Path("experiment.toml").write_bytes(content if isinstance(content, bytes) else content.encode())
    return read_experiment_file(Path("experiment.toml"))


@pytest.mark.parametrize(
    "content",
    [
        *(TOML.encode(name) for name in ("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252")),
        TOML.replace("\n", "\r\n"),
        TOML.replace("self_play = true", "Self-Play = TRUE").replace("T =", "t ="),
        "[sweep]\n" + TOML.replace(" = ", "\xa0= "),
        "# шум\n".encode("cp1251") + TOML.encode(),
    ],
    ids=range(9),
)
def test_a_file_reads_the_same_however_it_was_saved(content):
    expected = {"label": "Café", "noise": [0, "0.1"], "self_play": True, "T": "1:2:1"}
    assert read(content) == expected | {"majority_tie": "literal"}


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("nosie = 0.1", "Did you mean 'noise'"),
        ("runs = 1\nRuns = 2", "twice"),
        ("game = pd", "not valid TOML.*line 1.*quotes"),
        ("# nothing", "empty"),
        ('runs = 1\nlabel = "шум"'.encode("cp1251"), "Line 2 .* unknown encoding"),
    ],
)
def test_bad_files(content, message):
    with pytest.raises(bms.InputError, match=message):
        read(content)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"noise": []}, "list for noise is empty"),
        ({"noise": "0:1:0"}, "stride of 0"),
        ({"noise": "1:0:0.1"}, "is empty"),
        ({"noise": "0:1"}, "start:end:stride"),
        ({"noise": [0.5, 2]}, "from 0 to 1"),
        ({"nosie": [0.5]}, "Did you mean 'noise'"),
        ({"noise": "0:1:1e-12"}, "may have 100,000"),
        ({"noise": "0:1:0.001", "T": "1:2:0.001"}, "1,002,001 settings"),
        ({"noise": [0, 0.1], "steps": 10**13}, "TB of disk"),
        ({"size": [10, 10**6], "steps": 1}, "TB of memory"),
        (
            {"timing": "synchronous,asynchronous", "payoff_timing": "previous"},
            "timing=asynchronous is invalid",
        ),
        ({"game": "pd", "payoffs": "R=1,S=0,T=2,P=0"}, "not both"),
        ({"game": ["pd", "chicken"], "S": 0, "P": 0}, "same payoffs"),
    ],
)
def test_bad_sweeps_are_refused_before_computing(options, message, no_computing):
    with pytest.raises(bms.InputError, match=message):
        bms.sweep(out="out", **options)
    assert not Path("out").exists()
