"""What leaves the page: files, and the code that repeats the run."""

import shlex

from bms_mesa.app.frames import Frame
from bms_mesa.app.session import Session
from bms_mesa.configuration.config import OPTIONS
from bms_mesa.games.payoffs import Game
from bms_mesa.plots.images import png
from bms_mesa.storage.lattice_files import lattice_archive, state_archive
from bms_mesa.storage.tables import write_csv
from bms_mesa.user_code.functions import rule_in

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
        if name not in (*OPTIONS, *_plan(session)):
            flag, value = "set", f"{name}={value}"
        elif rule := rule_in(value):
            value = rule.reference
        words += [f"--{flag}"] if value is True else [f"--{flag}", str(value)]
    return shlex.join(words + (["--initial", START] if session.initial else []))


def python(session: Session) -> str:
    arguments = [f"{name}={value}" for name, value in _plan(session).items()]
    arguments += [f"initial={START!r}"] if session.initial else []
    config = repr(session.first_config)
    if rule := session.first_config.rule:
        config = config.replace(f"imitation={rule.name!r}", f"imitation={rule.reference!r}")
    return (
        f"import bms_mesa as bms\nconfig = bms.{config}\n"
        f"result = bms.simulate(config, {', '.join(arguments)})"
    )
