"""Progress on standard error: a bar on a terminal, and now and then a line in a log."""

import sys
import threading
import time
from typing import Any, Self

_SECONDS_BETWEEN_LINES = 10


def duration(seconds: float) -> str:
    """A time as an estimate gives it."""
    for limit, unit, length in ((100, "s", 1), (6000, "min", 60), (172_800, "h", 3600)):
        if seconds < limit:
            return f"{max(1, round(seconds / length))} {unit}"
    return f"{seconds / 86_400:,.0f} days"


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


class Meter:
    """Counts work toward `total`, from any thread."""

    def __init__(self, title: str, total: float, show: bool) -> None:
        self._title, self._total, self._show = title, total, show
        self._done = 0.0
        self._lock = threading.Lock()
        self._bar: Any = None
        self._start = self._last_line = 0.0

    def __enter__(self) -> Self:
        if self._show:
            from rich.console import Console
            from rich.progress import Progress, TextColumn

            console = Console(stderr=True)
            if sys.stderr.isatty() or console.is_jupyter:
                columns = *Progress.get_default_columns(), TextColumn("left")
                self._bar = Progress(
                    *columns, console=console, transient=True, redirect_stdout=False
                )
                self._task = self._bar.add_task(self._title, total=self._total)
                self._bar.start()
        return self

    def __exit__(self, *error: object) -> None:
        self._show = False
        if self._bar:
            self._bar.stop()

    def skip(self, amount: float) -> None:
        """Leave out work that was done before."""
        self._total -= amount
        if self._bar:
            self._bar.update(self._task, total=self._total)

    def add(self, amount: float) -> None:
        if self._bar:
            self._bar.advance(self._task, amount)
        elif self._show:
            with self._lock:
                now = time.monotonic()
                if not self._start:  # the first piece of work may include compiling
                    self._start = self._last_line = now
                self._done += amount
                if self._done and now - self._last_line > _SECONDS_BETWEEN_LINES:
                    self._last_line, share = now, min(1, self._done / self._total)
                    left = duration((now - self._start) * (1 - share) / share)
                    self.say(f"{self._title}: {share:.0%}, about {left} left")

    def say(self, message: str) -> None:
        if self._show:
            print(message, file=sys.stderr, flush=True)
