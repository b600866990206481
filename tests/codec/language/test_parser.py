import json
import re

import pytest
from bitarray import bitarray

from tests.codec.language.wire import END, balise, pack, packet, radio, tsr
from zbms_codec.bits import from_hex
from zbms_codec.language import VERSIONS, build, language, parse
from zbms_codec.language.documents import to_document, to_record
from zbms_codec.layout import Read, walk


def codes(message):
    return [(p.code, p.severity, p.bit_offset) for p in message.problems]


def meanings(block):
    return [(each.name, each.meaning) for each in block]


@pytest.mark.parametrize(
    ("version", "to_train", "to_track", "messages"),
    [
        ("1.0", 41, 7, 37),
        ("1.1", 50, 7, 37),
        ("2.0", 55, 8, 38),
        ("2.1", 55, 9, 37),
        ("2.2", 55, 8, 37),
        ("2.3", 58, 10, 43),
        ("3.0", 57, 10, 43),
    ],
)
def test_every_version_is_whole(version, to_train, to_track, messages):
    spoken = language(version)
    directions = [direction for direction, _ in spoken.packets]
    assert directions.count("track_to_train") == to_train
    assert directions.count("train_to_track") == to_track
    assert len(spoken.messages) == messages
    assert len(spoken.variables) == 241


def test_offsets_codes_and_meanings():
    message = parse(balise() + tsr(scale=0) + END)
    assert (message.kind, message.version, message.problems) == ("balise", "2.1", ())
    assert [(f.name, f.bit_offset, f.raw, f.meaning) for f in message.packets[0]] == [
        ("NID_PACKET", 50, 65, "65"),
        ("Q_DIR", 58, 1, "nominal"),
        ("L_PACKET", 60, 71, "71 bit"),
        ("Q_SCALE", 73, 0, "10 cm"),
        ("NID_TSR", 75, 1, "1 (from balise, loop or RIU)"),
        ("D_TSR", 83, 100, "10 m"),
        ("L_TSR", 98, 205, "20.5 m"),
        ("Q_FRONT", 113, 1, "no train length delay"),
        ("V_TSR", 114, 8, "40 km/h"),
    ]
    assert message.packets[0].value("L_TSR") == 20.5
    assert meanings(message.header)[3:5] == [("N_PIG", "1st"), ("N_TOTAL", "2 balises")]


def test_loop_is_told_by_q_media():
    message = parse(pack((1, 1), (32, 7), (1, 1), (453, 10), (77, 14)) + tsr() + END)
    assert (message.kind, message.header.raw("NID_LOOP")) == ("loop", 77)
    assert message.packets[0].bit_offset == 33


@pytest.mark.parametrize(("code", "name"), [(16, "V_LOA"), (32, "V_LOA"), (33, "V_EMA")])
def test_names_follow_the_version_and_either_is_found(code, name):
    authority = packet(12, (1, 2), (8, 7), (4, 7), (1023, 10), (0, 5), (900, 15), (0, 4))
    found = parse(balise(code) + authority + END).packets[0]
    assert found["V_EMA"] is found["V_LOA"]
    assert (found["V_EMA"].name, found.value("V_LOA")) == (name, 20)
    assert found.value("T_EMA") is None


def test_a_version_order_does_not_change_the_layout():
    traction = packet(39, (1, 2), (5, 15), (41, 8))
    message = parse(balise(17) + packet(2, (48, 7)) + traction + END)
    assert message.ok
    assert message.packets[1]["M_TRACTION"].meaning == "CH 15 kV 1320/1450 mm"


def test_inner_count_does_not_replace_the_outer():
    def step(speed, *categories):
        inner = [field for category in categories for field in ((category, 4), (10, 7))]
        return [(100, 15), (speed, 7), (0, 1), (len(categories), 5), *inner]

    profile = packet(27, (1, 2), *step(20), (2, 5), *step(16, 9, 10, 11), *step(127))
    found = parse(balise(16) + profile + END).packets[0]
    assert [f.meaning for f in found.all("V_STATIC")] == ["100 km/h", "80 km/h", "end of profile"]
    assert [f.iteration for f in found.all("V_DIFF")] == [(1, 1), (1, 2), (1, 3)]


