"""Records whose bytes lie in two places, or may have been overwritten at their end."""

import pytest

from tests.jru.dumps import LEVEL1, LEVEL2, Framing

LOG = LEVEL1[100:220]
DATA = b"".join(LOG)
TELEGRAM = next(at for at in range(40, 90) if LOG[at][0] == 6)
GENERAL = next(at for at in range(40, 90) if LOG[at][0] == 1)


def rotated(records, number, within):
    data, cut = b"".join(records), len(b"".join(records[:number])) + within
    return data[cut:] + data[:cut]


@pytest.mark.parametrize("number", [GENERAL, TELEGRAM])
@pytest.mark.parametrize("within", [1, 2, 7, 8, 38])
def test_the_record_that_the_end_of_a_ring_splits_is_read(number, within):
    found = Framing(rotated(LOG, number, within))
    assert (found.records, found.gaps, found.doubts, found.warnings) == (LOG, [], {}, ())


def test_in_a_ring_that_is_newest_first():
    assert Framing(rotated(LEVEL2[:200][::-1], 77, 19)).records == LEVEL2[:200]


@pytest.mark.parametrize(
    ("number", "within", "proven"), [(0, 20, True), (0, 2, False), (119, 2, True), (119, 20, False)]
)
def test_the_oldest_or_newest_is_flagged_if_a_cut_download_would_look_alike(number, within, proven):
    found = Framing(rotated(LOG, number, within))
    assert found.records == LOG
    assert list(found.doubts.values()) == ([] if proven else ["halves_unproven"])


def test_behind_a_file_header_it_is_read_with_a_warning():
    header = b"JRU download, cab A".ljust(64)
    found = Framing(header + rotated(LOG, TELEGRAM, 50))
    assert (found.records, found.gaps) == (LOG, [(0, "file_start", header)])
    assert "put together" in found.warnings[0]


def test_parts_that_do_not_add_up_stay_gaps():
    found = Framing(rotated(LOG, GENERAL, 20)[:-3])
    assert found.records == LOG[:GENERAL] + LOG[GENERAL + 1 :]
    assert len(found.gaps) == 2


@pytest.mark.parametrize("fill", [b"\0", b"\xff"])
def test_wherever_a_copy_stops_no_changed_record_passes_unflagged(fill):
    start = len(b"".join(LOG[:TELEGRAM]))
    for stop in [*range(start - 45, start + 70, 4), *range(len(DATA) - 3, len(DATA))]:
        if fill == b"\xff" and stop > start + 70:
            continue  # ones within the very last record cannot be told from its padding
        found = Framing(DATA[:stop].ljust(len(DATA), fill), "3.3.0")
        changed = [
            at
            for (at, size), raw in zip(found.places, found.records, strict=True)
            if raw not in LOG
        ]
        assert all(found.doubts[at] == "end_may_be_fill" for at in changed), stop


def test_a_record_that_ends_otherwise_than_the_fill_behind_it_is_not_flagged():
    found = Framing([*LOG[: GENERAL + 1], bytes(500)])
    assert (found.records, found.doubts) == (LOG[: GENERAL + 1], {})


@pytest.mark.parametrize("side", [-1, 1])
def test_beside_a_damaged_neighbour(side):
    hurt = GENERAL + side
    records = [*LOG[:hurt], bytes(len(LOG[hurt])), *LOG[hurt + 1 :]]
    found = Framing(rotated(records, GENERAL, 20))
    assert (found.records, found.reasons) == (LOG[:hurt] + LOG[hurt + 1 :], ["erased"])


def test_before_a_cut_record_the_second_part_is_taken_from_the_start_of_the_file():
    records = [*LOG[: TELEGRAM + 1], LOG[TELEGRAM + 1][:13], *LOG[TELEGRAM + 2 :]]
    found = Framing(rotated(records, TELEGRAM, 45))
    assert (found.records, found.reasons) == (
        LOG[: TELEGRAM + 1] + LOG[TELEGRAM + 2 :],
        ["cut_record"],
    )
