from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import bms_mesa as bms

CODES = [[11, 0, 10], [3, 15, 9], [8, 11, 0]]
CLEAN = "CDCC,DDDD,CDCD\nDDCC,CCCC,CDDC\nCDDD,CDCC,DDDD\n"


def read(content):
    Path("grid.csv").write_bytes(content if isinstance(content, bytes) else content.encode())
    return bms.read_lattice("grid.csv")[0].tolist()


@pytest.mark.parametrize(
    "content",
    [
        *(
            CLEAN.encode(name)
            for name in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32")
        ),
        *(CLEAN.replace(",", separator) for separator in (";", "\t", " ", " , ", "|")),
        *(CLEAN.replace("\n", ending) for ending in ("\r\n", "\r", "\n\n", ",\n", "\n,,\n")),
        CLEAN.lower(),
        "My start; ALLC with one ALLD\n\n" + CLEAN,
        "3 3\n" + CLEAN,
        "# a comment\n," + CLEAN.replace("\n", "\n,"),
        "sep=;\n" + CLEAN.replace(",", ";"),
        '"[1,0,1,1]",alld,TFT\n[0, 0, 1, 1],#16,Pavlov\nGrim,1011,="0000"',
        "Non-Tempted Pavlov ALLD tft\n0011 ALLC WSLS\n#9 [1,0,1,1] 0000",
        pd.DataFrame([line.split(",") for line in CLEAN.split()]).to_csv(),
        pd.DataFrame([line.split(",") for line in CLEAN.split()]).to_csv(index=False),
    ],
    ids=lambda content: ascii(content[:18]),
)
def test_text_reads_the_same_however_it_was_saved(content):
    assert read(content) == CODES


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (CLEAN.replace("DDCC", "11"), r"Line 2, column 1: .*ambiguous: a spreadsheet"),
        (CLEAN.replace("CCCC", ""), "Line 2, column 2 is empty"),
        (CLEAN.replace("CCCC,", ""), "Line 2 has 2 cells"),
        (CLEAN + "ALLD,ALLD,ALLD", "square"),
        ("\n", "empty"),
        (b"\x89PNG\0\0\0\x01\xff" * 3, "a PNG image. Give .*CSV.*npz"),
        (b"\x07\0\0\0\x01\xff" * 3, "not a text file"),
        ("CDXX,DDXX,CDXX\n" + CLEAN[15:], "Line 1, column 1: Unknown strategy"),
        (b"PK\x03\x04 cut short", "truncated"),
    ],
)
def test_bad_files_name_the_place_and_the_cause(content, message):
    with pytest.raises(bms.InputError, match=message):
        read(content)


def test_written_lattices_read_back():
    bms.write_lattice("a.npz", CODES, np.eye(3))
    bms.write_lattice("a.csv", CODES)
    assert [grid.tolist() for grid in bms.read_lattice("a.npz")] == [CODES, np.eye(3).tolist()]
    assert Path("a.csv").read_text() == CLEAN


def test_one_of_a_results_lattices_must_be_picked():
    np.savez("runs.npz", strategies=[np.zeros((3, 3), int), CODES])
    assert bms.read_lattice("runs.npz", run=1)[0].tolist() == CODES
    with pytest.raises(bms.InputError, match="2 runs"):
        bms.read_lattice("runs.npz")


LONE_DEFECTOR = np.array([[1, 1, 1], [1, 0, 1], [1, 1, 1]])


@pytest.mark.parametrize(
    "text", ["C,C,C\nC,D,C\nC,C,C", "3 3\nCCC\nCDC\nCCC\n", "Start\nc c c\nc d c\nc c c"]
)
def test_letters_are_allc_and_alld_playing_their_own_action(text):
    assert read(text) == (15 * LONE_DEFECTOR).tolist()
    assert (bms.read_lattice("grid.csv")[1] == LONE_DEFECTOR).all()


def test_rs_row_and_column_names():
    rows = ['"","V1","V2","V3"', *(f'"{n}",{row}' for n, row in enumerate(CLEAN.split(), 1))]
    assert read("\n".join(rows)) == CODES


@pytest.mark.parametrize(
    "write",
    [
        lambda: np.savetxt("grid.csv", LONE_DEFECTOR),
        lambda: pd.DataFrame(LONE_DEFECTOR).to_csv("grid.csv"),
        lambda: Path("grid.csv").write_text("111\n101\n111\n"),
    ],
)
def test_zeros_and_ones_need_a_legend(write, bms_command):
    write()
    assert "--legend 0=D,1=C" in bms_command("run --initial grid.csv")[2]
    assert bms_command("run --initial grid.csv --legend 0=D,1=C --steps 0 --out out")[0] == 0
    assert (bms.load("out").strategies == 15 * LONE_DEFECTOR).all()
    assert (bms.read_lattice("grid.csv", legend={0: "C", 1: "D"})[1] != LONE_DEFECTOR).all()


def test_truth_values_are_allc_and_numbers_stay_codes():
    def start(initial):
        return bms.simulate(bms.Config(size=3), 0, initial=initial).strategies[0].tolist()

    assert start((LONE_DEFECTOR == 1, None)) == (15 * LONE_DEFECTOR).tolist()
    np.save("grid.npy", LONE_DEFECTOR)
    for initial in ((LONE_DEFECTOR, None), "grid.npy"):
        with pytest.warns(bms.BMSWarning, match="not ALLC"):
            assert start(initial) == LONE_DEFECTOR.tolist()
    assert start(bms.read_lattice("grid.npy", legend="0=D,1=C")) == (15 * LONE_DEFECTOR).tolist()


def test_a_sweep_takes_a_start_and_resumes_only_with_it(bms_command):
    command = "batch --noise 0,0.1 --steps 2 --seed 1 --out out"
    Path("grid.csv").write_text(CLEAN)
    assert bms_command(f"{command} --runs 1 --initial grid.csv")[0] == 0
    assert bms_command(f"{command} --runs 2 --initial grid.csv")[0] == 0
    expected = bms.simulate(bms.Config(size=3), 2, 2, 1, initial="grid.csv").frequencies
    assert bms.load("out").read(noise=0).drop(columns="noise").equals(expected)
    assert "initial is given there and drawn here" in bms_command(f"{command} --size 3")[2]
    Path("grid.csv").write_text(CLEAN.replace("CCCC", "TFT"))
    assert "initial is another" in bms_command(f"{command} --initial grid.csv")[2]
