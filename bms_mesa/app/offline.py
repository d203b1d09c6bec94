"""Turning off everything with which Solara calls home."""

import solara.checks
from solara.server import settings


def stay_offline() -> None:
    """Turn off Solara's telemetry. Call this at the top of a page of your own.

    Returns:
        Nothing.

    Example:
        >>> from bms_mesa.app import stay_offline
        >>> stay_offline()
    """
    settings.telemetry.mixpanel_enable = False
    # On its first start Solara loads hidden frames from its website, and no setting stops that.
    solara.checks.should_perform_jupyter_check = lambda: False
    solara.checks.should_perform_solara_check = lambda: False
