"""Starting the app and driving it in Chromium, for its benchmark and its tests."""

import os
import shutil
import socket
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple

from playwright.sync_api import Browser, Page, expect, sync_playwright

# Without watchdog, Solara does not watch the source for edits. Its watcher's thread races with
# the server's start, and now and then prints a traceback.
_SOLARA = "import sys; sys.modules['watchdog'] = None; from solara.__main__ import main; main()"
SOLARA_RUN = [sys.executable, "-c", _SOLARA, "run", "--no-open", "--no-check-version"]
SOLARA_RUN += ["--host", "127.0.0.1"]
_QUIET = "gpu quic background-networking component-update sync"
CANVAS = ".bms-lattice canvas"


class Server(NamedTuple):
    url: str
    pid: int


def chromium_path() -> str | None:
    return next(
        filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None
    )


@contextmanager
def chromium() -> Iterator[Browser]:
    flags = ["--no-first-run", *(f"--disable-{name}" for name in _QUIET.split())]
    expect.set_options(timeout=30_000)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium_path() or "chromium", args=flags)


@contextmanager
def serving(command: list[str]) -> Iterator[Server]:
    """Run a server on a free port, as on a user's first start: Solara calls home only then."""
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    with tempfile.TemporaryDirectory() as home, tempfile.TemporaryFile("w+") as log:
        environment = {k: v for k, v in os.environ.items() if k != "PYTEST_CURRENT_TEST"}
        environment["SOLARA_HOME"] = home
        process = subprocess.Popen(
            [*command, "--port", str(port)], env=environment, stdout=log, stderr=log, cwd=home
        )
        try:
            while process.poll() is None and not _listening(port):
                time.sleep(0.1)
            yield Server(f"http://127.0.0.1:{port}", process.pid)
        finally:
            process.kill()
            process.wait()
            log.seek(0)
            if "Traceback" in (output := log.read()):
                raise RuntimeError(f"The server failed:\n{output}")


def _listening(port: int) -> bool:
    with socket.socket() as client:
        return client.connect_ex(("127.0.0.1", port)) == 0


@contextmanager
def tabs(browser: Browser) -> Iterator[tuple[Callable[..., Page], list[str]]]:
    """A function that opens a tab, and the list of blocked requests and script errors."""
    problems: list[str] = []

    def block(route: Any) -> None:
        problems.append(f"request to {route.request.url}")
        route.abort()

    def open_tab(url: str, ready: str = f"{CANVAS}[data-frames]") -> Page:
        page = context.new_page()
        page.on("pageerror", lambda error: problems.append(str(error)))
        page.route(lambda address: not address.startswith(url), block)
        page.goto(url, timeout=180_000)
        page.wait_for_selector(ready, timeout=120_000)
        return page

    with browser.new_context(viewport={"width": 1366, "height": 800}) as context:
        yield open_tab, problems


def press(page: Page, button: str) -> None:
    page.get_by_role("button", name=button, exact=True).click()


def choose(page: Page, label: str, option: str) -> None:
    page.locator(".v-select").filter(has=page.get_by_label(label, exact=True)).click()
    page.get_by_role("option", name=option, exact=True).click()


def type_into(page: Page, label: str, text: str) -> None:
    page.get_by_label(label, exact=True).fill(text)
    page.keyboard.press("Enter")


def step_of(page: Page) -> int:
    return int(page.inner_text(".bms-step").split()[1].replace(",", ""))
