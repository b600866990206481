"""Users' files are never harmed: not by a failure, and not by an output that is an input."""

import os
import shutil
from pathlib import Path

import pytest

import zbms_fixtures
from zbms_codec.files.output import replacing_text, write_file

STATION = Path(zbms_fixtures.__file__).parent / "station"
posix = pytest.mark.skipif(os.name == "nt", reason="needs POSIX links and permissions")


def test_a_failure_leaves_the_older_file_and_nothing_else(tmp_path):
    path = tmp_path / "out.txt"
    path.write_bytes(b"old")
    with pytest.raises(KeyboardInterrupt), replacing_text(path) as file:
        file.write("new")
        raise KeyboardInterrupt
    with replacing_text(path, failed=lambda: True) as file:
        file.write("new")
    assert [(each.name, each.read_bytes()) for each in tmp_path.iterdir()] == [("out.txt", b"old")]


@posix
def test_a_link_is_followed_and_the_permissions_stay(tmp_path):
    path, link = tmp_path / "out.txt", tmp_path / "link.txt"
    path.write_bytes(b"old")
    path.chmod(0o640)
    link.symlink_to(path)
    write_file(link, "neu\n")
    assert link.is_symlink() and path.read_bytes() == b"neu\n"
    assert path.stat().st_mode & 0o777 == 0o640


def test_an_error_names_the_file_asked_for(tmp_path):
    with pytest.raises(FileNotFoundError) as error:
        write_file(tmp_path / "missing" / "out.txt", "")
    assert error.value.filename == str(tmp_path / "missing" / "out.txt")


@pytest.fixture
def station(tmp_path, monkeypatch):
    (tmp_path / "in").mkdir()
    for name in ("readback.csv", "site.csv", "design.yaml"):
        shutil.copyfile(STATION / name, tmp_path / name)
    shutil.copyfile(STATION / "readback.csv", tmp_path / "in" / "a.csv")
    os.link(tmp_path / "readback.csv", tmp_path / "hard.csv")
    monkeypatch.chdir(tmp_path)
    return lambda: {each: each.read_bytes() for each in tmp_path.rglob("*") if each.is_file()}


@pytest.mark.parametrize(
    "words",
    [
        "decode readback.csv --format csv --out readback.csv",
        "decode readback.csv --out in/../readback.csv",
        "decode readback.csv --out hard.csv",
        "decode in --out in/a.csv",
        "shape readback.csv --out readback.csv",
        "unshape readback.csv --out readback.csv",
        "encode design.yaml --out design.yaml",
        "check readback.csv --site site.csv --report site.csv",
        "check readback.csv --out same.txt --report same.txt",
        "diff design.yaml readback.csv --out design.yaml",
    ],
)
def test_an_output_that_is_an_input_is_wrong_usage(zbms, station, words):
    before = station()
    assert zbms(*words.split()).exit_code == 2
    assert station() == before


@pytest.mark.parametrize(
    "words",
    ["decode --format csv", "decode --format json", "shape", "unshape", "encode", "check"],
)
def test_a_run_without_any_input_leaves_the_older_output(zbms, station, words):
    before = station()
    assert zbms(*words.split(), "typo.csv", "--out", "site.csv").exit_code == 1
    assert station() == before
