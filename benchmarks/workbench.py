"""The page of `zbms open` on an 18-hour day, in a headless Chromium: first picture, zoom, click.

Times run from the browser's request to the finished drawing. The baseline is `zbms brakes` on the
same store. `--scale` multiplies the vehicles in the store.
"""

import os
import shutil
import statistics
import subprocess
import tempfile
import time
from pathlib import Path

from measure import ZBMS, arguments, figure, run
from playwright.sync_api import Page, sync_playwright
from report import scenario

from zbms_jru import ingest, simulate

FIRST_S, ZOOM_S = 3, 0.3
_QUIET = ("--disable-background-networking", "--disable-component-update", "--disable-gpu")


def after_key(page: Page, key: str, watched: str) -> float:
    """Seconds from the key to the frame after the element with this id has changed."""
    return page.evaluate(
        """([key, id]) => new Promise((resolve) => {
            const start = performance.now(), box = document.getElementById("chart-box");
            const changes = {childList: true, attributeFilter: ["data-range"]};
            new MutationObserver((_, observer) => {
                observer.disconnect();
                requestAnimationFrame(() => setTimeout(() => resolve(performance.now() - start)));
            }).observe(document.getElementById(id), changes);
            box.dispatchEvent(new KeyboardEvent("keydown", {key}));
        }).then((ms) => ms / 1000)""",
        [key, watched],
    )


def measure(page: Page, address: str, baseline_s: float) -> None:
    start = time.perf_counter()
    page.goto(f"{address}#view=run&engine=8001", wait_until="commit")
    page.wait_for_selector("#chart[data-range]")
    first = time.perf_counter() - start
    page.wait_for_selector("#incident-list button")
    listed = time.perf_counter() - start
    page.wait_for_timeout(1000)
    zooms = [after_key(page, key, "chart") for key in "+" * 8 + "-" * 8]
    steps = [after_key(page, "ArrowRight", "record") for _ in range(10)]
    figure(
        "first picture",
        f"{first:.1f} s",
        baseline=f"{baseline_s:.1f} s, ratio {first / baseline_s:.1f}",
        target=f"under {FIRST_S} s",
        met=first < FIRST_S,
    )
    figure("with the replayed lines and the incidents", f"{listed:.1f} s")
    figure(
        "a zoom, median and slowest of 16",
        f"{statistics.median(zooms):.2f} s, {max(zooms):.2f} s",
        target=f"under {ZOOM_S} s",
        met=max(zooms) < ZOOM_S,
    )
    figure("the next record, median of 10", f"{statistics.median(steps):.2f} s")


def main() -> None:
    vehicles = max(1, round(arguments(__doc__).parse_args().scale))
    chromium = os.environ.get("ZBMS_BROWSER") or shutil.which("chromium")
    if not chromium:
        print("skipped: no chromium on PATH, and ZBMS_BROWSER names none")
        return
    with tempfile.TemporaryDirectory() as name, sync_playwright() as playwright:
        store = Path(name) / "store"
        simulate(scenario(vehicles), name)
        records = sum(result.records for result in ingest(Path(name) / "dumps", store))
        print(f"{records // vehicles:,} records of each vehicle")
        baseline = run([*ZBMS, "brakes", "--store", store, "--engine", "8001"])
        browser = playwright.chromium.launch(executable_path=chromium, args=_QUIET)
        page = browser.new_page(viewport={"width": 1366, "height": 680})
        page.set_default_timeout(120_000)
        command, start = [*ZBMS, "open", str(store), "--no-browser"], time.perf_counter()
        with subprocess.Popen(command, stdout=subprocess.PIPE, encoding="utf-8") as server:
            try:
                address = server.stdout.readline().strip()
                figure("the address is printed after", f"{time.perf_counter() - start:.1f} s")
                measure(page, address, baseline.seconds)
            finally:
                server.terminate()


if __name__ == "__main__":
    main()
