"""zbms records and zbms show."""

import csv
import json
from pathlib import Path

import pytest

DUMP = Path(__file__).parents[1] / "data" / "synthetic_400_level2.jru"


@pytest.fixture(scope="module")
def store(zbms, tmp_path_factory):
    folder = tmp_path_factory.mktemp("store")
    assert zbms("ingest", DUMP, "--store", folder).exit_code == 0
    return folder


def test_a_listed_record_is_shown_with_its_bits(zbms, store):
    listed = zbms("records", "--store", store, "--topic", "balise_error", "--format", "json")
    row = json.loads(listed.stdout.splitlines()[0])
    offset = row["byte_offset"]
    text = zbms("show", "--store", store, row["file"], offset).stdout
    assert zbms("show", "--store", store, offset).stdout == text
    assert f"{DUMP.name}, byte offset {offset}," in text
    assert ["0-7", "NID_MESSAGE", "12"] in map(str.split, text.splitlines())
    assert ["144-271", "DRIVER_ID", "withheld"] in map(str.split, text.splitlines())
    place = "--store", store, "--dump", row["dump"], "--offset", offset
    record = json.loads(zbms("show", *place, "--driver", "--format", "json").stdout)
    assert DUMP.read_bytes()[offset:].startswith(bytes.fromhex(record["hex"]))
    rows = list(csv.DictReader(zbms("show", *place, "--format", "csv").stdout.splitlines()))
    assert [each["variable"] for each in rows[-3:]] == ["NID_C", "NID_ERRORBG", "M_ERROR"]


def test_the_table_leaves_out_what_a_dump_does_not_have(zbms, store):
    heading = zbms("records", "--store", store, "--topic", "3").stdout.splitlines()[0].split()
    assert "byte_offset" in heading and "line" not in heading


@pytest.mark.parametrize(
    "words", [(), ("a.jru",), ("a.jru", 5, "--line", 2), ("a", 0, "--tz", "x")]
)
def test_wrong_usage(zbms, store, words):
    assert zbms("show", "--store", store, *words).exit_code == 2
