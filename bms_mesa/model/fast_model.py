"""The fast engine behind Mesa's interface."""

from typing import Any

from bms_mesa.arrays import Floats
from bms_mesa.errors import InputError
from bms_mesa.fast import engine
from bms_mesa.model.base import Keep, LatticeModel
from bms_mesa.model.costs import step_cost, stride
from bms_mesa.parallel.interrupts import uninterrupted
from bms_mesa.runs.randomness import run_keys
from bms_mesa.runs.state import State


class FastBMSModel(LatticeModel):
    """The same model as `BMSModel`, bit for bit, without agent objects."""

    engine = "fast"

    def _restore(self, state: State) -> None:
        self._lattice = engine.resume(
            self.config, run_keys(self.run_seed, self.run), [state], self._population
        )
        self._built_for, self._compiled = self._inputs(), False

    def _inputs(self) -> tuple[int, int, str | None]:
        """What the engine has fixed, and a user may change between steps: a rule's globals too."""
        rule = self.config.rule
        return self.run_seed, self.run, rule.present_digest() if rule else None

    def _advance(self, steps: range, keep: Keep) -> None:
        if (self._built_for, self._lattice.step) != (self._inputs(), self.current_step):
            self._restore(self.state())
        if not self._compiled:  # which Ctrl-C may interrupt, since no step is taken
            self._measure(range(self.current_step, self.current_step + 1))
            self._compiled = True
        at_once = stride(step_cost(self.config, self.engine))
        for start in range(0, len(steps), at_once):
            with uninterrupted():
                keep(self._measure(steps[start : start + at_once]))
                self.current_step = self._lattice.step

    def _measure(self, steps: range) -> Floats:
        before = self.state() if self.config.rule else None  # which may fail in mid-step
        try:
            return engine.measure_steps(self._lattice, steps, len(self.config.measures))
        except InputError:
            if before:
                self._restore(before)
            raise

    def state(self) -> State:
        return self._lattice.state().but(step=self.current_step).of(self.config, self._population)

    def __getstate__(self) -> dict[str, Any]:
        """Keep the state, not the kernels' arrays, whose layout may change between versions."""
        return vars(self) | {"_lattice": self.state()}

    def __setstate__(self, attributes: dict[str, Any]) -> None:
        self.__dict__.update(attributes)
        self._restore(attributes["_lattice"])
