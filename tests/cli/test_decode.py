import csv
import io
import json
import subprocess
import sys

import pytest

import zbms_codec
from tests.codec.language.test_builder import filled
from tests.codec.language.wire import END, balise, packet, tsr
from zbms_codec.bits import to_hex

USER = filled(balise() + tsr() + packet(44, (3, 9), (0xABC, 12)) + END, 210)
SHAPED = zbms_codec.shape(USER).shaped


def text_telegram(text):
    conditions = [(1, 2), (0, 3), (0, 15), (15, 4), (5, 3), (0, 25), (15, 4), (5, 3), (0, 2)]
    characters = [(code, 8) for code in text.encode("latin-1")]
    return filled(balise() + packet(72, *conditions, (len(text), 8), *characters) + END, 830)


def test_tree_opens_with_a_summary(zbms):
    lines = zbms("decode", to_hex(SHAPED)).stdout.splitlines()
    assert lines[0] == "Balise 1 of 2 in group 453/12, version 2.1, packets 65 44"
    assert "short, shaped" in lines[1]
    assert any(line.split()[-5:] == ["114", "V_TSR", "8", "40", "km/h"] for line in lines)


def test_csv_contract(zbms):
    result = zbms("decode", to_hex(USER), to_hex(SHAPED), "--format", "csv")
    header, *rows = csv.reader(io.StringIO(result.stdout))
    assert header == ["telegram", "bit_offset", "bits", "packet", "variable", "raw", "meaning"]
    assert ["1", "25", "10", "", "NID_C", "453", "453"] in rows
    assert ["2", "153", "12", "44", "OTHER_DATA", "", "ABC0"] in rows


def test_bad_line_is_named_and_the_rest_decoded(zbms, tmp_path):
    damaged = SHAPED.copy()
    damaged.invert(40)
    file = tmp_path / "read.txt"
    file.write_text(f"{to_hex(damaged)}\n{to_hex(SHAPED)}\n", encoding="ascii")
    result = zbms("decode", file, "--format", "json")
    first, second = map(json.loads, result.stdout.splitlines())
    assert (result.exit_code, first["ok"], first["packets"], second["ok"]) == (1, False, [], True)
    assert "read.txt:1" in result.stderr


@pytest.mark.parametrize("fmt", ["yaml", "json"])
@pytest.mark.parametrize("text", ["Zürich: #1", "0123", "\x1b[2J\x9b\x85 on", "", "1.0"])
def test_decode_then_encode_gives_the_same_bits(zbms, fmt, text):
    lines = [to_hex(USER), to_hex(text_telegram(text))]
    described = zbms("decode", "-", "--format", fmt, stdin="\n".join(lines)).stdout
    assert zbms("encode", "-", "--unshaped", stdin=described).stdout.split() == lines
    assert zbms("encode", "-", stdin=described).stdout.split()[0] == to_hex(SHAPED)


@pytest.mark.parametrize("fmt", ["tree", "json", "yaml", "csv"])
def test_text_stays_text(zbms, fmt):
    shown = zbms("decode", to_hex(text_telegram("=[red]\x1b[2J\x9b")), "--format", fmt).stdout
    assert shown.replace("\n", "").isprintable()
    assert {"tree": "=[red]", "csv": ",'=\n"}.get(fmt, "=") in shown


def test_python_front_door():
    message = zbms_codec.decode(to_hex(SHAPED))
    assert message.packets[0].value("V_TSR") == 40
    assert zbms_codec.encode(message) == SHAPED
    with pytest.raises(zbms_codec.InputError, match="decode_all"):
        zbms_codec.decode(f"{to_hex(USER)}\n{to_hex(USER)}")


def test_one_telegram_loads_nothing_heavy():
    code = (
        "import sys; from zbms_cli.main import zbms;"
        f"zbms(['decode', '{to_hex(SHAPED)}'], standalone_mode=False);"
        "zbms(['--help'], standalone_mode=False);"
        "heavy = {'pandas', 'duckdb', 'matplotlib', 'pyarrow', 'openpyxl', 'jinja2'};"
        "sys.exit(' '.join(heavy & set(sys.modules)) or 0)"
    )
    done = subprocess.run([sys.executable, "-X", "utf8", "-c", code], capture_output=True)
    assert (done.returncode, done.stderr) == (0, b"")
