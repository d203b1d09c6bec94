"""One tab's run, and everything that its user can do to it. Nothing here knows Solara."""

import threading
import time
from collections.abc import Sequence
from typing import Any

from bms_mesa.app.brush import stroke
from bms_mesa.app.history import History
from bms_mesa.app.presets import FIRST, PRESETS
from bms_mesa.ensembles.job import read_engine
from bms_mesa.errors import InputError
from bms_mesa.games.payoffs import PAYOFFS, Game
from bms_mesa.model.agents_model import BMSModel
from bms_mesa.model.base import LatticeModel
from bms_mesa.model.fast_model import FastBMSModel
from bms_mesa.model.footprint import step_cost
from bms_mesa.rules.randomness import read_seed

LARGEST = {"fast": 1000, "agents": 150}  # sizes at which a step still leaves the page responsive
ON_RESET = ("size", "mix", "seed")
_MODELS: dict[str, type[LatticeModel]] = {"fast": FastBMSModel, "agents": BMSModel}
_FRAME_SECONDS = 0.06


def _check_size(size: int, engine: str) -> None:
    if size > LARGEST[engine]:
        raise InputError(
            f"The page runs the {engine} engine up to size {LARGEST[engine]}, not {size:,}. "
            "Use bms run for larger lattices."
        )


class Session:
    """`wanted` and `seed` are what the fields say; the model has them in full after a reset."""

    def __init__(self) -> None:
        self.lock = threading.RLock()  # downloads are prepared in another thread
        self.engine, self.seed = "fast", 1
        self.use_preset(FIRST)

    def use_preset(self, name: str) -> None:
        self.preset, self.wanted = name, PRESETS[name].config
        self.reset()

    def reset(self) -> None:
        config = self.wanted
        with self.lock:
            self.first_config, self.initial = config, PRESETS[self.preset].initial(config.size)
            self.model = _MODELS[self.engine](config, run_seed=self.seed, initial=self.initial)
            self.history = History(config.measures, self.model.measures)
            self.departure = ""  # why the command no longer gives this run

    def value(self, name: str) -> Any:
        """What the field of this name should say."""
        own = {"seed": self.seed, "engine": self.engine}
        return (self.wanted.options() | self.wanted.payoffs.texts() | own)[name]

    def awaits_reset(self, name: str) -> bool:
        if name == "seed":
            return self.seed != self.model.run_seed
        return name in ON_RESET and getattr(self.wanted, name) != getattr(self.model.config, name)

    def change(self, name: str, value: Any) -> None:
        """Set an option, a payoff, the seed or the engine. A bad value changes nothing."""
        if name == "seed":
            self.seed = read_seed(value)
        elif name == "engine":
            engine = read_engine(value)
            _check_size(max(self.wanted.size, self.model.config.size), engine)
            self.engine = engine
        else:
            if name in PAYOFFS:
                name, value = "game", Game(**(self.wanted.payoffs.texts() | {name: value}))
            wanted = self.wanted.replace(**{name: value})
            _check_size(wanted.size, self.engine)
            self.wanted = wanted
        self._follow_fields()

    def _follow_fields(self) -> None:
        old = self.model
        config = self.wanted.replace(size=old.config.size, mix=old.config.mix)
        if (config, self.engine) == (old.config, old.engine):
            return
        if old.current_step == 0:
            self.first_config = config
        elif config != old.config:
            self._depart("The rules were changed")
        model = _MODELS[self.engine](config, run_seed=old.run_seed)
        model.restore(old.state())
        with self.lock:
            self.model = model
            if old.current_step == 0:
                self.history.amend(model.measures)

    def _depart(self, what: str) -> None:
        self.departure = self.departure or f"{what} at step {self.model.current_step:,}"

    def advance(self, steps: int) -> None:
        """Take at least one step, and no more than fit in a frame, so that Pause is heard."""
        deadline = time.perf_counter() + _FRAME_SECONDS
        at_once = max(1, int(_FRAME_SECONDS / 6 / step_cost(self.model.config, self.engine)))
        with self.lock:
            for done in range(0, steps, at_once):
                self.history.extend(self.model.fast_forward(min(at_once, steps - done)))
                if time.perf_counter() > deadline:
                    break

    def paint(self, path: Sequence[Sequence[int]], code: int, radius: int) -> None:
        """Give a strategy to the cells within `radius` of a path of (row, column)."""
        with self.lock:
            state = self.model.state()
            covered = stroke(self.model.config.size, path, radius)
            if (state.strategies[covered] != code).any():
                state.strategies[covered] = code
                self._depart("The lattice was painted")
                self.model.restore(state)
                self.history.amend(self.model.measures)


def compile_engine() -> None:
    """Compile each kernel now, so that no page freezes on its first use of one."""
    for options in ({}, {"imitation_tie": "random"}, {"boundary": "fixed"}):
        model = FastBMSModel(size=8, run_seed=0, **options)  # type: ignore[arg-type]
        model.step()
        model.state()
    Session().advance(1)
