"""Serving the page on this machine only."""

import os
import socket
import sys
import warnings
import webbrowser

from bms_mesa.configuration.config import Config
from bms_mesa.errors import InputError

HOST = "127.0.0.1"


def serve(port: int, open_browser: bool, config: Config | None = None) -> None:
    """Run until Ctrl-C."""
    try:
        listener = socket.create_server((HOST, port))
    except OSError as error:
        cause = os.strerror(error.errno) if error.errno else error
        raise InputError(f"Cannot use port {port}: {cause}. Choose another with --port.") from None
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)  # else each frame waits 40 ms
    warnings.filterwarnings("ignore", "Cookies with samesite")  # concerns pages in other sites
    os.environ["SOLARA_APP"] = "bms_mesa.app.page"
    # A tab that vanishes without closing, as on a sleeping laptop, keeps its run for this long.
    os.environ.setdefault("SOLARA_KERNEL_CULL_TIMEOUT", "2h")
    os.environ["SOLARA_MODE"], os.environ["SOLARA_ASSETS_PROXY"] = "production", "true"
    print("Starting the app.", file=sys.stderr)
    if config:
        from bms_mesa.app.opening import open_with
        from bms_mesa.app.session import Session

        open_with(config)
        Session().advance(1)  # a mistake is named here, and not on the page

    import uvicorn
    from solara.server.starlette import app
    from starlette.middleware.gzip import GZipMiddleware

    class Server(uvicorn.Server):
        async def startup(self, sockets: list[socket.socket] | None = None) -> None:
            await super().startup(sockets)
            if self.started:
                print(f"The app is at http://{HOST}:{port}. Ctrl-C stops it.", flush=True)
                if open_browser:
                    webbrowser.open(f"http://{HOST}:{port}")

    # Within one machine, compressing the page's scripts and messages would only cost time.
    app.user_middleware = [one for one in app.user_middleware if one.cls is not GZipMiddleware]
    settings = uvicorn.Config(
        app,
        HOST,
        port,
        log_level="warning",
        ws_per_message_deflate=False,
        timeout_graceful_shutdown=1,
    )
    with listener:
        Server(settings).run([listener])