def test_a_condition_sees_its_own_round():
    def link(country):
        new = [(1, 1), (country, 10)] if country else [(0, 1)]
        return [(500, 15), *new, (7, 14), (1, 1), (0, 2), (12, 6)]

    linking = packet(5, (2, 2), *link(454), (2, 5), *link(0), *link(452))
    links = parse(balise() + linking + END).packets[0].blocks("D_LINK")
    assert [each.raw("NID_C") for each in links] == [454, None, 452]
    assert (links[0].value("D_LINK"), links[0].value("Q_LOCACC")) == (5000, 12)


def test_same_bits_mean_other_things_in_other_versions():
    def shown(version):
        bits = pack((4, 8), (29, 13), (7, 8))
        return parse(bits, kind="packet_to_track", version=version).fields[-1].meaning

    assert (shown("1.0"), shown("2.0")) == ("safety critical fault", "double linking error")


def test_signed_bcd_text_and_bit_sets():
    stop = radio(
        15, (1, 32), (0, 1), (453 << 14 | 9, 24), (1, 4), (0, 2), (-25, 16), (1, 2), (3, 15)
    )
    header = parse(stop, kind="radio_to_train", version="2.1").header
    assert (header["D_REF"].raw, header["D_REF"].meaning) == (65511, "-2.5 m")
    assert header["NID_LRBG"].meaning == "NID_C 453, NID_BG 9"
    number = parse(packet(140, (0x0471FFFF, 32)), kind="packet_to_train", version="2.1")
    assert number.fields[-1].meaning == "0471"
    gauge = packet(70, (1, 2), (0, 1), (0, 15), (0, 2), (0b0101, 8), (0, 5))
    assert parse(balise() + gauge + END).packets[0]["M_LINEGAUGE"].meaning == "G1, GB"


def test_packet_44_is_raw():
    found = parse(balise() + packet(44, (3, 9), (0xABC, 12)) + END).packets[0]
    assert meanings(found)[3:] == [("NID_XUSER", "3"), ("OTHER_DATA", "ABC0")]
    assert (found.fields[-1].opaque, found.fields[-1].bits) == (True, 12)


@pytest.mark.parametrize(("code", "severity"), [(33, "error"), (39, "warning")])
def test_unknown_packet_is_skipped_and_an_error_unless_y_is_higher(code, severity):
    message = parse(balise(code) + packet(99, (5, 11)) + tsr() + END)
    assert [each.number for each in message.packets] == [99, 65, 255]
    assert ("unknown_packet", severity, 50) in codes(message)


def test_packet_0_has_no_length_and_is_not_in_version_1():
    marker = pack((0, 8), (3, 6))
    assert parse(balise(32) + marker + END).ok
    assert codes(parse(balise(16) + marker + END))[0] == ("unknown_packet", "error", 50)


def test_version_0_shows_header_and_raw_bits():
    message = parse(balise(1) + tsr() + END)
    assert (message.version, message.packets, message.ok) == (None, (), True)
    assert (message.undecoded.bit_offset, message.undecoded.bits) == (50, 79)
    assert "GNT" in message.problems[0].message


def test_future_version_is_not_guessed():
    message = parse(balise(64) + tsr() + END)
    assert (message.packets, codes(message)) == ((), [("unknown_version", "error", 1)])
    assert parse(balise(64) + tsr() + END, version="3.0").packets[0].number == 65


def test_wrong_length_keeps_what_came_before():
    message = parse(balise() + tsr() + tsr(length=70) + tsr() + END)
    assert [each.damaged for each in message.packets] == [False, True]
    assert codes(message) == [("wrong_l_packet", "error", 131)]
    assert message.undecoded.bit_offset == 192


@pytest.mark.parametrize("length", [0, 22, 8000])
def test_unknown_packet_with_impossible_length_stops(length):
    message = parse(balise() + packet(99, length=length) + END)
    assert ("wrong_l_packet", "error", 60) in codes(message)


def test_cut_telegram_names_the_bit():
    message = parse((balise() + tsr())[:105])
    assert message.packets[0].fields[-1].name == "D_TSR"
    assert codes(message) == [("truncated", "error", 98)]
    assert codes(parse(balise() + tsr())) == [("no_packet_255", "error", 121)]
    assert codes(parse(balise()[:30])) == [("truncated", "error", 25)]


def test_spare_value_is_a_warning_and_no_amount():
    message = parse(balise() + tsr(speed=125, scale=3) + END)
    assert codes(message) == [("spare_value", "warning", 73), ("spare_value", "warning", 114)]
    assert message.packets[0].value("V_TSR") is None
    assert message.packets[0]["D_TSR"].meaning == "unknown: no valid scale"


