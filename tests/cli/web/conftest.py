import os
import shutil
import subprocess
import sys
from contextlib import contextmanager

import pytest

_NAMES = ("chromium", "chromium-browser", "google-chrome", "chrome")
_QUIET = ("--disable-background-networking", "--disable-component-update", "--disable-gpu")


@contextmanager
def opened(*words, env=None):
    """`zbms open` in a process of its own. Gives the process and the address that it printed."""
    command = [sys.executable, "-m", "zbms_cli", "open", *map(str, words), "--no-browser"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, encoding="utf-8", env=env) as process:
        try:
            yield process, process.stdout.readline().strip()
        finally:
            process.terminate()


@pytest.fixture(scope="session")
def browser():
    path = os.environ.get("ZBMS_BROWSER") or next(filter(None, map(shutil.which, _NAMES)), None)
    if not path:
        pytest.skip("no Chromium on PATH, and ZBMS_BROWSER names none")
    playwright = pytest.importorskip("playwright.sync_api", reason="Playwright is not installed")
    with playwright.sync_playwright() as driver:
        started = driver.chromium.launch(executable_path=path, args=_QUIET)
        yield started
        started.close()


@pytest.fixture
def page(browser):
    """A laptop's window. A script error, policy breach or foreign request fails the test."""
    context = browser.new_context(viewport={"width": 1366, "height": 680})
    context.set_default_timeout(90_000)
    page, faults = context.new_page(), []
    page.on("pageerror", lambda error: faults.append(str(error)))
    page.on("console", lambda line: _breaks_policy(line) and faults.append(line.text))
    local = ("http://127.0.0.1:", "blob:", "data:")
    page.on("request", lambda sent: sent.url.startswith(local) or faults.append(sent.url))
    yield page
    context.close()
    assert faults == []


def _breaks_policy(line):
    """Each release of the charting library has another id for its map styles: see index.html."""
    of_maps = "inline style" in line.text and line.location["url"].endswith("plotly.js")
    return "Content Security Policy" in line.text and not of_maps
