import os
import subprocess
import sys

import pytest

from zbms_cli.main import zbms as group

HEX = "3576042D745F1B8D2037233B542C9D6E84249B3539080821EC32DA48C8404B8634AA5A67B3798CDABA8B90"
ZBMS = [sys.executable, "-m", "zbms_cli"]


@pytest.mark.parametrize("name", group.list_commands(None))
def test_help_has_an_example(zbms, name):
    shown = zbms(name, "--help").stdout
    assert f"zbms {name}" in shown.partition("Example")[2]


def test_version_and_wrong_usage(zbms):
    assert zbms("--version").stdout.startswith("zbms, version ")
    assert zbms("nonsense").exit_code == zbms("decode").exit_code == 2


def test_unwritable_output_is_an_error_not_a_traceback(zbms, tmp_path):
    result = zbms("decode", HEX, "--out", tmp_path / "absent" / "out.txt")
    assert result.exit_code == 1
    assert "out.txt" in result.stderr


def test_shell_completion():
    words = {"_ZBMS_COMPLETE": "bash_complete", "COMP_WORDS": "zbms dec", "COMP_CWORD": "1"}
    done = subprocess.run(ZBMS, env=os.environ | words, capture_output=True, encoding="utf-8")
    assert done.stdout.split() == ["plain,decode"]


@pytest.mark.parametrize(("setting", "coloured"), [({}, True), ({"NO_COLOR": "1"}, False)])
def test_no_color(zbms, monkeypatch, setting, coloured):
    monkeypatch.delenv("NO_COLOR", raising=False)
    for name, value in {"FORCE_COLOR": "1", "TERM": "xterm", **setting}.items():
        monkeypatch.setenv(name, value)
    assert ("\x1b[36m" in zbms("decode", HEX).stdout) == coloured


@pytest.mark.parametrize("fmt", ["tree", "csv"])
def test_closed_pipe_ends_quietly(tmp_path, fmt):
    (tmp_path / "many.txt").write_text(f"{HEX}\n" * 2000, encoding="ascii")
    command = [*ZBMS, "decode", tmp_path / "many.txt", "--format", fmt]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        process.stdout.readline()
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == (b"", 1)
