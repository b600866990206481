from datetime import datetime, timedelta, timezone

import pytest
from bitarray import bitarray

from tests.jru.columnar.samples import record
from zbms_codec.errors import EncodeError
from zbms_codec.language import build
from zbms_jru.record import build_record, parse_record

TRAIN = {
    **{"V_MAXTRAIN": "160 km/h", "NC_CDTRAIN": 0, "NC_TRAIN": "passenger", "L_TRAIN": "200 m"},
    **{"T_TRACTION_CUT_OFF": "1 s", "M_BRAKE_POSITION": 0, "M_NOM_ROT_MASS": "unknown"},
    **{"Q_BRAKE_CAPT_TYPE": 0, "M_BRAKE_PERCENTAGE": 120, "M_LOADINGGAUGE": "G1", "N_AXLE": 16},
    **{"M_AXLELOADCAT": "B1", "M_AIRTIGHT": 0},
    "N_BRAKE_CONF": [{"M_BRAKE_LAMBDA_CONF": "none", "T_BRAKE_SERVICE": "3 s"}],
}


def meanings(fields):
    return {field.name: field.meaning for field in fields}


def test_a_record_has_the_bits_that_the_standard_gives():
    raw = record("3.3.0", "emergency_brake", {"M_BRAKE_COMMAND_STATE": "not commanded"})
    parts = [
        *[(3, 8), (39, 11), (26, 7), (3, 4), (4, 5), (22, 5), (40, 6), (20, 6), (1, 5)],
        *[(1, 2), (81, 10), (7, 14), (5, 15), (1, 2), (1, 2), (0, 15), (0, 15), (0, 10)],
        *[(0x4431, 16), (0, 112), (4711, 24), (33, 7), (3, 3), (0, 4), (0, 1), (7, 3)],
    ]
    assert raw == bitarray("".join(f"{code:0{bits}b}" for code, bits in parts)).tobytes()
    parsed = parse_record(raw, "3.3.0")
    assert (parsed.topic, parsed.status, parsed.verified) == ("emergency_brake", "ok", True)
    assert [(f.bit_offset, f.meaning) for f in parsed.body] == [(308, "not commanded")]


def test_the_real_record_holds_two_packets_42(reference):
    parsed = parse_record((reference / "recorder" / "real_record.bin").read_bytes(), "3.3.0")
    assert meanings(parsed.header)["V_TRAIN"] == "39 km/h"
    assert [packet.number for packet in parsed.embedded.packets] == [42, 42, 255]


def test_a_telegram_is_read_by_its_own_version():
    header = {"M_VERSION": "1.0", "N_PIG": "raw 0", "N_TOTAL": "raw 0", "M_DUP": 0}
    header |= {"M_MCOUNT": 1, "NID_C": 81, "NID_BG": 7, "Q_LINK": 1}
    raw = record("4.0.0", "balise_telegram", None, build({"header": header}))
    parsed = parse_record(raw, "4.0.0", version="3.0")
    assert (parsed.embedded.version, parsed.embedded_offset, parsed.status) == ("1.0", 311, "ok")


def test_a_rival_body_is_used_only_where_the_main_one_does_not_fit():
    raw = record("3.3.0", "train_data", TRAIN)
    assert meanings(parse_record(raw, "3.3.0").body)["T_BRAKE_SERVICE"] == "3 s"
    end = next(f for f in parse_record(raw, "3.3.0").body if f.name == "M_LOADINGGAUGE").bit_offset
    bits = bitarray()
    bits.frombytes(raw)
    bits[end:end] = bitarray(f"{80:012b}")
    last = parse_record(raw, "3.3.0").body[-1]
    rival = parse_record(bits[: last.bit_offset + last.bits + 12].tobytes(), "3.3.0")
    assert (rival.status, rival.verified) == ("ok", False)
    assert meanings(rival.body)["T_BRAKE_SERVICE_TO_SPEED"] == "4 s"


def test_what_does_not_fit_keeps_its_header():
    raw = record("3.3.0", "balise_error", {"NID_C": 81, "NID_ERRORBG": 9, "M_ERROR": 0})
    for changed, status in (
        (raw[:-1], "body_too_short"),
        (raw + b"\0", "body_too_long"),
        (b"\xc8" + raw[1:], "unknown_message"),
        (raw[:38], "short_header"),
    ):
        parsed = parse_record(changed, "3.3.0")
        assert (parsed.status, parsed.body, parsed.raw) == (status, (), changed)
        assert meanings(parsed.header)["NID_ENGINE"] == "4711"


def test_a_time_with_a_zone_is_written_as_utc():
    time = datetime(2026, 1, 1, 0, 30, 0, 99_000, timezone(timedelta(hours=1)))
    header = meanings(parse_record(record("4.0.0", 1, time=time), "4.0.0").header)
    assert [header[name] for name in ("YEAR", "DAY", "HOUR", "TTS")] == ["25", "31", "23", "50 ms"]


@pytest.mark.parametrize(
    ("arguments", "header", "cause"),
    [
        (("to_the_moon",), {}, "no message"),
        ((1,), {"L_MESSAGE": 39}, "worked out"),
        ((1,), {"time": datetime(1999, 1, 1)}, "2000 to 2099"),
        ((1, {"M_ERROR": 0}), {}, "body.M_ERROR"),
        ((1, None, bitarray("1")), {}, "no place"),
        ((6,), {}, "needs embedded"),
        ((255, None, bitarray(17000)), {}, "up to 2047"),
    ],
)
def test_what_cannot_be_built_is_refused(arguments, header, cause):
    with pytest.raises(EncodeError, match=cause):
        record("4.0.0", *arguments, **header)


def test_a_missing_header_value_is_named():
    with pytest.raises(EncodeError, match=r"header\.Q_SCALE"):
        build_record("3.3.0", {"NID_MESSAGE": 1, "time": None})
