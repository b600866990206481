import random

import construct as cs
import pytest
from bitarray import bitarray

from tests.codec.language import wire
from tests.jru.columnar import samples
from zbms_codec import structs
from zbms_codec.errors import InputError, LayoutError
from zbms_codec.language import VERSIONS, language, load_layouts, parse
from zbms_codec.layout import Read, walk

# Q_SCALE; 1,200 m to group 77; then 350 m to 454/9 and 20 m to 16383.
LINKING = wire.packet(
    5,
    (1, 2),
    *[(1200, 15), (0, 1), (77, 14), (1, 1), (2, 2), (12, 6)],
    (2, 5),
    *[(350, 15), (1, 1), (454, 10), (9, 14), (0, 1), (0, 2), (5, 6)],
    *[(20, 15), (0, 1), (16383, 14), (1, 1), (1, 2), (63, 6)],
)
LINK = ("D_LINK", "Q_NEWCOUNTRY", "NID_BG", "Q_LINKORIENTATION", "Q_LINKREACTION", "Q_LOCACC")
VALUES = {
    "Q_DIR": 1,
    "Q_SCALE": 1,
    **dict(zip(LINK, (1200, 0, 77, 1, 2, 12), strict=True)),
    "N_ITER_list": [
        dict(zip(LINK, (350, 1, 9, 0, 0, 5), strict=True), NID_C=454),
        dict(zip(LINK, (20, 0, 16383, 1, 1, 63), strict=True)),
    ],
}


def flat(container):
    """The codes in wire order, each with its name less the suffix of a later use."""
    for key, value in container.items():
        if key.startswith("_") or key == "fill" or value is None:
            continue
        if isinstance(value, dict | list):
            for each in value if isinstance(value, list) else [value]:
                yield from flat(each)
        elif not isinstance(value, bitarray):
            yield key, value
        elif value:
            yield key, int(value.to01(), 2)


def assert_same(container, fields):
    found = list(flat(container))
    assert [code for _, code in found] == [each.raw for each in fields]
    for (key, _), each in zip(found, fields, strict=True):
        assert each.name in (key, key.rpartition("_")[0])


def test_a_packet_parses_to_named_codes():
    found = structs.packet(5, version="2.1").parse(LINKING.tobytes())
    assert (found.D_LINK, found.NID_C, found.L_PACKET, found.N_ITER) == (1200, None, 157, 2)
    assert [(each.NID_C, each.NID_BG) for each in found.N_ITER_list] == [(454, 9), (None, 16383)]


def test_building_works_out_number_length_and_count():
    linking = structs.packet(5, version=2.1)
    assert linking.build(VALUES) == LINKING.tobytes()
    edited = linking.parse(LINKING.tobytes())
    del edited.N_ITER_list[0]
    again = linking.parse(linking.build(edited))
    assert (again.L_PACKET, again.N_ITER, again.N_ITER_list[0].D_LINK) == (108, 1, 20)


def test_it_stands_among_bytes():
    own = cs.Struct(
        "magic" / cs.Const(b"LK"), "links" / structs.packet(5, version="2.1")[2], "crc" / cs.Int16ul
    )
    data = b"LK" + LINKING.tobytes() * 2 + b"\x34\x12"
    found = own.parse(data)
    assert (found.links[1].D_LINK, found.crc) == (1200, 0x1234)
    assert own.build({"links": [VALUES, VALUES], "crc": 0x1234}) == data


def test_it_stands_among_bits():
    own = cs.BitStruct(
        "track" / cs.BitsInteger(5),
        "linking" / structs.packet(5, version="2.1", bit_level=True),
        "speed" / structs.packet(65, version="2.1", bit_level=True),
        "rest" / cs.BitsInteger(7),
    )
    data = (wire.pack((19, 5)) + LINKING + wire.tsr() + wire.pack((99, 7))).tobytes()
    found = own.parse(data)
    assert (found.track, found.linking.NID_BG, found.speed.V_TSR, found.rest) == (19, 77, 8, 99)
    assert own.build(found) == data


@pytest.mark.parametrize(
    ("bits", "error"),
    [
        (wire.tsr(length=70), cs.CheckError),
        (wire.tsr()[:40], cs.StreamError),
        (LINKING, cs.ConstError),
    ],
)
def test_damage_raises(bits, error):
    with pytest.raises(error):
        structs.packet(65, version="2.1").parse(bits.tobytes())


