import hashlib
import importlib
import inspect
import pkgutil

import click
import pytest
from bitarray import bitarray
from click.testing import CliRunner

from tests.codec.inputs.samples import LONG, SHORT, wrapped
from zbms_cli.input_options import input_options
from zbms_codec.errors import InputError
from zbms_codec.inputs import formats, read, reader


@pytest.mark.parametrize("message", [False, True])
@pytest.mark.parametrize(
    "name",
    ["a.tgm", "telegrams", "station/North/Telegrams/readback2026", "x" * 300, "a;b.csv"],
)
def test_a_mistyped_name_is_no_such_file(name, message):
    (reading,) = read(name, message=message)
    assert (reading.origin.file, reading.problems[0].message) == (name, "no such file")


@pytest.mark.parametrize(
    "name", ["2026", "2026-03-04", "20260304_104917_0001", "BaliseGroupNorthEntrySignalReadBack1"]
)
def test_a_name_that_could_be_bits_is_no_such_file(name):
    assert next(read(name)).problems[0].message.startswith("no such file")


def test_literals_of_several_cells_or_lines():
    literals = [";".join(SHORT), wrapped(LONG.shaped_hex), bitarray(SHORT.shaped, "little")]
    assert [r.user_bits for r in read(literals)] == [SHORT.user, LONG.user, SHORT.user]


def test_folder(tmp_path):
    files = {
        "b/1.tlg": SHORT.shaped.tobytes(),
        "a.txt": LONG.user_hex.encode("utf-16"),
        "c.tgm": b"",
        "notes.txt": b"Read on Monday",
        "plan.pdf": b"%PDF",
        ".git/x": b"x",
        "~$list.xlsx": b"x",
    }
    for name, data in files.items():
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_bytes(data)
    found = list(read(tmp_path))
    assert [(r.origin.file, r.user_bits, r.ok) for r in found] == [
        (str(tmp_path / "a.txt"), LONG.user, True),
        (str(tmp_path / "b/1.tlg"), SHORT.user, True),
        (str(tmp_path / "c.tgm"), None, False),
        (str(tmp_path / "notes.txt"), None, True),
        (str(tmp_path / "plan.pdf"), None, True),
    ]
    assert found[1].sha256 == hashlib.sha256(files["b/1.tlg"]).hexdigest()


def test_bad_inputs_do_not_end_the_run(tmp_path):
    found = read([tmp_path, tmp_path / "none", b"\xff\xfea", "", SHORT.user_hex])
    assert [reading.ok for reading in found] == [False, False, False, False, True]


def test_options_that_make_no_sense():
    with pytest.raises(TypeError, match="colum"):
        read("x", colum="a")
    with pytest.raises(InputError, match="stream"):
        read("x", stream=True, message=True)


def test_flags_and_standard_input():
    @click.command()
    @input_options
    def command(read_options):
        for reading in read("-", **read_options):
            click.echo(f"{reading.origin} {len(reading.user_bits)}")

    def run(*args):
        return CliRunner().invoke(command, args, input=f"a;b\n{LONG.user_hex};{SHORT.shaped_hex}")

    assert run("--column", "b").output == "<stdin>:2 210\n"
    assert run("--column", "b", "--unshaped").output == "<stdin>:2 344\n"
    assert run("--unshaped", "--stream").exit_code == run("--encoding", "rot13").exit_code == 2


def test_every_format_is_listed_and_has_the_interface():
    modules = {module.name for module in pkgutil.iter_modules(formats.__path__)}
    assert modules == {"literal", *reader.BINARY_FORMATS, *reader.TEXT_FORMATS}
    for name in modules:
        module = importlib.import_module(f"{formats.__name__}.{name}")
        for function in (module.recognises, module.read):
            assert list(inspect.signature(function).parameters) == ["source"]


def test_a_pasted_line_as_a_literal():
    (reading,) = read(f"10:15:02 BG1 {SHORT.shaped_hex}")
    assert (reading.user_bits, reading.origin.labels) == (SHORT.user, {"column 1": "10:15:02 BG1"})
