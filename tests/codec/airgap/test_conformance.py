"""Against telegrams that others shaped."""

import json
import random

import pytest

from tests.codec.airgap import oracle
from tests.codec.airgap.damage import damaged, is_rejected
from zbms_codec.airgap import all_shapings, shape, unshape, unshape_many

SOURCES = {"subset085": 18, "fokkeb_subset36": 4, "ctcs_reader_logs": None}


def records(reference, name):
    lines = (reference / "public" / f"{name}.jsonl").read_text(encoding="utf-8").splitlines()
    return [record for record in map(json.loads, lines) if "shaped_hex" in record]


def sound(reference, name):
    return [record for record in records(reference, name) if "defects" not in record]


@pytest.mark.parametrize("name", SOURCES)
def test_published_pairs_match_in_both_directions(reference, name):
    assert sound(reference, name)
    assert SOURCES[name] in (None, len(records(reference, name)))
    for record in sound(reference, name):
        result = unshape(record["shaped_hex"])
        assert result.ok, record["id"]
        assert result.user_data == oracle.bits_of(record["hex"])
        assert (result.sb, result.esb) == (record["sb"], record["esb"])
        assert (shape(record["hex"]).shaped == result.shaped) == record["is_first_candidate"]
        assert result.shaped in [each.shaped for each in all_shapings(record["hex"])]


def test_published_invalid_telegrams_are_named(reference):
    invalid = [record for record in records(reference, "fokkeb_subset36") if "defects" in record]
    assert len(invalid) == 3
    for record in invalid:
        codes = {problem.code for problem in unshape(record["shaped_hex"]).problems}
        defects = " ".join(record["defects"])
        assert ("check_bits" in codes) == ("check bits" in defects)
        assert "off_synch" in codes or "off-sync" not in defects


def test_all_shapings_of_830_ones(reference):
    expected = json.loads((reference / "all_shapings.json").read_text(encoding="utf-8"))
    assert [[s.sb, s.esb] for s in all_shapings("FF" * 104)] == expected["valid_sb_esb"]


@pytest.mark.parametrize("name", SOURCES)
def test_errors_and_bursts_are_rejected(reference, name):
    rng = random.Random(4)
    for record in sound(reference, name):
        reads = damaged(unshape(record["shaped_hex"]).shaped, rng)
        assert all(map(is_rejected, unshape_many(reads))), record["id"]


def test_a_real_inverted_read(reference):
    (record,) = [each for each in records(reference, "ctcs_reader_logs") if each.get("inverted")]
    result = unshape(record["shaped_hex"])
    assert (result.user_hex, result.inverted, result.ok) == (record["hex"], True, True)
