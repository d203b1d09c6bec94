"""Mesa's own step counters, kept true when a step is interrupted or fails."""

from collections.abc import Callable

import mesa


class Resumable(mesa.Model):
    """Mesa counts a step before it is taken, and 3.5 schedules the next only after a success."""

    current_step: int

    def _wrapped_step(self, *args: object, **kwargs: object) -> None:
        self._or_rewind(super()._wrapped_step, *args, **kwargs)

    def _advance_time(self, until: float) -> None:
        self._or_rewind(super()._advance_time, until)

    def _or_rewind(self, advance: Callable[..., None], *args: object, **kwargs: object) -> None:
        start = self.current_step
        clocks = {name: getattr(self, name) for name in ("steps", "time") if hasattr(self, name)}
        try:
            advance(*args, **kwargs)
        except BaseException:
            for name, before in clocks.items():
                setattr(self, name, before + self.current_step - start)
            events = getattr(self, "_default_schedule", None)
            if events is not None and events._current_event is not None:
                events._current_event.cancel()
                events._schedule_next(self.time + 1)
            raise
