"""The version of a radio session: announced, capped, per peer, and inferred."""

import random

import pytest

from tests.jru.columnar import samples
from zbms_codec.language import build, language
from zbms_codec.language.definitions import TO_TRAIN
from zbms_jru.columnar import Reader
from zbms_jru.record import parse_record

TO_TRAIN_HEADER = {"T_TRAIN": "raw 1", "M_ACK": 0, "NID_LRBG": "unknown"}
TO_TRACK_HEADER = {"T_TRAIN": "raw 1", "NID_ENGINE": 4711}
POSITION = {
    "packet": 0,
    **{"Q_SCALE": "1 m", "NID_LRBG": "unknown", "D_LRBG": "9 m", "Q_DIRLRBG": 1, "Q_DLRBG": 1},
    **{"L_DOUBTOVER": 0, "L_DOUBTUNDER": 0, "Q_INTEGRITY": 0, "V_TRAIN": "40 km/h"},
    **{"Q_DIRTRAIN": 1, "M_MODE": "trip", "M_LEVEL": "level 2"},
}


def message(number, version="3.0", packets=(), **more):
    kind, header = ("train", TO_TRAIN_HEADER) if number < 128 else ("track", TO_TRACK_HEADER)
    header = {"NID_MESSAGE": number, **header, **more}
    document = {"kind": f"radio_to_{kind}", "version": version, "header": header}
    return build(document | {"packets": list(packets)})


def announce(version):
    return message(32, M_VERSION=version)


def establish(*versions):
    return message(159, "2.1", [{"packet": 2, "M_VERSION": versions[0], "N_ITER": [*versions[1:]]}])


def report(version):
    return message(136, version, [POSITION])


def with_packet(number, version):
    rng, spoken = random.Random(0), language(version)
    known = spoken.packets.get((TO_TRAIN, number))
    packet = samples.random_packet(rng, number, known.layout if known else spoken.unknown[TO_TRAIN])
    return samples.random_radio(rng, spoken, spoken.messages[24], [packet])


def logged(bits, *, name="4.0.0", unit="rbc", peer=1, **header):
    body = None if name.startswith("2.2") else {"NID_C": 81, f"NID_{unit.upper()}": peer}
    return samples.record(name, f"{'to' if bits[0] else 'from'}_{unit}", body, bits, **header)


def outcomes(raws, name="4.0.0"):
    """The same, however the dump is cut into chunks."""
    whole, reader = samples.read(name, raws), Reader(name)
    assert [row for raw in raws for row in samples.read(reader, [raw])] == [
        row | {"byte_offset": 0} for row in whole
    ]
    for row in whole:
        modes = [field["raw"] for field in row["fields"] if field["variable"] == "M_MODE"]
        assert modes in ([], [7]) or row["status"] != "ok"
    return [
        row["embedded_version"] + "?" * row["version_inferred"] + "!" * (row["status"] != "ok")
        for row in whole
    ]


@pytest.mark.parametrize("version", ["1.0", "1.1", "2.0", "2.1", "2.2", "2.3", "3.0"])
def test_message_32_sets_the_version_whatever_the_header_says(version):
    assert outcomes([logged(announce(version)), logged(report(version))]) == [version] * 2


def test_the_on_board_caps_it_by_packet_2():
    messages = announce("2.3"), establish("1.0", "2.1", "2.0"), report("2.1")
    assert outcomes([logged(each) for each in messages]) == ["2.3", "2.1", "2.1"]


def test_packet_3_in_place_of_packet_2_means_2_0():
    numbers = message(159, "2.0", [{"packet": 3, "N_ITER": ["123"]}])
    messages = announce("2.3"), numbers, report("2.0")
    assert outcomes([logged(each) for each in messages]) == ["2.3", "2.0", "2.0"]


@pytest.mark.parametrize(("name", "cap"), [("3.3.0", "2.1"), ("3.1.0", "2.0"), ("2.2.9", "1.0")])
def test_the_edition_caps_it(name, cap):
    messages = announce(f"{cap[0]}.3" if cap > "2" else "1.1"), report(cap)
    assert outcomes([logged(each, name=name) for each in messages], name) == [cap, cap]


def test_each_peer_has_its_own_session():
    peers = [({"peer": 1}, "2.1"), ({"peer": 2}, "3.0"), ({"peer": 1, "unit": "riu"}, "1.1")]
    raws = [logged(make(v), **peer) for make in (announce, report) for peer, v in peers]
    assert outcomes(raws) == ["2.1", "3.0", "1.1"] * 2


def test_in_mid_session_the_operated_version_is_taken():
    assert outcomes([logged(report("2.0"), M_VERSION="2.0")]) == ["2.0?"]


def test_in_mid_session_a_version_that_was_needed_once_is_kept():
    messages = message(24), report("2.1"), message(24), message(39), message(24)
    raws = [logged(each, M_VERSION="2.3") for each in messages]
    assert outcomes(raws) == ["2.3?", "2.1?", "2.1?", "2.1?", "2.3?"]
    assert parse_record(raws[1], "4.0.0").embedded.version == "2.1"


def test_a_session_ends_with_message_39_or_the_next_155():
    for last, seen in ((39, "1.1"), (155, "3.0?")):
        messages = announce("1.1"), message(last), report("3.0")
        assert outcomes([logged(each) for each in messages]) == ["1.1", seen, "3.0?"]


def test_a_misfit_in_a_known_session_is_flagged_not_explained_away():
    messages = announce("2.3"), establish("2.3"), report("2.1"), report("2.3")
    assert outcomes([logged(each) for each in messages]) == ["2.3", "2.3", "2.3!", "2.3"]


def test_a_damaged_message_32_announces_nothing():
    assert outcomes([logged(announce("1.0")[:-8]), logged(report("3.0"))]) == ["3.0?!", "3.0?"]


def test_a_2_3_rbc_may_send_its_own_packets_to_a_2_2_on_board():
    messages = announce("2.3"), establish("2.2"), with_packet(31, "2.3"), message(24)
    assert outcomes([logged(each) for each in messages]) == ["2.3", "2.2", "2.3?", "2.2"]


@pytest.mark.parametrize(("announced", "seen"), [("2.3", "2.3!"), ("raw 37", "2.3")])
def test_an_unknown_packet_is_a_fault_unless_the_peer_has_a_higher_y(announced, seen):
    assert outcomes([logged(announce(announced)), logged(with_packet(222, "2.3"))])[1] == seen
