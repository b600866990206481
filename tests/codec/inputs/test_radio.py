import gzip

import pytest

from tests.codec.inputs.samples import (
    ACKNOWLEDGEMENT,
    AUTHORITY,
    BRIDGE,
    CASES,
    GENERAL,
    REPORT,
    VERSION_1,
    codes,
    only_fault,
    readings,
    sealed,
    wrapped,
)
from zbms_codec import decode, decode_all, encode
from zbms_codec.bits import to_hex

ALL = [REPORT, AUTHORITY, ACKNOWLEDGEMENT, GENERAL]


def built(number, version="2.1", packets=(), **header):
    own = {"NID_ENGINE": 7} if number > 127 else {"M_ACK": 0, "NID_LRBG": "raw 77"}
    document = {
        "kind": "radio_to_track" if number > 127 else "radio_to_train",
        "version": version,
        "header": {"NID_MESSAGE": number, "T_TRAIN": "raw 9", **own, **header},
        "packets": list(packets),
    }
    return to_hex(encode(document))


def log(*lines, **options):
    return list(decode_all("\n".join(lines).encode(), kind="radio", **options))


def conditions(messages):
    return [each.meaning for m in messages for each in m.fields if each.name == "M_TRACKCOND"]


def test_both_directions_in_one_run():
    found = list(decode_all(CASES / "both_directions.txt", kind="radio"))
    assert [(m.header.raw("NID_MESSAGE"), m.kind[9:], m.ok) for m in found] == [
        (136, "track", True), (3, "train", True), (146, "track", True), (24, "train", True),
    ]  # fmt: skip


def test_one_direction_still_refuses_the_other():
    message = decode(REPORT, kind="radio_to_train")
    assert not message.ok
    assert "--kind radio" in message.problems[0].message


@pytest.mark.parametrize("kind", ["radio", "radio_to_train"])
def test_message_32_settles_the_version(kind):
    found = list(decode_all(CASES / "session_v1.txt", kind=kind))
    assert conditions(found) == ["non-stopping, bridge"]
    assert [problem.severity for problem in found[1].problems] == ["info"]


def test_each_session_and_each_file_has_its_own_version(tmp_path):
    found = log(VERSION_1, BRIDGE, built(39), BRIDGE, built(32, M_VERSION="2.0"), BRIDGE)
    assert [m.version for m in found] == ["1.0", "1.0", "1.0", "3.0", "2.0", "2.0"]
    assert codes(found)[3] == ["assumed_version"]
    (tmp_path / "a.txt").write_text(VERSION_1, "ascii")
    (tmp_path / "b.txt").write_text(BRIDGE, "ascii")
    assert codes(decode_all(tmp_path, kind="radio"))[1] == ["assumed_version"]


def test_the_on_board_caps_the_version():
    established = built(159, packets=[{"packet": 2, "M_VERSION": "2.1"}])
    assert log(built(32, M_VERSION="2.3"), established, GENERAL)[-1].version == "2.1"


def test_sessions_that_overlap_draw_a_warning():
    last = log(VERSION_1, built(155), built(32, M_VERSION="2.0"), BRIDGE)[-1]
    assert (last.version, last.problems[0].severity) == ("2.0", "warning")


def test_a_damaged_or_unknown_message_32_settles_nothing():
    for second in (VERSION_1[:-4], built(32, M_VERSION="raw 80")):
        assert codes(log(VERSION_1, second, BRIDGE))[-1] == ["assumed_version"]


def test_a_version_that_is_asked_for_wins_with_a_warning():
    found = log(VERSION_1, BRIDGE, version="2.0")
    assert conditions(found) == ["tunnel stopping area"]
    assert found[0].problems[0].severity == "warning"


@pytest.mark.parametrize("seal", [str, sealed])
@pytest.mark.parametrize("form", [str, bytes.fromhex, wrapped], ids=["line", "binary", "wrapped"])
def test_messages_back_to_back(seal, form):
    found = readings(form("".join(map(seal, ALL * 3))), radio=True)
    assert [to_hex(reading.user_bits) for reading in found] == ALL * 3


def test_back_to_back_case():
    found = decode_all(CASES / "back_to_back.bin", kind="radio_to_train")
    assert [(m.hex, m.ok, m.origin.detected[-1]) for m in found] == [
        (AUTHORITY, True, "at byte 0"),
        (GENERAL, True, "at byte 18"),
    ]


@pytest.mark.parametrize(
    "bad", [GENERAL[:14], "63" + GENERAL[2:], "0000", GENERAL[:2] + "FF" + GENERAL[4:]]
)
@pytest.mark.parametrize("at", [0, 2, 4])
def test_damage_between_messages_costs_no_sound_one(bad, at):
    data = bytes.fromhex("".join([*ALL[:at], bad, *ALL[at:]]))
    found = list(decode_all(data, kind="radio"))
    assert [m.hex for m in found if m.ok] == ALL
    assert [m.hex for m in found if not m.ok] == [bad]


def test_the_safety_layer_is_taken_off_and_the_mac_is_not_checked():
    message = decode(CASES / "safety_layer.txt", kind="radio_to_train")
    assert (message.hex, message.ok) == (AUTHORITY, True)
    assert "MAC was not checked" in message.problems[0].message
    assert decode(sealed(REPORT, "0A"), kind="radio").hex == REPORT


@pytest.mark.parametrize("digits", [sealed(AUTHORITY)[:-2], sealed(AUTHORITY) + "00"])
def test_the_safety_layer_stays_where_the_lengths_do_not_prove_it(digits):
    (message,) = log(digits)
    assert not message.ok


def test_data_units_without_a_message_are_named():
    found = log("42" + "9C" * 12, "06" + "9C" * 8, sealed(GENERAL), "100000")
    assert [(m.kind, m.ok) for m in found] == [(None, True)] * 2 + [
        ("radio_to_train", True),
        (None, True),
    ]
    assert "AU1" in found[0].problems[0].message


@pytest.mark.parametrize(
    ("digits", "name"),
    [
        ("03000022" + "02F080" + sealed(AUTHORITY), "TPKT"),
        ("0023" + "0110000100031234" + sealed(AUTHORITY), "ALE"),
        ("7E0103" + sealed(AUTHORITY) + "12347E", "HDLC"),
        ("1703030010" + "9C" * 16, "TLS"),
        ("C1C2C3C4C5" + AUTHORITY, "behind 5 bytes"),
    ],
)
def test_a_wrapper_that_is_not_read_is_named(digits, name):
    assert name in only_fault(digits, radio=True)


def test_a_compressed_capture_is_named():
    assert "gzip" in only_fault(gzip.compress((CASES / "capture.pcapng").read_bytes()), radio=True)


@pytest.mark.parametrize("seal", [str, sealed])
@pytest.mark.parametrize("form", [bytes.fromhex, wrapped], ids=["binary", "wrapped"])
def test_the_shortest_message_and_one_that_reads_as_a_packet_of_one_line(seal, form):
    given = ["8907E84F" + "5A" * 27, "2601E4204626C0", GENERAL, "2601E4204626C0"]
    found = readings(form("".join(map(seal, given))), radio=True)
    assert [to_hex(reading.user_bits) for reading in found] == given
