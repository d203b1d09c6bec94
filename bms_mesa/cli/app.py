"""`bms app`: the model in a browser."""

from typing import Annotated

import typer

from bms_mesa.cli import flags
from bms_mesa.cli.flags import Flag, flag
from bms_mesa.reading.values import whole


@flags.model_flags()
def app(
    port: Annotated[str, flag("port", "N", "Port on 127.0.0.1.")] = "8765",
    browser: Annotated[bool, typer.Option("--open/--no-open", help="Open the page.")] = True,
    **options: Flag,
) -> None:
    """Watch the model in a browser, steer it and paint on it. Options give its first setting."""
    number = whole("port", port, 1, 65535)
    config = flags.config_from(options) if flags.given(options) else None

    from bms_mesa.app.server import serve

    serve(number, browser, config)
