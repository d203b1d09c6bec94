"""Run a quick subset of the tests on the declared lower bounds, and on each release of Mesa.

It uses whichever supported Pythons the machine has, and names what it had to skip.
"""

import re
import shutil
import subprocess
import sys
import tempfile
import tomllib
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

ROOT = Path(__file__).parents[1]
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
OLDEST_MESA = (3, 3, 1)
MESA_TESTS = ["tests/model/test_mesa.py", "tests/model/test_changes.py"]
MESA_TESTS += ["tests/user_code/test_agent_classes.py"]
LOWEST_TESTS = [*MESA_TESTS, "tests/cli", "tests/plots", "tests/storage/test_storage.py"]
LOWEST_TESTS += ["tests/test_promises.py", "tests/compiling/test_cache.py", "tests/theory"]
LOWEST_TESTS += ["tests/semantics", "tests/populations"]
LOWEST_TESTS += ["tests/storage/test_failures.py::test_a_file_system_without_locks"]
LOWEST_TESTS += [
    "tests/sweeps/test_cluster.py::test_a_lost_scheduler_ends_the_sweep_with_a_message"
]
LOWEST_TESTS += [
    "--deselect",
    "tests/test_promises.py::test_the_public_names_and_flags_are_the_listed_ones",
]
Outcome = tuple[str, str]  # what was tried, and "passed", "FAILED" or why it was skipped


def call(*command: object) -> subprocess.CompletedProcess[str]:
    return subprocess.run(list(map(str, command)), cwd=ROOT, capture_output=True, text=True)


def pythons() -> dict[str, str]:
    """A working interpreter for each supported version that the machine has, oldest first."""
    found = {}
    for version in re.findall(r"Python :: (3\.\d+)", " ".join(PROJECT["classifiers"])):
        name = f"python{version}"
        candidates = [shutil.which(name), *Path.home().glob(f".pyenv/versions/*/bin/{name}")]
        working = (
            str(p) for p in candidates if p and not call(p, "-c", "import ensurepip").returncode
        )
        if python := next(working, None):
            found[version] = python
        else:
            print(f"Python {version}: skipped, since this machine does not have it")
    return found


def environment(python: str, folder: Path) -> Path:
    call(python, "-m", "venv", folder).check_returncode()
    return folder / "bin" / "python"


def tested(what: str, python: Path, requirements: list[str], tests: list[str]) -> Outcome:
    if not python.with_name("bms").exists():
        requirements = [*requirements, "--editable", ".", "pytest-xdist", "hypothesis"]
    done = call(python, "-m", "pip", "install", *requirements)
    if not done.returncode:
        # Old libraries use one another's deprecated names, which is not ours to mend.
        quiet = ["-W", "ignore::DeprecationWarning"] if tests is LOWEST_TESTS else []
        done = call(python, "-m", "pytest", "-q", "-x", "-p", "no:cacheprovider", *quiet, *tests)
    if done.returncode:
        print(f"--- {what}\n{done.stdout[-6000:]}{done.stderr[-2000:]}", flush=True)
    return what, "FAILED" if done.returncode else "passed"


def lower_bounds(version: str, python: str, folder: Path) -> list[Outcome]:
    declared = [*PROJECT["dependencies"], *PROJECT["optional-dependencies"]["cluster"]]
    pinned = [re.sub(r">=([^,]+).*", r"==\1", requirement) for requirement in declared]
    what = f"The lower bounds on Python {version}"
    return [tested(what, environment(python, folder / "lowest"), pinned, LOWEST_TESTS)]


def releases(python: Path, *flags: str) -> set[tuple[int, ...]]:
    listed = call(python, "-m", "pip", "index", "versions", "mesa", *flags).stdout
    numbers = (tuple(map(int, text.split("."))) for text in re.findall(r"\b3\.\d+\.\d+\b", listed))
    return {release for release in numbers if release >= OLDEST_MESA}


def mesas(available: dict[str, str], folder: Path) -> list[Outcome]:
    """Each release once, on the newest Python that can install it."""
    outcomes: list[Outcome] = []
    tried: set[tuple[int, ...]] = set()
    for version, interpreter in reversed(available.items()):
        python = environment(interpreter, folder / version)
        for release in sorted(releases(python) - tried):
            tried.add(release)
            name = ".".join(map(str, release))
            what = f"Mesa {name} on Python {version}"
            outcomes.append(tested(what, python, [f"mesa[network]=={name}"], MESA_TESTS))
    for release in sorted(releases(python, "--ignore-requires-python") - tried):
        reason = "skipped, since no Python on this machine can install it"
        outcomes.append((f"Mesa {'.'.join(map(str, release))}", reason))
    return outcomes or [("Listing Mesa's releases", "FAILED")]


def main() -> None:
    available = pythons()
    with tempfile.TemporaryDirectory() as folder, ThreadPoolExecutor(2) as pool:
        oldest = pool.submit(lower_bounds, *next(iter(available.items())), Path(folder))
        outcomes = mesas(available, Path(folder)) + oldest.result()
    print(*(f"{what}: {outcome}" for what, outcome in outcomes), sep="\n")
    sys.exit(any(outcome == "FAILED" for _, outcome in outcomes))


if __name__ == "__main__":
    main()
