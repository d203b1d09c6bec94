"""One tab's run, and everything that its user can do to it. Nothing here knows Solara."""

import threading
import time
from contextlib import suppress
from typing import Any

import numpy as np
from numpy.typing import NDArray

from bms_mesa.app.history import History
from bms_mesa.app.opening import first_preset
from bms_mesa.app.presets import FIRST, PRESETS
from bms_mesa.app.settings import check_size, config_of, edited
from bms_mesa.configuration.config import Config, Options
from bms_mesa.ensembles.job import read_engine
from bms_mesa.errors import InputError
from bms_mesa.games.payoffs import PAYOFFS
from bms_mesa.model.agents_model import BMSModel
from bms_mesa.model.base import LatticeModel, layout_of
from bms_mesa.model.costs import step_cost
from bms_mesa.model.fast_model import FastBMSModel
from bms_mesa.runs.randomness import mutants, read_seed
from bms_mesa.runs.state import Initial
from bms_mesa.starts.files import Checked, lattice_in, read_initial, sized_for
from bms_mesa.user_code.own_code import own_code

ON_RESET = ("size", "nodes", "degree", "rewiring", "mix")  # and the seed
_MODELS: dict[str, type[LatticeModel]] = {"fast": FastBMSModel, "agents": BMSModel}
_FRAME_SECONDS = 0.06


class Session:
    """`fields` and `seed` are what the page says; the model has them in full after a reset.

    `fields` also keeps the options that the present population and game do not use.
    """

    def __init__(self) -> None:
        self.lock = threading.RLock()  # downloads are prepared in another thread
        self.engine, self.seed = "fast", 1
        self.use_preset(first_preset())

    @property
    def wanted(self) -> Config:
        return config_of(self.fields)

    def use_preset(self, name: str) -> None:
        check_size(PRESETS[name].config, self.engine)
        self.preset, self.fields = name, PRESETS[name].config.options()
        self._upload: tuple[str, Initial | None] | None = None
        self.reset()

    def start_from(self, content: bytes, name: str, legend: str | None) -> None:
        """A lattice file, which Reset keeps for as long as it fits."""
        start = Checked(*lattice_in(content, name, self.wanted, legend))
        config = config_of(fields := self.fields | sized_for(self.wanted, start))
        check_size(config, self.engine)
        self._upload, self.fields = (name, read_initial(start, config)), fields
        self.reset()

    def _start(self, config: Config) -> tuple[str, Initial | None]:
        """Where the first cells come from, and those cells; None if they are drawn."""
        if self._upload:
            with suppress(InputError):
                return self._upload[0], read_initial(self._upload[1], config)
        return self.preset, PRESETS[self.preset].initial(config)

    def reset(self) -> None:
        config = self.wanted
        with self.lock:
            origin, initial = self._start(config)
            self.model = _MODELS[self.engine](config, run_seed=self.seed, initial=initial)
            self.first_config, self.origin, self.initial = config, origin, initial
            self.history = History(config.measures, self.model.measures)
            self.departure = ""  # why the command no longer gives this run

    def occurring(self) -> list[int]:
        """The codes of the strategies that the run has had, or that its mix can bring."""
        config = self.model.config
        return sorted(
            {*self.history.seen(len(config.strategies)).tolist(), *mutants(config).tolist()}
        )

    def value(self, name: str) -> Any:
        """What the field of this name should say."""
        if name in PAYOFFS:
            return self.wanted.payoffs.texts()[name]
        return (
            own_code(self.fields).values | self.fields | {"seed": self.seed, "engine": self.engine}
        )[name]

    def awaits_reset(self, name: str) -> bool:
        if name == "seed":
            return self.seed != self.model.run_seed
        return name in ON_RESET and getattr(self.wanted, name) != getattr(self.model.config, name)

    def change(self, name: str, value: object) -> None:
        """Set an option, a payoff, the seed or the engine. A bad value changes nothing."""
        if name == "seed":
            self.seed = read_seed(value)
        elif name == "engine":
            for config in (self.wanted, self.model.config):
                check_size(config, engine := read_engine(value))
            self.engine = engine
        else:
            fields = edited(self.fields, name, value)
            check_size(config_of(fields), self.engine)
            before, self.fields = self.fields, fields
            try:
                return self._follow_fields()
            except InputError:  # such as a selection too strong for this network's hubs
                self.fields = before
                raise
        self._follow_fields()

    def _following(self) -> Config | None:
        """The fields as far as the present run can take them, or None if it must start again."""
        wanted, old = self.wanted, self.model.config
        if (wanted.network, layout_of(wanted)) == (old.network, layout_of(old)):
            with suppress(InputError):
                return wanted.replace(**{name: getattr(old, name) for name in ON_RESET})
        return None

    def _follow_fields(self) -> None:
        old, config = self.model, self._following()
        if config is None:
            return self.reset()
        if (config, self.engine) == (old.config, old.engine):
            return
        other_rules = config != old.config
        with self.lock:
            if self.engine == old.engine:
                old.config = config
            else:
                self.model = _MODELS[self.engine](config, run_seed=old.run_seed)
                self.model.restore(old.state())
            if old.current_step == 0:
                self.first_config = config
                self.history.amend(self.model.measures)
            elif other_rules:
                self._depart("The rules were changed")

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

    def paint(self, cells: NDArray[np.integer], code: int) -> None:
        with self.lock:
            state = self.model.state()
            if (state.strategies.flat[cells] != code).any():
                state.strategies.flat[cells] = code
                self._depart("The cells were painted")
                self.model.restore(state)
                self.history.amend(self.model.measures)


def _compile(*settings: Options) -> None:
    for options in settings:
        model = FastBMSModel(run_seed=0, **options)
        model.step()
        model.state()


def compile_engine() -> None:
    """The first page's kernels now, and the others meanwhile, so that few choices must wait."""
    Session().advance(1)
    others: list[Options] = [{}, {"imitation_tie": "random"}, {"boundary": "fixed"}]
    others += [{"timing": "asynchronous"}, {"network": "ring"}]
    if first_preset() == FIRST:  # or they would hold up the user's own setting
        threading.Thread(target=_compile, args=others, daemon=True).start()
