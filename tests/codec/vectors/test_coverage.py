from collections import defaultdict

import pytest

from tests.codec.vectors.test_generator import errors, parsed
from tests.jru.columnar.samples import OWN_LAYOUTS
from zbms_codec.bits import from_hex
from zbms_codec.language import language, load_layouts, parse
from zbms_codec.vectors import cover, generate


@pytest.fixture(scope="module", params=["1.1", "3.0"])
def covered(request):
    (only,) = cover(versions=[request.param])
    return only, language(request.param), [parsed(vector) for vector in only.vectors]


def test_all_is_reached_but_a_telegram_for_the_track(covered):
    result, spoken, _ = covered
    assert result.missed == ("Q_UPDOWN: 0",)
    assert len(result.vectors) < 300
    assert f"{len(spoken.packets)}/{len(spoken.packets)} packets" in str(result)


def test_the_decoder_finds_every_packet_and_message(covered):
    result, spoken, messages = covered
    way = {"radio_to_track": "train_to_track"}
    packets = {(way.get(m.kind, "track_to_train"), p.number) for m in messages for p in m.packets}
    assert packets == set(spoken.packets)
    assert {m.header.raw("NID_MESSAGE") for m in messages} == {None, *spoken.messages}
    assert all(message.ok for message in messages)
    assert errors([vector for vector in result.vectors if vector.shaped_hex], "CT") == []


def test_known_extremes_are_there(covered):
    codes = defaultdict(set)
    for message in covered[2]:
        for field in message.fields:
            codes[field.name].add(field.raw)
        for packet in message.packets:
            codes[message.kind, packet.number].add(packet.raw("N_ITER"))
    assert codes["V_STATIC"] >= {0, 120, 127} and not codes["V_STATIC"] & set(range(121, 127))
    assert codes["D_REF"] >= {0x7FFF, 0x8000}
    assert codes["NID_RADIO"] >= {0, 0x9999_9999_9999_9999, 2**64 - 1}
    # 830 bits less header 50, packet 255 and the first link's 69 leave room for 18 links of 39.
    assert codes["balise", 5] >= {0, 1, 18} and max(codes["balise", 5]) == 18
    assert codes["radio_to_train", 15] >= {0, 1, 5} and max(codes["radio_to_train", 15]) == 5


def test_one_packet_in_one_kind():
    (result,) = cover(kinds=["packet-to-train"], versions=["2.1"], packets=[21])
    assert {vector.fields[0] for vector in result.vectors} == {("NID_PACKET", 21)}
    assert result.reached["repeats"] == (3, 3) and result.missed == ()
    assert max(dict(vector.fields)["N_ITER"] for vector in result.vectors) == 31


def test_what_cannot_fit_is_reported():
    (result,) = cover(kinds=["balise"], versions=["3.0"], packets=[3], length="short")
    assert (result.vectors, result.missed[0]) == ((), "packet 3 to train")


def test_users_layouts_are_covered_and_drawn(tmp_path):
    (file := tmp_path / "own.yaml").write_text(OWN_LAYOUTS, encoding="utf-8")
    layouts = load_layouts([file, "ctcs"])
    choice = {"kinds": ["balise"], "versions": [2.1], "layouts": layouts}
    (found,) = cover(packets=[44], **choice)
    assert not [goal for goal in found.missed if "NID_XUSER 301" in goal or "CTCS-5" in goal]
    names = set()
    for vector in (*found.vectors, *generate(count=40, faulty=0, **choice)):
        message = parse(from_hex(vector.hex, vector.nbits), layouts=layouts)
        assert tuple((each.name, each.raw) for each in message.fields) == vector.fields
        assert {each.code for each in message.problems} <= {"unverified_layout"}
        names |= {packet.payload for packet in message.packets}
    assert len(names - {None}) == 7