def test_wrong_medium_and_unverified_layout_warn():
    assert codes(parse(balise() + packet(64) + END)) == [("wrong_medium", "warning", 50)]

    def suitability(kind, *value):
        return parse(
            balise(16) + packet(70, (1, 2), (0, 1), (0, 15), (kind, 2), *value, (0, 5)) + END
        )

    assert codes(suitability(0, (1, 8))) == [("unverified_layout", "warning", 50)]
    assert codes(suitability(1, (40, 7))) == []


def report(mode_bits):
    position = [(1, 2), (5, 24), (9, 15), (1, 2), (1, 2), (0, 30), (0, 2), (8, 7), (1, 2)]
    fields = [*position, (2, mode_bits), (3, 3)]
    return radio(136, (1, 32), (7, 24), (0, 8), (21 + sum(w for _, w in fields), 13), *fields)


@pytest.mark.parametrize(("width", "version"), [(4, "2.1"), (5, "3.0")])
def test_radio_version_is_found_by_length_and_said_to_be_assumed(width, version):
    message = parse(report(width), kind="radio-to-track")
    assert (message.version, message.ok) == (version, True)
    assert message.packets[0]["M_MODE"].meaning == "staff responsible"
    assert message.problems[0].code == "assumed_version"


def test_versions_that_disagree_are_named():
    message = parse(pack((4, 8), (29, 13), (7, 8)), kind="packet_to_track")
    assert message.problems[0].severity == "warning"
    assert "1.0, 1.1 would read them differently" in message.problems[0].message


def test_message_38_loses_its_lrbg():
    assert parse(radio(38, (1, 32), (1, 1)), kind="radio_to_train", version="3.0").ok
    assert not parse(radio(38, (1, 32), (1, 1)), kind="radio_to_train", version="2.0").ok


def test_radio_faults():
    def faults(bits, kind="radio_to_track"):
        return [problem.code for problem in parse(bits, kind=kind, version="2.1").problems]

    assert faults(report(4) + END) == ["wrong_l_message"]
    assert faults(radio(136, (1, 32), (7, 24))) == ["missing_packet"]
    assert faults(radio(200, (1, 32))) == ["unknown_message"]
    assert faults(report(4), "radio_to_train") == ["unknown_message"]


def test_every_variable_is_used_by_some_version():
    used = {
        item.variable.name
        for spoken in map(language, VERSIONS)
        for layout in [
            *spoken.headers.values(),
            *(each.layout for each in [*spoken.packets.values(), *spoken.messages.values()]),
        ]
        for item in walk(layout)
        if isinstance(item, Read)
    }
    assert set(language("3.0").variables) == used


@pytest.mark.parametrize(
    ("tail", "is_fill"),
    [
        ("1" * 152, True),
        ("0" * 152, True),
        ("1" * 151 + "0", False),
        ("1" * 70 + "0" + "1" * 81, False),
        ("1" * 152 + "010110", True),  # the padding of 27 bytes
        ("010110", True),  # the padding of a telegram without fill
        ("1" * 9 + "00000", True),
        ("000000" + "00000001", False),
        ("000000" + "10100001" * 8, False),  # a second telegram
    ],
)
def test_bits_after_packet_255_are_fill_or_are_shown(tail, is_fill):
    message = parse(balise() + END + bitarray(tail))
    assert message.ok
    assert [(each.code, each.bit_offset) for each in message.problems] == (
        [] if is_fill else [("data_after_packet_255", 58)]
    )
    assert is_fill or message.problems[0].message.endswith(bitarray(tail).tobytes().hex().upper())


def test_a_code_that_later_editions_read_otherwise_has_both_readings():
    bits = from_hex("91027FB20000C0D05D200002C8061018A080005000C0320F00645FFFFFECB406C3DFBF04BFFF")
    message = parse(bits)
    field = message.packets[1]["A_NVMAXREDADH1"]
    assert (field.raw, field.value) == (61, 3.05)
    assert field.meaning == "3.05 m/s2 (from SRS 3.6.0 on: no cap, show target info)"
    assert build(to_document(message)) == build(to_record(message)) == bits
    older = json.loads(re.sub(r" \(from SRS[^)]*\)", "", json.dumps(to_record(message))))
    assert build(older) == bits
