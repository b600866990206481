import json

from tests.codec.inputs.samples import LONG, SHORT, SHORT_2, only_fault, readings, wrapped
from zbms_codec.bits import from_hex


def test_compiler_file_with_and_without_line_breaks():
    text = (
        ".FILETYPE Encoded_Telegrams\n.KEYWORD North\n.NROFTGMS 2\n"
        f".TGMID 1\n.TGML {wrapped(LONG.shaped_hex)}.TGMID 2\n.TGMS {wrapped(SHORT.shaped_hex)}"
        ".FILETYPE Encoded_Telegrams"
    )
    for content in (text, text.replace("\n", "")):
        assert [(r.user_bits, r.origin.labels) for r in readings(content)] == [
            (LONG.user, {"keyword": "North", "tgmid": "1"}),
            (SHORT.user, {"keyword": "North", "tgmid": "2"}),
        ]
    assert [reading.origin.line for reading in readings(text)] == [5, 14]
    assert "announces 2" in str(readings(text.partition(".TGMID 2")[0])[-1].problems[0])


def test_each_read_in_a_log_is_compared_with_its_user_data():
    def entry(user_hex):
        return (
            f"telegram read at 10:15\n.TGMS {wrapped(SHORT.shaped_hex)}\n"
            f".FILETYPE User_Data\n.DATAS {wrapped(user_hex)}\nDecoded fields\n"
        )

    same, other = readings(entry(SHORT.user_hex) + entry(SHORT_2.user_hex))
    assert same.ok
    assert [problem.code for problem in other.problems] == ["user_data_mismatch"]
    assert (other.user_bits, other.stated_bits) == (SHORT.user, SHORT_2.user)


def test_a_block_has_the_length_of_its_keyword():
    assert only_fault(f".TGML {wrapped(LONG.shaped_hex[:208])}").endswith("104 hex bytes, not 128")


def test_real_files(reference):
    lines = (reference / "public/ctcs_reader_logs.jsonl").read_text("utf-8").splitlines()
    published = {record["id"]: record for record in map(json.loads, lines)}
    found = {path.stem: readings(path) for path in (reference / "files").iterdir()}
    for name in ("004-2-05-001-1-BAL.tgm", *(name for name in found if name.startswith("A4"))):
        record = published[f"ctcs-{name}"]
        (reading,) = found[name.removesuffix(".tgm")]
        assert reading.user_bits == from_hex(record["hex"], record["nbits"])
        codes = ["inverted", "user_data_mismatch"] if "defects" in record else []
        assert [problem.code for problem in reading.problems] == codes
    (thrice,), (once,) = found["A5readerlog_2009_06_23_10_56_39"], found["short1"]
    assert thrice.air_gap.repeated
    assert thrice.user_bits == thrice.stated_bits == once.user_bits
