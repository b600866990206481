import base64

import pytest

from tests.codec.language.test_builder import filled
from tests.codec.language.wire import END, balise, tsr
from zbms_codec.bits import to_hex

WRITTEN = """\
header: {M_VERSION: 2.1, N_PIG: 0, N_TOTAL: 1, M_DUP: 0, M_MCOUNT: 255, NID_C: 453, NID_BG: 012,
         Q_LINK: linked}
packets:
  - {packet: 65, Q_DIR: nominal, Q_SCALE: 1 m, NID_TSR: 1, D_TSR: 100 m, L_TSR: 205 m,
     Q_FRONT: 1, V_TSR: 40 km/h}
"""
USER = filled(balise() + tsr() + END, 210)


def test_output_forms(zbms, tmp_path):
    def encoded(*options):
        return zbms("encode", "-", "--unshaped", *options, stdin=WRITTEN).stdout.strip()

    assert encoded() == to_hex(USER)
    assert base64.b64decode(encoded("--format", "base64")) == USER.tobytes()
    encoded("--format", "binary", "--out", tmp_path / "one.tlg")
    assert (tmp_path / "one.tlg").read_bytes() == USER.tobytes()


@pytest.mark.parametrize(
    ("bad", "words"),
    [
        (WRITTEN.replace("40 km/h", "41 km/h"), "design.yaml:6: packets[1].V_TSR: 41 km/h"),
        ("header: [\n", "design.yaml:8: not valid YAML"),
        ("just words\n", "design.yaml:6: a mapping"),
    ],
    ids=["value", "syntax", "prose"],
)
def test_a_refused_document_spoils_no_other(zbms, tmp_path, bad, words):
    file = tmp_path / "design.yaml"
    file.write_text("---\n".join([WRITTEN, bad, WRITTEN]), encoding="utf-8-sig", newline="\r\n")
    result = zbms("encode", file, "--unshaped")
    assert (result.exit_code, result.stdout.split()) == (1, [to_hex(USER)] * 2)
    assert words in result.stderr


def test_what_is_built_is_checked(zbms):
    result = zbms("encode", "-", stdin=WRITTEN.replace("40 km/h", "raw 125"))
    assert "V_TSR has the spare value 125" in result.stderr


@pytest.mark.parametrize(
    ("bad", "words"),
    [
        (WRITTEN.replace("100 m", "1.000 m"), "D_TSR: 1.000 may mean 1000 or 1"),
        (WRITTEN.replace("100 m", "1.000"), "D_TSR: 1.000 may mean 1000 or 1"),
        (WRITTEN + "length: 1023\n", "length: 1023 user bits"),
        (WRITTEN + "length: 341\n", "length: 341 user bits"),
    ],
)
def test_what_was_likely_meant_otherwise_is_refused(zbms, bad, words):
    result = zbms("encode", "-", stdin=bad + "---\n" + WRITTEN.replace("1 m", "1m"))
    assert (result.exit_code, len(result.stdout.split())) == (1, 1)
    assert words in result.stderr


def test_compiler_files(zbms, tmp_path):
    out = tmp_path / "B1.tgm"
    zbms(
        "encode", "-", "--format", "tgm", "--out", out, stdin=f"{WRITTEN}---\n{WRITTEN}length: long"
    )
    lines = out.read_bytes().decode().split("\r\n")
    assert (lines[0], lines[6]) == (".FILETYPE ERTMS_Encoded_Telegrams", ".NROFTGMS 2")
    assert [line[:6] for line in lines if line.startswith(".TGM")] == [
        ".TGMID",
        ".TGMS ",
        ".TGMID",
        ".TGML ",
    ]
    assert zbms("unshape", out).stdout.split()[1].startswith(to_hex(USER))
    udf = zbms("encode", "-", "--format", "udf", stdin=WRITTEN).stdout.splitlines()
    assert udf[-1] == ".DATAS " + USER.tobytes().hex(" ").upper()


def test_what_a_compiler_file_cannot_hold(zbms, tmp_path):
    assert zbms("encode", "-", "--format", "tgm", "--unshaped", stdin=WRITTEN).exit_code == 2
    result = zbms("encode", "-", "--format", "udf", stdin="NID_PACKET 254\nQ_DIR 1")
    assert (result.exit_code, result.stdout, "only balise" in result.stderr) == (1, "", True)
    assert "--format tgm" in zbms("encode", "-", "--out", tmp_path / "a.tgm", stdin=WRITTEN).stderr
    two = f"{WRITTEN}---\n{WRITTEN.replace('N_PIG: 0', 'N_PIG: 1')}"
    assert "2 balises" in zbms("encode", "-", "--format", "tgm", stdin=two).stderr
