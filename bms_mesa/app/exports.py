"""What leaves the page: files, and the code that repeats the run."""

import shlex

from bms_mesa.app.frames import Frame
from bms_mesa.app.session import Session
from bms_mesa.games.payoffs import Game
from bms_mesa.plots.images import png
from bms_mesa.storage.lattice_files import lattice_archive, state_archive
from bms_mesa.storage.tables import write_csv
from bms_mesa.user_code.functions import function_in
from bms_mesa.user_code.own_code import own_code

START = "start.npz"


def frequencies_csv(session: Session) -> bytes:
    with session.lock:
        table = session.history.table()
    return str(write_csv(table)).encode()


def picture_png(session: Session, coloring: str) -> bytes:
    with session.lock:
        return png(Frame(session.model, coloring).image(1000))


def lattice_npz(session: Session) -> bytes:
    with session.lock:
        return state_archive(session.model.state(), session.model.config)


def start_npz(session: Session) -> bytes:
    return lattice_archive(*session.initial) if session.initial else b""


def _plan(session: Session) -> dict[str, int]:
    plan = {"steps": session.history.step, "runs": 1, "seed": session.model.run_seed}
    return plan | ({"every": session.history.every} if session.history.every > 1 else {})


def command(session: Session) -> str:
    words = ["bms", "run"]
    for name, value in (session.first_config.changes() | _plan(session)).items():
        flag = (
            "payoffs"
            if name == "game" and isinstance(session.first_config.game, Game)
            else name.replace("_", "-")
        )
        if name in own_code(session.first_config).defaults:
            flag, value = "set", f"{name}={value}"
        elif function := function_in(value):
            value = function.reference
        words += [f"--{flag}"] if value is True else [f"--{flag}", str(value)]
    return shlex.join(words + (["--initial", START] if session.initial else []))


def python(session: Session) -> str:
    arguments = [f"{name}={value}" for name, value in _plan(session).items()]
    arguments += [f"initial={START!r}"] if session.initial else []
    config = repr(session.first_config)
    for option, function in own_code(session.first_config).functions.items():
        config = config.replace(f"{option}={function.name!r}", f"{option}={function.reference!r}")
    return (
        f"import bms_mesa as bms\nconfig = bms.{config}\n"
        f"result = bms.simulate(config, {', '.join(arguments)})"
    )
