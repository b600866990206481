from random import Random

import pytest

from tests.jru.dumps import LEVEL1, LEVEL2, Framing, as_310, as_baseline_2, get_bits, set_bits
from zbms_codec.errors import InputError

# A table of like rows that read as plain text messages, within a file of something else.
ROW = b"\x12\x10\x02\x08\x40".ljust(64, b"\0")
RAMP = bytes(range(256)) * 50
TABLE = Random(2).randbytes(9000) + ROW * 20 + Random(3).randbytes(9000)


@pytest.mark.parametrize(
    ("records", "edition"),
    [
        (LEVEL2, "4.0.0"),
        (LEVEL1, "3.3.0"),
        ([set_bits(record, 294, 7, 0x20) for record in LEVEL1], "3.3.0"),
        (as_310(LEVEL1), "3.1.0"),
        (as_baseline_2(LEVEL1, "2.3.0"), "2.3.0"),
        (as_baseline_2(LEVEL1, "2.0.0"), "2.0.0"),
        (as_baseline_2(LEVEL1, "2.0.0-h257"), "2.0.0-h257"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_edition_is_detected(records, edition):
    found = Framing(records)
    assert (found.edition, found.records, found.gaps) == (edition, records, [])


@pytest.mark.parametrize(("records", "edition"), [(LEVEL1, "3.3.0"), (LEVEL2, "4.0.0")])
@pytest.mark.parametrize("number", [1, 6])
@pytest.mark.parametrize("count", [1, 2, 30])
def test_records_of_one_length_in_both_editions(records, edition, number, count):
    assert Framing([each for each in records if each[0] == number][:count]).edition == edition


def test_records_far_into_erased_flash_are_found():
    assert Framing([b"\xff" * 3_000_000, *LEVEL2[:20], b"\xff" * 1_000_000]).records == LEVEL2[:20]


@pytest.mark.parametrize(
    ("records", "choices"),
    [
        ([each for each in as_310(LEVEL1) if each[0] in (1, 6)], "3.3.0 or 3.1.0"),
        (as_baseline_2(LEVEL1, "2.2.9"), "2.2.9 or 2.2.4"),
        (as_310(LEVEL1[:600]) + LEVEL1[600:], "3.3.0 or 3.1.0"),
        (LEVEL1 + LEVEL2, "3.3.0 or 3.1.0"),
    ],
    ids=["no telling message", "baseline 2", "two bodies", "two headers"],
)
def test_an_unsettled_edition_is_asked_for(records, choices):
    with pytest.raises(InputError, match=f"do not settle.*{choices}.*--edition"):
        Framing(records)


def test_a_few_records_of_another_header_are_never_misread():
    found = Framing(LEVEL2[:1000] + LEVEL1[100:110] + LEVEL2[1000:])
    assert found.records == LEVEL2
    assert found.gaps[0].raw == b"".join(LEVEL1[100:110])


@pytest.mark.parametrize("name", ["2.2.9", "2.2.9-h242"])
def test_a_given_edition_settles_it_and_takes_the_header_that_fits(name):
    found = Framing(as_baseline_2(LEVEL1, name), "2.2.9")
    assert (found.edition, found.warnings) == (name, ())


@pytest.mark.parametrize("edition", ["3.1.0", "4.0.0"])
def test_a_wrong_edition_is_obeyed_with_a_warning(edition):
    found = Framing(LEVEL1, edition)
    assert found.edition == edition
    assert len(found.records) > 0.9 * len(LEVEL1)
    assert "the bytes look like 3.3.0" in found.warnings[0]


@pytest.mark.parametrize(
    "data",
    [
        Random(1).randbytes(100_000),
        bytes(5000),
        b"\xff" * 5000,
        b"\x01",
        bytes(range(256)) * 50,
        TABLE,
    ],
    ids=["noise", "zeros", "ones", "one byte", "ramp", "table"],
)
@pytest.mark.parametrize("edition", [None, "2.2.9"])
def test_what_is_no_dump_is_refused(data, edition):
    with pytest.raises(InputError, match="not a recorder dump"):
        Framing(data, edition)


@pytest.mark.parametrize("engine", [538, 1562, 1818])
def test_a_vehicle_number_that_looks_like_another_header(engine):
    def renumbered(record):
        return set_bits(record, 347 if get_bits(record, 132, 2) == 2 else 272, 24, engine)

    assert Framing([renumbered(record) for record in LEVEL2[:150]]).edition == "4.0.0"
