import subprocess
import sys

import pytest

from zbms_codec.errors import InputError
from zbms_codec.files.text import decode_text, read_text


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
@pytest.mark.parametrize("end", ["\n", "\r\n", "\r", "\r\r\n"])
def test_encodings_and_line_ends(encoding, end):
    assert decode_text(f"Größe{end}créé{end}".encode(encoding), "f") == "Größe\ncréé\n"


def test_chinese_code_page():
    assert decode_text("应答器 1".encode("gbk"), "f") == "应答器 1"


def test_stated_encoding_yields_only_to_a_mark():
    assert decode_text("Łódź".encode("cp1250"), "f", "cp1250") == "Łódź"
    assert decode_text("Łódź".encode("utf-16"), "f", "cp1250") == "Łódź"


def test_joined_dos_files():
    assert decode_text(b"\xef\xbb\xbfa\r\n\xef\xbb\xbfb\r\n\x1a", "f") == "a\nb\n"


@pytest.mark.parametrize(
    ("data", "encoding", "cause"),
    [
        (b"ab\x00cdefgh", None, "NUL"),
        (b"ab\xff", "utf-8", "not valid utf-8 text at byte 2"),
        (b"\xff\xfea\x00b", None, "not valid utf-16"),
        (b"a", "klingon", "unknown encoding"),
    ],
)
def test_refusals(data, encoding, cause):
    with pytest.raises(InputError, match=f"^f: .*{cause}"):
        decode_text(data, "f", encoding)


def test_files_that_cannot_be_read(tmp_path):
    (tmp_path / "big").write_bytes(b"a" * 11)
    for name, cause in [("big", "larger than"), ("none", "no such file"), (".", "is a folder")]:
        with pytest.raises(InputError, match=cause):
            read_text(tmp_path / name, limit=10)


def test_text_and_tables_load_nothing_heavy():
    code = "import sys, zbms_codec.files.tables; print({'numpy', 'openpyxl'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"
