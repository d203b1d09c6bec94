"""The `bms` program. A command imports what it needs when it runs, so that help is instant."""

import gc
import logging
import os
import signal
import sys
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from bms_mesa.errors import LOG, BMSWarning, InputError


@contextmanager
def _warnings_as_lines() -> Iterator[None]:
    """Each of our own warnings once, and without a line of source."""
    with warnings.catch_warnings():
        usual, seen = warnings.showwarning, set()

        def show(message: Any, category: Any, *rest: Any, **more: Any) -> None:
            if not issubclass(category, BMSWarning):
                usual(message, category, *rest, **more)
            elif str(message) not in seen:
                seen.add(str(message))
                print(f"Warning: {message}", file=sys.stderr)

        warnings.showwarning = show
        if not sys.warnoptions:
            warnings.simplefilter("always", BMSWarning)
        yield


@contextmanager
def _reports_as_lines() -> Iterator[None]:
    """How each file was read, once."""
    seen = set()

    def is_new(record: logging.LogRecord) -> bool:
        new = record.getMessage() not in seen
        seen.add(record.getMessage())
        return new

    handler, level = logging.StreamHandler(sys.stderr), LOG.level
    handler.addFilter(is_new)
    LOG.addHandler(handler)
    LOG.setLevel(logging.INFO)
    try:
        yield
    finally:
        LOG.removeHandler(handler)
        LOG.setLevel(level)


def _run(arguments: Sequence[str]) -> None:
    from bms_mesa.cli.flags import warn_of_repeats, with_truth_values
    from bms_mesa.cli.program import program

    try:
        with _warnings_as_lines(), _reports_as_lines():
            spelled = with_truth_values(arguments)
            warn_of_repeats(program, spelled)
            program(spelled, prog_name="bms")
    except InputError as error:
        print(f"Error: {error}", file=sys.stderr)
        sys.exit(2)
    except MemoryError:
        print("Error: Out of memory. Lower size, runs or workers, or raise every.", file=sys.stderr)
        sys.exit(1)


def main(arguments: Sequence[str] | None = None) -> None:
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):  # a console that lacks × or ε must not end the run
            stream.reconfigure(errors="replace")
    # A batch system's time limit then cleans up just as Ctrl-C does.
    previous = signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        _run(sys.argv[1:] if arguments is None else arguments)
    except (KeyboardInterrupt, SystemExit) as end:
        if getattr(end, "code", 130) != 130:  # Typer turns Ctrl-C into this exit code
            raise
        print("Interrupted.", file=sys.stderr, flush=True)
        sys.stdout.flush()
        os._exit(130)  # a normal exit would wait for a thread that is still compiling
    finally:
        signal.signal(signal.SIGTERM, previous)


def console() -> None:
    """`main`, in a process of its own.

    Importing and compiling make millions of objects that stay, and Python's collector would go
    through them again and again, and once more at the exit.
    """
    gc.set_threshold(200_000)
    try:
        main()
    finally:
        gc.freeze()
