"""Turning off everything with which Solara calls home."""

import solara.checks
from solara.server import settings


def stay_offline() -> None:
    """Call this before the server starts, as a page's module does when it is imported."""
    settings.telemetry.mixpanel_enable = False
    # On its first start Solara loads hidden frames from its website, and no setting stops that.
    solara.checks.should_perform_jupyter_check = lambda: False
    solara.checks.should_perform_solara_check = lambda: False
