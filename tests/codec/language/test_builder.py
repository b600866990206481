import copy
import json
import random

import pytest
from bitarray import bitarray
from hypothesis import given, settings, strategies as st

from tests.codec.language.wire import END, balise, pack, packet, radio, tsr
from zbms_codec.bits import from_bytes
from zbms_codec.errors import EncodeError
from zbms_codec.language import KINDS, VERSIONS, build, language, load_layouts, parse
from zbms_codec.language.documents import to_document, to_record

HEADER = {
    "M_VERSION": "2.1",
    "N_PIG": 0,
    "N_TOTAL": "2 balises",
    "M_DUP": 0,
    "M_MCOUNT": 255,
    "NID_C": 453,
    "NID_BG": 12,
    "Q_LINK": "linked",
}
TSR = {
    "packet": 65,
    "Q_DIR": "nominal",
    "Q_SCALE": "1 m",
    "NID_TSR": 1,
    "D_TSR": "100 m",
    "L_TSR": 205,
    "Q_FRONT": 1,
    "V_TSR": "40 km/h",
}


def telegram(*packets, **keys):
    return {"header": HEADER, "packets": list(packets), **keys}


def filled(bits, size):
    return bits + bitarray("1") * (size - len(bits))


def test_lengths_end_and_fill_are_worked_out():
    assert build(telegram(TSR, TSR)) == filled(balise() + tsr() * 2 + END, 210)
    assert build(telegram(TSR, TSR, TSR)) == filled(balise() + tsr() * 3 + END, 830)
    assert build(telegram(TSR, length="long")) == filled(balise() + tsr() + END, 830)


def test_counts_come_from_lists():
    gradient = {"packet": 21, "Q_DIR": 1, "Q_SCALE": "10 m", "D_GRADIENT": 0, "Q_GDIR": "uphill"}
    gradient |= {"G_A": "35 ‰"}
    gradient["N_ITER"] = [{"D_GRADIENT": "1200 m", "Q_GDIR": 0, "G_A": "end of profile"}]
    expected = packet(21, (2, 2), (0, 15), (1, 1), (35, 8), (1, 5), (120, 15), (0, 1), (255, 8))
    assert build(telegram(gradient)) == filled(balise() + expected + END, 210)


def test_second_use_of_a_name_and_message_length():
    header = {"NID_MESSAGE": 146, "T_TRAIN": "1.5 s", "NID_ENGINE": 7, "T_TRAIN#2": "unknown"}
    built = build({"kind": "radio_to_track", "version": "2.1", "header": header})
    assert built == radio(146, (150, 32), (7, 24), (2**32 - 1, 32))


@pytest.mark.parametrize("name", ["V_LOA", "V_EMA"])
def test_either_name_is_accepted(name):
    authority = {"packet": 12, "Q_DIR": 1, "Q_SCALE": 1, "V_MAIN": "trip order", name: "20 km/h"}
    authority |= {"T_LOA": "infinite", "L_ENDSECTION": 9, "Q_SECTIONTIMER": 0, "Q_ENDTIMER": 0}
    authority |= {"Q_DANGERPOINT": "absent", "Q_OVERLAP": 0}
    expected = packet(12, (1, 2), (0, 7), (4, 7), (1023, 10), (0, 5), (9, 15), (0, 4))
    assert build(telegram(authority)) == filled(balise() + expected + END, 210)


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (
            {"V_TSR": "42 km/h"},
            "V_TSR: 42 km/h is not a multiple of 5 km/h; allowed: 0 km/h to 600",
        ),
        ({"V_TSR": "605 km/h"}, "V_TSR: 605 km/h is out of range"),
        ({"V_TSR": "-5 km/h"}, "V_TSR: -5 km/h is out of range"),
        ({"V_TSR": 40}, "write '40 km/h', or 'raw 40'"),
        ({"V_TSR": "40 mph"}, "the unit 'mph'"),
        ({"V_TSR": None}, "V_TSR: missing; allowed: 0 km/h to 600 km/h in steps of 5 km/h"),
        ({"V_TSR": True}, "this is no value"),
        ({"D_TSR": "32768 m"}, "allowed: 0 m to 32767 m"),
        ({"D_TSR": "0.5 m"}, "not a multiple of 1 m"),
        ({"Q_DIR": "up"}, "allowed: reverse, nominal, both"),
        ({"NID_TSR": 256}, "allowed: 0 to 255"),
        ({"L_PACKET": 70}, "L_PACKET: it is 71, not 70"),
        ({"V_TRS": "40 km/h"}, "V_TRS: not part of this layout"),
        ({"packet": 99}, "version 2.1 has no packet 99"),
    ],
)
def test_refusals_name_path_and_range(change, words):
    with pytest.raises(EncodeError) as refusal:
        build(telegram(TSR, TSR | change))
    assert str(refusal.value).startswith("packets[2].")
    assert words in str(refusal.value)


