"""The fast engine behind Mesa's interface."""

from functools import partial
from typing import Any

from bms_mesa.arrays import Floats
from bms_mesa.fast import engine
from bms_mesa.model.base import Keep, LatticeModel
from bms_mesa.model.costs import step_cost, stride
from bms_mesa.parallel.interrupts import interruptibly, uninterrupted
from bms_mesa.runs.randomness import run_keys
from bms_mesa.runs.state import State
from bms_mesa.user_code.own_code import own_code


class FastBMSModel(LatticeModel):
    """The same model as `BMSModel`, bit for bit, compiled and without agents or a grid.

    Args:
        config: The options that no keyword gives.
        run_seed: The `seed` of `simulate`. Mesa's `rng`, `seed` or `scenario` may stand in for it.
        run: Which run of that ensemble this is.
        initial: The first cells: a file, or a pair (strategies, actions) of arrays. If actions is
            None, the option `opening` gives them.
        kwargs: Options of `Config`.

    Example:
        >>> model = bms.FastBMSModel(size=20, noise=0.1, run_seed=1)
        >>> model.fast_forward(100).shape
        (100, 18)
    """

    engine = "fast"

    def _restore(self, state: State) -> None:
        self._lattice = engine.resume(
            self.config, run_keys(self.run_seed, self.run), [state], self._population
        )
        self._built_for, self._compiled = self._inputs(), False

    def _inputs(self) -> tuple[object, ...]:
        """What the engine has fixed, and a user may change between steps, such as a global."""
        return self.run_seed, self.run, own_code(self.config).digests()

    def _catch_up(self) -> None:
        if (self._built_for, self._lattice.step) != (self._inputs(), self.current_step):
            self._restore(self.state())

    def _run_starts(self) -> None:
        interruptibly(engine.as_plain(self._lattice).run_starts)

    def _own_payoffs(self) -> Floats:
        self._catch_up()
        return interruptibly(engine.as_plain(self._lattice).own_payoffs)

    def _advance(self, steps: range, keep: Keep) -> None:
        self._catch_up()
        if not self._compiled:  # which Ctrl-C may interrupt, since no step is taken
            self._measure(range(self.current_step, self.current_step + 1))
            self._compiled = True
        at_once = stride(step_cost(self.config, self.engine))
        for start in range(0, len(steps), at_once):
            if own_code(self.config):
                self._take_own_steps(steps[start : start + at_once], keep)
            else:
                with uninterrupted():
                    keep(self._measure(steps[start : start + at_once]))
                    self.current_step = self._lattice.step

    def _take_own_steps(self, steps: range, keep: Keep) -> None:
        """A user's function may fail or be interrupted in mid-step, which is then taken back."""
        before = self.state()
        try:
            rows = interruptibly(partial(self._measure, steps))
            with uninterrupted():
                keep(rows)
                self.current_step = steps[-1]
        finally:
            if self.current_step != steps[-1]:
                self._restore(before)

    def _measure(self, steps: range) -> Floats:
        return engine.measure_steps(self._lattice, steps, len(self.config.measures))

    def state(self) -> State:
        return self._lattice.state().but(step=self.current_step).of(self.config, self._population)

    def __getstate__(self) -> dict[str, object]:
        """Keep the state, not the kernels' arrays, whose layout may change between versions."""
        return vars(self) | {"_lattice": self.state()}

    def __setstate__(self, attributes: dict[str, Any]) -> None:
        self.__dict__.update(attributes)
        self._restore(attributes["_lattice"])
