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
        (b"\x89PNG\0\0\0\x01\xff" * 3, "not a text file"),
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
