"""The page for the browser: what it downloads, and how long a first answer takes."""

import os
import shutil
import statistics
import sys
import threading
import time
from argparse import Namespace
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stdout
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any
from urllib.parse import urlsplit

from certcrn._cli import main
from certcrn._web.server import listen

from .measure import print_table

ROUNDS = 3
STAGES = {  # each in the page that the one before it left
    "open the page and check Figure 1(B)": "figure-1b",
    "then the reduced clock": "clock-reduced",
    "then the full clock, the first SBML": "clock-full",
}


@contextmanager
def chromium() -> Iterator[Any]:
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        program = os.environ.get("CHROMIUM") or shutil.which("chromium")
        with playwright.chromium.launch(executable_path=program) as browser:
            yield browser


@contextmanager
def served(folder: str | Path) -> Iterator[str]:
    """Serve a folder on a free port of loopback, and yield its address."""
    with listen(str(folder), 0) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        try:
            yield f"http://127.0.0.1:{server.server_port}/"
        finally:
            server.shutdown()


def wait_until_done(page: Any) -> None:
    page.wait_for_selector("#answer[aria-busy=false]", state="attached", timeout=300_000)


def _cpu_seconds(browser: Any) -> Counter[int]:
    processes = browser.new_browser_cdp_session().send("SystemInfo.getProcessInfo")["processInfo"]
    return Counter({process["id"]: process["cpuTime"] for process in processes})


def _round(browser: Any, address: str, folder: str) -> Iterator[tuple[float, ...]]:
    """Yield each stage's megabytes, seconds to the verdicts and to the end, and CPU time."""
    with browser.new_context() as context:  # with an empty cache
        page, urls = context.new_page(), set()
        context.on("request", lambda request: urls.add(request.url))
        for example in STAGES.values():
            before, start = _cpu_seconds(browser), time.perf_counter()
            if page.url != address:
                page.goto(address)
            page.select_option("#example", example)
            page.wait_for_selector("#verdicts", timeout=300_000)
            verdicts = time.perf_counter() - start
            wait_until_done(page)
            seconds, cpu = time.perf_counter() - start, (_cpu_seconds(browser) - before).total()
            paths = [urlsplit(url).path[1:] for url in urls if url.startswith(address)]
            size = sum(Path(folder, path or "index.html").stat().st_size for path in paths)
            yield size / 1e6, verdicts, seconds, cpu
            urls.clear()


def web(options: Namespace) -> None:
    with TemporaryDirectory() as folder, served(folder) as address, chromium() as browser:
        with redirect_stdout(sys.stderr):
            if main(["web", "--out", folder]):
                return
        size = sum(path.stat().st_size for path in Path(folder).rglob("*") if path.is_file())
        rounds = [list(_round(browser, address, folder)) for _ in range(ROUNDS)]
        title = (
            f"The page ({size / 1e6:.1f} MB in all) in Chromium {browser.version}, on loopback, "
            f"median of {ROUNDS}"
        )
    rows = (
        [stage, *(f"{statistics.median(column):.1f}" for column in zip(*runs, strict=True))]
        for stage, runs in zip(STAGES, zip(*rounds, strict=True), strict=True)
    )
    header = ("stage", "download (MB)", "to the verdicts (s)", "to the fates (s)", "CPU (s)")
    print_table(title, header, rows)
