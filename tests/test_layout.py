import ast
from graphlib import TopologicalSorter

from tests.support import ROOT, python

LAYERS = """version errors arrays intervals splitmix reading writing parallel compiling cell
imitation games user_code populations configuration runs scoring starts fast model plots storage
ensembles sweeps analysis theory fixation paper app cli""".split()  # noqa: SIM905
MODULES = {
    ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__"): path
    for path in (ROOT / "bms_mesa").rglob("*.py")
}


def imported(node):
    """Our modules that this code imports when it runs, inside its functions too."""
    if isinstance(node, ast.ImportFrom) and node.module.startswith("bms_mesa"):
        for alias in node.names:
            module = f"{node.module}.{alias.name}"
            yield module if module in MODULES else node.module
    elif not (isinstance(node, ast.If) and ast.unparse(node.test) == "TYPE_CHECKING"):
        for child in ast.iter_child_nodes(node):
            yield from imported(child)


IMPORTS = {
    name: set(imported(ast.parse(path.read_text(encoding="utf-8"))))
    for name, path in MODULES.items()
    if name not in ("bms_mesa", "bms_mesa.__main__")
}


def test_imports_point_one_way():
    def layer(module):
        return LAYERS.index(module.split(".")[1])

    assert [(a, b) for a in IMPORTS for b in IMPORTS[a] if layer(b) > layer(a)] == []


def test_no_imports_go_in_a_circle():
    assert len(list(TopologicalSorter(IMPORTS).static_order())) == len(IMPORTS)


def test_importing_and_asking_for_help_load_nothing_heavy():
    script = """
import contextlib, sys, bms_mesa.cli
for arguments in (["--help"], ["batch", "--help"]):
    with contextlib.suppress(SystemExit):
        bms_mesa.cli.main(arguments)
print({"mesa", "numba", "numpy", "matplotlib", "solara", "dask", "distributed"} & set(sys.modules))
"""
    assert python("-c", script).endswith("set()\n")
