import ast

from tests.support import ROOT, python

LAYERS = """version errors arrays intervals splitmix reading machine games populations rules fast
model plots storage ensembles sweeps analysis theory fixation paper app cli""".split()  # noqa: SIM905


def test_imports_point_one_way():
    for path in (ROOT / "bms_mesa").glob("*/**/*.py"):
        own = LAYERS.index(path.relative_to(ROOT).parts[1])
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.ImportFrom) and node.module.startswith("bms_mesa"):
                for alias in node.names:
                    layer = f"{node.module}.{alias.name}".split(".")[1]
                    assert LAYERS.index(layer) <= own, f"{path} imports {layer}"


def test_importing_and_asking_for_help_load_nothing_heavy():
    script = """
import contextlib, sys, bms_mesa.cli
for arguments in (["--help"], ["batch", "--help"]):
    with contextlib.suppress(SystemExit):
        bms_mesa.cli.main(arguments)
print({"mesa", "numba", "numpy", "matplotlib", "solara", "dask", "distributed"} & set(sys.modules))
"""
    assert python("-c", script).endswith("set()\n")
