"""The app in a real browser, beside Mesa's stock grid drawing. Needs `chromium` on PATH."""

import statistics
import time
from pathlib import Path

import psutil
from playwright.sync_api import Page

from benchmarks import browsing
from benchmarks.browsing import CANVAS, choose, press, step_of, type_into
from benchmarks.timing import BMS, print_machine, report

_COUNT_IMAGES = """() => {
    window.images = 0;
    document.addEventListener("load", (event) => images += event.target.tagName === "IMG", true);
}"""
_TIME_PAUSE = """() => new Promise((resolve) => {
    const button = document.querySelector(".bms-play"), start = performance.now();
    new MutationObserver(() => resolve((performance.now() - start) / 1000))
        .observe(button, { subtree: true, characterData: true, childList: true });
    button.click();
})"""


def frame_rate(page: Page, seconds: float, counter: str = "") -> float:
    """Pictures that were drawn, not steps that were taken."""
    counter = counter or f"Number(document.querySelector('{CANVAS}').dataset.frames)"
    before, start = page.evaluate(counter), time.perf_counter()
    page.wait_for_timeout(1000 * seconds)
    return float((page.evaluate(counter) - before) / (time.perf_counter() - start))


def pause_seconds(page: Page) -> str:
    """From the click until the server has answered it, at top speed."""
    choose(page, "Speed", "1000 steps a frame")
    waits = []
    for _ in range(10):
        press(page, "Play")
        page.wait_for_timeout(700)
        waits.append(page.evaluate(_TIME_PAUSE))
    return f"median {statistics.median(waits):.2f} s, worst {max(waits):.2f} s"


def long_run(page: Page, server: int) -> None:
    """4,000 frames of 5 steps."""
    choose(page, "Speed", "5 steps a frame")
    press(page, "Play")
    for step in (2000, 10_000, 20_000):
        while step_of(page) < step:
            page.wait_for_timeout(500)
        rate = frame_rate(page, 5)
        tools = page.context.new_cdp_session(page)
        tools.send("HeapProfiler.collectGarbage")
        heap, held = (
            tools.send("Runtime.getHeapUsage")["usedSize"],
            psutil.Process(server).memory_info().rss,
        )
        report(
            f"at step {step:,}",
            f"{rate:.0f} fps, server {held / 1e6:.0f} MB, page {heap / 1e6:.0f} MB",
        )


def main() -> None:
    print_machine()
    with browsing.chromium() as browser, browsing.tabs(browser) as (open_tab, _):
        with browsing.serving(
            [*browsing.SOLARA_RUN, "--production", str(Path(__file__).with_name("stock_page.py"))]
        ) as server:
            page = open_tab(server.url, "img.widget-image")
            page.evaluate(_COUNT_IMAGES)
            press(page, "▶")
            page.wait_for_timeout(4000)
            stock = frame_rate(page, 12, "images")
            report("Mesa's stock grid, 100×100", f"{stock:.1f} fps")
            page.close()
        with browsing.serving([*BMS, "app", "--no-open"]) as server:
            for size in (100, 500):
                page = open_tab(server.url)
                type_into(page, "Size", str(size))
                press(page, "Reset")
                press(page, "Play")
                rate = frame_rate(page, 8)
                press(page, "Pause")
                versus = f", {rate / stock:.0f}× stock" if size == 100 else ""
                report(f"the app, {size}×{size}", f"{rate:.0f} fps{versus}")
                report("  Pause", pause_seconds(page))
                page.close()
            long_run(open_tab(server.url), server.pid)


if __name__ == "__main__":
    main()
