import hashlib
from collections import Counter

import pytest

from tests.codec.airgap import oracle
from zbms_codec import decode, unshape
from zbms_codec.airgap import receive
from zbms_codec.bits import from_hex
from zbms_codec.commissioning.checking import check
from zbms_codec.errors import InputError
from zbms_codec.language import KINDS, VERSIONS, parse
from zbms_codec.vectors import FAULTS, generate
from zbms_codec.vectors.faults import CHANNEL_FAULTS, CODING_FAULTS
from zbms_codec.vectors.rng import Draw

TELEGRAMS = ("balise", "loop")


def parsed(vector):
    version = None if vector.kind in TELEGRAMS else vector.version
    return parse(from_hex(vector.hex, vector.nbits), kind=vector.kind, version=version)


def errors(vectors, levels):
    findings = check([vector.shaped_hex for vector in vectors]).findings
    return [f.rule for f in findings if f.severity == "error" and f.rule[0] in levels]


def test_the_random_bits_are_those_of_sha_512():
    block = int.from_bytes(hashlib.sha512(b"7/3/0").digest())
    draw = Draw(7, 3)
    assert (draw.bits(12), draw.bits(500)) == (block & 0xFFF, block >> 12)


@pytest.mark.parametrize("kind", KINDS)
def test_valid_vectors_decode_to_their_fields(kind):
    vectors = list(generate(seed=1, count=80, kinds=[kind], faulty=0))
    assert {vector.version for vector in vectors} == set(VERSIONS)
    for vector in vectors:
        message = parsed(vector)
        assert (message.problems, message.version, vector.fault) == ((), vector.version, None)
        assert tuple((field.name, field.raw) for field in message.fields) == vector.fields
        assert (vector.shaped_hex is not None) == (kind in TELEGRAMS)


def test_valid_telegrams_pass_the_check_as_a_set():
    vectors = list(generate(seed=2, count=300, kinds=TELEGRAMS, faulty=0))
    assert errors(vectors, "CT") == []
    assert {vector.nbits for vector in vectors} == {210, 830}
    assert all(decode(v.shaped_hex).bits == from_hex(v.hex, v.nbits) for v in vectors[:20])


def test_by_default_most_are_valid_balise_telegrams():
    vectors = list(generate(count=200))
    assert {vector.kind for vector in vectors} == {"balise"}
    assert 160 < Counter(vector.fault for vector in vectors)[None] < 195


def test_a_seed_decides_and_a_count_only_adds():
    first = list(generate(seed=3, count=30, kinds=["loop", "balise"]))
    assert list(generate(seed=3, count=20, kinds=["balise", "loop", "loop"])) == first[:20]
    assert not set(generate(seed=4, count=30, kinds=TELEGRAMS)) & set(first)


@pytest.mark.parametrize(
    ("kind", "version", "packet"),
    [
        ("balise", "2.1", 5),
        ("loop", "3.0", 49),
        ("balise", "1.0", 76),
        ("radio_to_train", "2.0", 15),
    ],
)
def test_selection(kind, version, packet):
    vectors = generate(count=8, kinds=kind, versions=version, packets=[packet], length="long")
    for vector in vectors:
        assert (vector.kind, vector.version) == (kind, version)
        assert ("NID_PACKET", packet) in vector.fields
        assert vector.nbits == 830 or kind not in TELEGRAMS
        assert (vector.unverified is not None) == (packet == 76)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"packets": [15]}, "packet 15 cannot be chosen for balise"),
        ({"versions": ["9.9"]}, "no system version"),
        ({"kinds": ["pigeon"]}, "no kind"),
        ({"length": "medium"}, "no length"),
        ({"faults": ["rust"]}, "no fault"),
        ({"faults": ["aperiodicity"], "length": "short"}, "nothing in this selection"),
        ({"faults": ["burst"], "kinds": ["radio-to-train"]}, "nothing in this selection"),
        ({"count": 10**9}, "count"),
        ({"faulty": float("nan")}, "share"),
        ({"packets": [3], "versions": ["3.0"], "length": "short"}, "lack of room"),
    ],
)
def test_a_selection_that_nothing_fits_is_refused(options, cause):
    with pytest.raises(InputError, match=cause):
        list(generate(**options))


@pytest.mark.parametrize("fault", CODING_FAULTS)
def test_a_coding_fault_is_the_only_one(fault):
    for vector in generate(count=6, faults=[fault]):
        result = unshape(vector.shaped_hex)
        assert [problem.code for problem in result.problems] == [fault] == [vector.fault]
        assert oracle.broken(result.shaped) == {fault} - {"control_bits", "check_bits"}
        assert result.user_hex in (vector.hex, None)
        assert parsed(vector).ok


@pytest.mark.parametrize(
    ("fault", "rule"),
    [
        ("spare_value", "T01"),
        ("wrong_l_packet", "T02"),
        ("no_packet_255", "T03"),
        ("unknown_packet", "T04"),
    ],
)
def test_a_content_fault_is_the_only_one(fault, rule):
    vectors = list(generate(count=12, kinds=TELEGRAMS, faults=[fault]))
    assert errors(vectors, "CT") == [rule] * 12
    for vector in [*vectors, *generate(count=12, kinds=KINDS, faults=[fault])]:
        assert [problem.code for problem in parsed(vector).problems] == [fault] == [vector.fault]


def test_an_inconsistent_group_is_two_vectors():
    *vectors, odd = generate(count=9, faults=["inconsistent_group"])
    for pair in zip(vectors[::2], vectors[1::2], strict=True):
        assert errors(pair, "CTG") == ["G04"]
    assert (odd.fault, odd.note) == (None, None)


@pytest.mark.parametrize("fault", CHANNEL_FAULTS)
def test_the_receiver_does_what_a_channel_vector_expects(fault):
    outcomes = set()
    for vector in generate(count=16, faults=[fault]):
        stream = from_hex(vector.stream, vector.stream_nbits)
        found = [(r.shaping.user_hex, r.shaping.inverted) for r in receive(stream)]
        assert tuple(found) == vector.received
        assert (oracle.first_received(stream) is None) == (not found)
        damaged = fault in ("bit_flips", "burst", "slip")
        assert unshape(vector.shaped_hex).user_hex == (None if damaged else vector.hex)
        outcomes.add(len(found))
    assert outcomes == ({0, 1} if damaged else {2 if fault == "switch" else 1})


def test_a_fault_that_does_not_fit_is_refused_only_if_it_was_named():
    options = {"count": 12, "kinds": ["packet-to-train"], "packets": [0], "faulty": 1}
    assert {vector.fault for vector in generate(**options)} == {None, "unknown_packet"}
    with pytest.raises(InputError, match="wrong_l_packet"):
        list(generate(**options, faults=["wrong_l_packet"]))


def test_every_fault_comes_unasked():
    assert {vector.fault for vector in generate(count=120, faulty=1)} >= set(FAULTS)
