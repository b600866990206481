import pytest

from zbms_codec.errors import EncodeError
from zbms_codec.files.entries import Entry
from zbms_codec.language import VERSIONS, language
from zbms_codec.layout import parse_variable
from zbms_codec.layout.meaning import describe
from zbms_codec.layout.values import to_raw, to_written

VARIABLES = language("2.1").variables


@pytest.mark.parametrize(
    ("name", "raw", "scale", "text"),
    [
        ("A_NVP12", 23, None, "1.15 m/s2"),
        ("D_LINK", 32767, 0, "3276.7 m"),
        ("D_NVROLL", 32767, 2, "infinite"),
        ("D_REF", 0x8000, 2, "-327680 m"),
        ("L_NVKRINT", 5, None, "150 m"),
        ("M_NVKVINT", 35, None, "0.7"),
        ("M_VERSION", 49, None, "3.1 (future version)"),
        ("NC_TRAIN", 0b101, None, "freight P, passenger"),
        ("NID_LRBG", 453 << 14 | 1, None, "NID_C 453, NID_BG 1"),
        ("NID_RADIO", 0x0041791234FFFFFF, None, "0041791234"),
        ("T_VBC", 2, None, "48 h"),
        ("X_TEXT", 0xFC, None, "ü"),
    ],
)
def test_meanings_both_ways(name, raw, scale, text):
    assert describe(VARIABLES[name], raw, scale) == text
    assert to_raw(VARIABLES[name], text, scale) == raw


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("NID_OPERATIONAL", 4711),
        ("NID_OPERATIONAL", "123456789"),
        ("M_VERSION", 2.16),
        ("X_TEXT", "€"),
    ],
)
def test_doubtful_values_are_refused(name, value):
    with pytest.raises(EncodeError):
        to_raw(VARIABLES[name], value)


def test_a_bare_number_is_no_code_where_labels_are_numbers():
    carrier = parse_variable("F", Entry({"bits": 4, "kind": "id", "values": {1: 8}}, "test"))
    assert (to_raw(carrier, 8), to_written(carrier, 8), to_written(carrier, 5)) == (
        1,
        "raw 8",
        "raw 5",
    )


def test_version_by_code_or_number():
    assert to_raw(VARIABLES["M_VERSION"], 33) == to_raw(VARIABLES["M_VERSION"], 2.1) == 33


@pytest.mark.parametrize("version", [VERSIONS[0], VERSIONS[-1]])
def test_every_code_can_be_written(version):
    for variable in language(version).variables.values():
        top = (1 << variable.bits) - 1
        for raw in {*range(min(top, 40)), top // 2, top - 1, top, *variable.values}:
            assert to_raw(variable, to_written(variable, raw, 0), 0) == raw, variable.name
