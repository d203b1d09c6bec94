"""The documentation's examples run, its commands parse and its links lead somewhere."""

import os
import re
import shlex
from pathlib import Path

import jupytext
import pytest
import typer
from nbclient import NotebookClient

import bms_mesa as bms
from bms_mesa.cli.flags import with_truth_values
from bms_mesa.cli.program import program
from bms_mesa.sweeps.experiment_file import read_experiment_file
from tests.support import ROOT

PAGES = {
    path: path.read_text(encoding="utf-8")
    for path in sorted([*ROOT.glob("*.md"), *ROOT.glob("docs/**/*.md")])
}
TUTORIAL = ROOT / "docs" / "tutorial.md"


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", PAGES[page], re.M | re.S)


def examples(page):
    """Each block of Python, with the block of text right after it, if any."""
    return re.findall(r"^```python\n(.*?)^```\n(?:\n```text\n(.*?)^```)?", PAGES[page], re.M | re.S)


def commands(page):
    lines = "".join(blocks(page, "sh")).splitlines()
    return [shlex.split(line, comments=True)[1:] for line in lines if line.startswith("bms ")]


def pages_with(content):
    return pytest.mark.parametrize(
        "page", list(filter(content, PAGES)), ids=lambda path: str(path.relative_to(ROOT))
    )


def test_the_tutorials_notebook_is_its_page_and_runs():
    page, notebook = (jupytext.read(TUTORIAL.with_suffix(suffix)) for suffix in (".md", ".ipynb"))
    assert [cell.source for cell in notebook.cells] == [cell.source for cell in page.cells]
    environment = {name: value for name, value in os.environ.items() if name != "MPLBACKEND"}
    NotebookClient(notebook, kernel_name="python3").execute(env=environment)
    shown = [out.get("data", {}) for cell in notebook.cells for out in cell.get("outputs", ())]
    assert any(data.get("text/html", "").startswith("<p>Result") for data in shown)
    outputs = (out for cell in notebook.cells for out in cell.get("outputs", ()))
    printed = "".join(out["text"] for out in outputs if out.get("name") == "stdout")
    assert printed.split() == "".join(text for _, text in examples(TUTORIAL)).split()
    assert sum("image/png" in data for data in shown) >= 3


@pages_with(lambda page: page != TUTORIAL and blocks(page, "python"))
def test_python_examples_print_what_the_page_shows(page, capsys):
    names = {}
    for code, shown in examples(page):
        exec(code, names)
        assert capsys.readouterr().out.split() == shown.split()
    assert names["bms"] is bms


@pages_with(commands)
def test_commands_have_only_flags_that_exist(page):
    group = typer.main.get_command(program)
    for name, *arguments in commands(page):
        assert not group.commands[name].make_context(name, with_truth_values(arguments)).args


def test_the_readmes_commands_run(bms_command):
    """The paper and the app take longer, and have their own tests."""
    for command in commands(ROOT / "README.md")[:2]:
        assert bms_command(shlex.join(command))[0] == 0
    assert bms.load("results/pd").frequencies.shape == (100 * 1001, 20)
    assert len(bms.load("results/noise").settings) == 6


def test_the_toml_example_is_a_sweep():
    Path("example.toml").write_text(blocks(ROOT / "docs" / "sweeps.md", "toml")[0])
    assert (
        len(bms.sweep(out="out", steps=1, **read_experiment_file(Path("example.toml"))).settings)
        == 12
    )


@pages_with(lambda page: "](" in PAGES[page])
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\((?!https:)([^)#]*)#?([^)]*)\)", PAGES[page]):
        path = (page.parent / target).resolve() if target else page
        assert path.exists()
        if anchor:
            assert re.search(f"^#+ {anchor.replace('-', '[ -]')}$", PAGES[path], re.M | re.I)


def test_the_citation_has_the_version():
    assert f"version: {bms.__version__}\n" in (ROOT / "CITATION.cff").read_text(encoding="utf-8")
