"""Runs what the docs show: every `console` and `python` block, page by page."""

import os
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from tools.reference_tables import FOLDER, pages

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"^```(console|python)\n(.*?)^```", re.MULTILINE | re.DOTALL)
RUNNABLE = [page for page in PAGES if BLOCK.search(page.read_text(encoding="utf-8"))]


def output_of(command, zbms):
    if command.startswith("zbms ") and not re.search(r" (\||>|<) [a-z]|\*\.", command):
        return zbms(*shlex.split(command)[1:]).output
    if os.name == "nt":
        pytest.skip("the page shows a POSIX shell")
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    done = subprocess.run(
        command, shell=True, capture_output=True, encoding="utf-8", env={**os.environ, "PATH": path}
    )
    return done.stdout + done.stderr


def assert_shown(command, shown, real):
    """Each line shown is in the real output; `...` stands for anything, and spacing is free."""
    lines = [" ".join(line.split()) for line in real.splitlines()]
    assert not any(line.startswith(("Usage:", "Traceback")) for line in lines), (command, real)
    assert shown or not any(line.startswith("error:") for line in lines), (command, real)
    for line in shown:
        pattern = ".*".join(re.escape(" ".join(part.split())) for part in line.split("..."))
        pattern = re.sub(r"-(\\-)+", "-+", pattern)
        assert not line.strip() or any(re.fullmatch(pattern, each) for each in lines), (
            f"$ {command}\nshown: {line}\nreal:\n{real}"
        )


@pytest.mark.parametrize("page", RUNNABLE, ids=lambda page: page.name)
def test_page_runs(page, zbms, demo, tmp_path, monkeypatch):
    shutil.copytree(ROOT / "fixtures", tmp_path / "fixtures")
    shutil.copytree(demo.folder, tmp_path / "zbms-demo")
    monkeypatch.chdir(tmp_path)
    names = {}
    for kind, text in BLOCK.findall(page.read_text(encoding="utf-8")):
        if kind == "python":
            exec(compile(text, page.name, "exec"), names)
            continue
        for part in re.split(r"^\$ ", text.replace("\\\n", ""), flags=re.MULTILINE)[1:]:
            command, *shown = part.splitlines()
            while command.count('"') % 2:
                command += "\n" + shown.pop(0)
            assert_shown(command, shown, output_of(command, zbms))


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    text = page.read_text(encoding="utf-8")
    for file, anchor in re.findall(r"\]\((?!https?:)([^)#]*)(?:#([^)]*))?\)", text):
        target = page.parent / file if file else page
        assert target.exists(), file
        if anchor:
            titles = re.findall(r"^#+ (.*)", target.read_text(encoding="utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", t.lower()).replace(" ", "-") for t in titles]


def test_reference_tables_are_current():
    written = {path.name: path.read_text(encoding="utf-8") for path in FOLDER.glob("*.md")}
    assert written == pages(), "run `make docs`"
