"""zbms plot and zbms report."""

from pathlib import Path

import pytest

DUMP = Path(__file__).parents[1] / "data" / "synthetic_400_level2.jru"
INCIDENT = ("--around", "2026-03-14 00:09:03", "--tz", "Europe/Zurich", "--profile", "ch")


@pytest.fixture(scope="module")
def store(zbms, tmp_path_factory):
    folder = tmp_path_factory.mktemp("store")
    assert zbms("ingest", DUMP, "--store", folder).exit_code == 0
    return folder


@pytest.mark.parametrize(
    ("command", "name", "start", "inside"),
    [
        ("plot", "a.PNG", b"\x89PNG", b"IEND"),
        ("plot", "a.pdf", b"%PDF", b"%%EOF"),
        ("plot", "a.svg", b"<?xml", b"453/3745 missing"),
        ("report", "a.html", b"<!DOCTYPE html>", b"<h1>Incident report: vehicle 7012"),
    ],
)
def test_the_name_chooses_the_format(zbms, store, tmp_path, command, name, start, inside):
    result = zbms(command, "--store", store, "--out", tmp_path / name, *INCIDENT)
    assert (result.exit_code, result.stdout) == (0, f"{tmp_path / name}\n")
    written = (tmp_path / name).read_bytes()
    assert written.startswith(start) and inside in written


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (("report", "--out", "a.pdf"), "must end in .html"),
        (("plot", "--out", "a.jpg"), "must end in .png"),
        (("plot", "--out", "no/such/a.png"), "no such folder"),
        (("plot", "--out", "a.png", "--trip", "noon"), "not a time"),
        (("plot", "--out", "a.png", "--trip", "2026-03-13", "--to", "2026-03-14"), "only one"),
        (("report", "--out", "a.html", "--tz", "Mars"), "not a time zone"),
    ],
)
def test_wrong_usage(zbms, store, tmp_path, monkeypatch, words, cause):
    monkeypatch.chdir(tmp_path)
    result = zbms(*words, "--store", store)
    assert result.exit_code == 2 and cause in result.stderr
    assert not list(tmp_path.iterdir())


def test_nothing_is_written_into_the_store(zbms, store):
    result = zbms("report", "--store", store, "--out", store / "a.html")
    assert result.exit_code == 2 and "lies in the store" in result.stderr


def test_a_missing_store_is_bad_input(zbms, tmp_path):
    result = zbms("report", "--store", tmp_path / "none", "--out", tmp_path / "a.html")
    assert result.exit_code == 1 and "none" in result.stderr