def test_an_amount_never_lands_on_a_special_code():
    order = {"packet": 41, "Q_DIR": 1, "Q_SCALE": 1, "D_LEVELTR": "32767 m"}
    with pytest.raises(EncodeError, match="is the code for 'now'"):
        build(telegram(order))


def test_overlong_telegram_is_refused():
    with pytest.raises(EncodeError, match="takes 839 bits; allowed: up to 830"):
        build(telegram(*[TSR] * 11))
    with pytest.raises(EncodeError, match="takes 271 bits; allowed: up to 210; remove `length`"):
        build(telegram(*[TSR] * 3, length="short"))


def test_edited_record_must_not_contradict_itself():
    record = to_record(parse(filled(balise() + tsr() + END, 210)))
    speed = record["packets"][0]["fields"][-1]
    speed["meaning"] = "60 km/h"
    with pytest.raises(EncodeError, match="raw 8 means '40 km/h', not '60 km/h'"):
        build(record)
    del speed["raw"]
    assert build(record) == filled(balise() + tsr(speed=12) + END, 210)


def assert_rebuilds(message, layouts=None):
    for form in (to_document, to_record):
        assert build(json.loads(json.dumps(form(message))), layouts=layouts) == message.bits


@settings(max_examples=300)
@given(
    st.sampled_from(KINDS), st.sampled_from([None, *VERSIONS]), st.binary(min_size=1, max_size=104)
)
def test_any_bits_are_built_back_whatever_their_damage(kind, version, data):
    assert_rebuilds(parse(from_bytes(data), kind=kind, version=version))


@pytest.mark.parametrize("version", VERSIONS)
def test_every_packet_is_built_back_with_random_content(version):
    chance, layouts = random.Random(version), load_layouts("ctcs")
    for (direction, number), definition in language(version).packets.items():
        kind = "packet_to_train" if direction == "track_to_train" else "packet_to_track"
        for density in (0.1, 0.3, 0.5):
            bits = pack((number, 8)) + bitarray(chance.random() < density for _ in range(1500))
            first = parse(bits, kind=kind, version=version).packets[0]
            end = first.fields[-1].bit_offset + first.fields[-1].bits
            if definition.length_at:
                bits[definition.length_at] = pack((end, 13))
            assert_rebuilds(parse(bits[:end], kind=kind, version=version, layouts=layouts), layouts)


JUNK = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats() | st.text(max_size=8),
    lambda inner: (
        st.lists(inner, max_size=3) | st.dictionaries(st.text(max_size=6), inner, max_size=3)
    ),
    max_leaves=5,
)


@settings(max_examples=300)
@given(st.sampled_from([to_document, to_record]), st.data(), JUNK)
def test_junk_anywhere_gives_bits_or_our_error(form, data, junk):
    content = balise() + tsr() + packet(44, (3, 9), (5, 7)) + packet(49, (1, 5), (0, 15)) + END
    document = node = copy.deepcopy(form(parse(content + bitarray("0110"))))
    while True:
        key = data.draw(st.sampled_from(list(node) if isinstance(node, dict) else range(len(node))))
        if not (isinstance(node[key], dict | list) and node[key] and data.draw(st.integers(0, 4))):
            break
        node = node[key]
    node[key] = junk
    try:
        assert len(build(document)) >= 58
    except EncodeError as error:
        assert error.cause
