"""Drawing stored figures whatever the user's Matplotlib settings are."""

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager


def _import_matplotlib() -> None:
    """A backend named in MPLBACKEND that cannot be loaded fails the import, and we need none."""
    try:
        import matplotlib  # noqa: F401
    except ValueError:
        for name in [name for name in sys.modules if name.split(".")[0] == "matplotlib"]:
            del sys.modules[name]
        backend = os.environ.pop("MPLBACKEND", "")
        try:
            __import__("matplotlib")
        finally:
            os.environ["MPLBACKEND"] = backend


@contextmanager
def plain_settings() -> Iterator[None]:
    """Matplotlib's defaults, so that a stored figure looks the same on every machine."""
    _import_matplotlib()
    from matplotlib import style

    with style.context("default"):
        yield