def test_a_telegram_gets_packet_255_and_its_fill():
    short = structs.telegram(version="2.1", length="short")
    head = {"N_PIG": 0, "N_TOTAL": 1, "M_DUP": 0, "M_MCOUNT": 255, "NID_C": 453, "NID_BG": 12}
    unknown = {"NID_PACKET": 99, "Q_DIR": 1, "UNKNOWN_DATA": "101"}
    bits = wire.balise() + wire.packet(99, (5, 3)) + wire.END
    data = (bits + bitarray("1" * (210 - len(bits)))).tobytes()
    assert short.build(head | {"Q_LINK": 1, "packets": [unknown]}) == data
    assert [each.NID_PACKET for each in short.parse(data).packets] == [99, 255]
    with pytest.raises(cs.CheckError):
        short.build(head | {"Q_LINK": 1, "packets": [VALUES | {"NID_PACKET": 5}]})
    with pytest.raises(cs.CheckError):
        structs.telegram(version="1.0").parse(data)


def test_a_radio_message_gets_its_length():
    values = {"T_TRAIN": 7, "M_ACK": 1, "NID_LRBG": 5}
    general = structs.radio_message(24, version="2.1")
    assert general.build(values) == wire.radio(24, (7, 32), (1, 1), (5, 24)).tobytes()
    found = general.parse(general.build(values | {"packets": [VALUES | {"NID_PACKET": 5}]}))
    assert (found.L_MESSAGE, found.packets[0].L_PACKET) == (29, 157)


def test_what_does_not_exist_is_named():
    with pytest.raises(InputError, match=r"version 1\.0 has no packet 0 from track to train"):
        structs.packet(0, version="1.0")


@pytest.mark.parametrize("version", VERSIONS)
def test_every_layout_equals_the_decoder(version):
    rng, spoken = random.Random(version), language(version)

    def compare(struct, bits, kind):
        found = struct.parse(bits.tobytes())
        assert_same(found, parse(bits, kind=kind, version=version).fields)
        assert struct.build(found) == bits.tobytes()

    for (direction, number), packet in spoken.packets.items():
        struct = structs.packet(number, version=version, direction=direction)
        for _ in range(1 if all(isinstance(item, Read) for item in walk(packet.layout)) else 4):
            bits = samples.random_packet(rng, number, packet.layout)
            compare(struct, bits, "packet_" + direction.partition("_")[2])
    for number, message in spoken.messages.items():
        bits = samples.random_radio(rng, spoken, message)
        kind = "radio_" + message.direction.partition("_")[2]
        compare(structs.radio_message(number, version=version), bits, kind)
    for medium, kind in enumerate(("balise", "loop")):
        codes = {"M_VERSION": int(version[0]) * 16 + int(version[2]), "Q_MEDIA": medium}
        bits = samples.random_bits(rng, spoken.headers[kind], **codes)
        compare(structs.header(kind, version=version), bits, kind)
        compare(structs.telegram(kind, version=version), bits + LINKING + wire.END, kind)


def test_users_layouts_equal_the_decoder(tmp_path):
    (tmp_path / "own.yaml").write_text(samples.OWN_LAYOUTS, encoding="utf-8")
    rng, layouts = random.Random(5), load_layouts([tmp_path / "own.yaml", "ctcs"])
    for each in language("2.1", layouts).packets["track_to_train", 44].payloads:
        nid_c = min(each.nid_c or [0])
        struct = structs.payload(each.nid_xuser, layouts=layouts, version="2.1", nid_c=nid_c)
        for _ in range(8):
            bits = samples.random_packet(rng, 44, each.layout, NID_XUSER=each.nid_xuser)
            found = struct.parse(bits.tobytes())
            message = parse(wire.balise(nid_c=nid_c) + bits + wire.END, layouts=layouts)
            assert_same(found, message.packets[0].fields)
            assert struct.build(found) == bits.tobytes()


def test_a_layout_that_looks_at_the_round_before_is_refused(tmp_path):
    rounds = "[N, {repeat: N, fields: [K]}, {if: {K: [1]}, fields: [N]}]"
    text = "variables: {K: {bits: 1}, N: {bits: 2}}\npayloads:\n- nid_xuser: 9\n  fields: "
    (file := tmp_path / "own.yaml").write_text(
        f"{text}[K, N, {{repeat: N, fields: {rounds}}}]", "utf-8"
    )
    with pytest.raises(LayoutError, match="tests K before it reads it"):
        structs.payload(9, layouts=file, version="2.1")
