import json
import re
from pathlib import Path

import pandas as pd
import pytest

import bms_mesa as bms


def test_the_whole_paper(bms_command):
    code, output, _ = bms_command("paper --out out")
    claims = pd.read_csv("out/claims.csv", index_col="id")
    assert code == 0
    assert claims.index.tolist() == list(range(1, 27))
    assert claims.index[~claims["reproduced"]].tolist() == [3, 22, 25]
    assert "23 of 26" in output
    assert (claims["ci_low"] <= claims["value"]).all()

    page = Path("out/report.html").read_text(encoding="utf-8")
    assert page.count("✗ not reproduced") == 2 * 3
    assert len(re.findall('src="data:image/png', page)) == page.count("src=") == 9 + 3
    assert pd.read_csv("out/broader.csv")["statement"].nunique() == 5
    assert [len(list(Path("out/figures").glob(f"*.{kind}"))) for kind in ("png", "pdf")] == [12, 12]
    assert len(list(Path("out/data").glob("figure-*.csv"))) == 3 + 8 * 4

    later = pd.read_csv("out/follow-ups.csv", index_col="id")["verdict"]
    assert [verdict.split()[1] for verdict in later[[3, 22, 25]]] == ["holds", "fails", "holds"]
    assert all(verdict in page and verdict in output for verdict in later)

    panel = pd.read_csv("out/data/figure-3c.csv").query("step == 5000").set_index("strategy")
    summary = bms.simulate(bms.Config(noise=0.1), 5000, 100, seed=1, every=5000).summary()
    assert panel["ci_high"].tolist() == pytest.approx(summary["ci_high"].tolist())


def test_a_preview_gives_no_verdicts_and_resumes(bms_command, computed):
    assert "preview" in bms_command("paper --quick --figure 3 --out out")[1]
    assert pd.read_csv("out/claims.csv")["reproduced"].isna().tolist() == [True] * 5
    page = Path("out/report.html").read_text(encoding="utf-8")
    assert "This is a preview" in page
    assert "reproduced" not in page

    computed.clear()
    assert bms_command("paper --quick --figure 8 --out out")[0] == 0
    assert {config.game for config, _ in computed} == {"hero"}
    assert json.loads(Path("out/manifest.json").read_text())["figures"] == ["3", "8"]
    code, _, error = bms_command("paper --quick --figure 3 --majority-tie literal --out out")
    assert (code, "majority_tie is defecting there and literal here" in error) == (2, True)


def test_a_reading_reaches_the_runs_and_the_report(bms_command, computed):
    bms_command("paper --quick --figure 2 --majority-tie literal --out out")
    assert {config.majority_tie for config, _ in computed} == {"literal"}
    assert "not the default reading" in Path("out/report.html").read_text(encoding="utf-8")


def test_the_tournament_alone_runs_no_lattice(bms_command, no_computing):
    assert bms_command("paper --figure 1 --out out")[0] == 0
    assert "52 of the 80" in Path("out/report.html").read_text(encoding="utf-8")


def test_overwrite_keeps_the_users_files_in_folders_of_the_same_names(bms_command):
    mine = [Path("out", name, "mine.txt") for name in ("data", "figures", "runs")]
    for path in mine:
        path.parent.mkdir(parents=True)
        path.write_text("mine")
    assert bms_command("paper --quick --figure 3 --out out --overwrite")[0] == 0
    assert bms_command("tournament --out out --overwrite")[0] == 0
    assert sorted(Path("out").glob("*/*")) == mine
