"""The help of each public name, from which the manual's reference is made."""

import doctest
import inspect
from pathlib import Path

import networkx as nx
import pytest

import bms_mesa as bms
import bms_mesa.app
from tests.support import ROOT

PUBLIC = {
    f"{module.__name__}.{name}": thing
    for module in (bms, bms.plots, bms_mesa.app)
    for name in module.__all__
    if callable(thing := getattr(module, name))
}
REFERENCE = "".join(page.read_text(encoding="utf-8") for page in ROOT.glob("docs/reference/*.md"))


@pytest.mark.filterwarnings("ignore::bms_mesa.errors.BMSWarning")  # of runs that are so short
@pytest.mark.parametrize("name", PUBLIC)
def test_help_has_the_arguments_the_result_and_an_example_that_runs(name):
    text = inspect.getdoc(PUBLIC[name])
    if inspect.isfunction(PUBLIC[name]) or name == "bms_mesa.Config":
        assert [
            p for p in inspect.signature(PUBLIC[name]).parameters if f" {p}: " not in text
        ] == []
    assert "Returns:" in text or inspect.isclass(PUBLIC[name])
    names = {"bms": bms, "nx": nx, "Path": Path, "__name__": "example"}
    example = doctest.DocTestParser().get_doctest(text, names, name, None, None)
    outcome = doctest.DocTestRunner(verbose=False).run(example)
    assert outcome.attempted and not outcome.failed
    assert f" {name}\n" in REFERENCE
