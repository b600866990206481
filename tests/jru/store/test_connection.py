import json
import os
import shutil
from datetime import datetime, timedelta, timezone

import duckdb
import pandas as pd
import pytest

from tests.jru.dumps import DATA, LEVEL1, LEVEL2, of_engine, rows, shifted, store_of, write
from zbms_codec.errors import InputError
from zbms_jru.ingestion import ingest
from zbms_jru.store import catalogue, connect, verify

VIEWS = ("dumps", "records", "fields", "gaps", "codes", "conflicts")
DAYS = (0, 5, 10, 11, 15, 20)


@pytest.fixture(scope="module")
def store(tmp_path_factory):
    """Vehicle 7011 on some days from 12 March, vehicle 7012 on the 13th; in an awkward folder."""
    folder = tmp_path_factory.mktemp("s") / "o'clock [1] $a" / "day=1"
    return store_of(folder, *(shifted(LEVEL1[:100], days=day) for day in DAYS), LEVEL2[:100])


def names(store, **options):
    return [name for (name,) in rows(store, "SELECT name FROM dumps ORDER BY 1", **options)]


def test_pruning_keeps_a_day_of_context_and_the_next_dump_on_either_side(store):
    assert names(store, engine=7012) == ["6.jru"]
    day = {"start": datetime(2026, 3, 22, 12), "end": datetime(2026, 3, 22, 23, 59)}
    assert names(store, engine=7011, **day) == ["1.jru", "2.jru", "3.jru"]
    zoned = datetime(2026, 3, 28, 1, tzinfo=timezone(timedelta(hours=3)))
    assert names(store, engine=7011, start=zoned) == ["3.jru", "4.jru", "5.jru"]


def test_the_catalogue_chooses_dumps(store):
    listed = catalogue(store)
    assert [(each.nid_engine, each.earliest.day) for each in listed[:2]] == [(7011, 12), (7011, 17)]
    assert names(store, dumps=[listed[1].sha256, "../elsewhere"]) == ["1.jru"]


@pytest.mark.parametrize("view", VIEWS)
def test_an_empty_store_has_the_same_columns(store, tmp_path, view):
    written = DATA / "store_format_2" if view in ("exports", "source_texts") else store
    assert rows(tmp_path, f"DESCRIBE {view}") == rows(written, f"DESCRIBE {view}")
    assert rows(tmp_path, f"FROM {view}", locked=True) == []


def test_an_unknown_vehicle_has_no_records(store):
    assert rows(store, "SELECT count(*) FROM records", engine=1) == [(0,)]


def test_codes_give_labels(store):
    query = "SELECT label FROM codes WHERE edition = '4.0.0' AND variable = 'V_TRAIN'"
    assert rows(store, query) == [("standstill",)]


def test_other_tools_read_the_files(tmp_path):
    store = store_of(tmp_path, LEVEL1[:100], of_engine(LEVEL1[:50], 99))
    query = f"SELECT count(*) FROM '{store}/dumps/*/records.parquet' WHERE nid_engine = 99"
    assert duckdb.sql(query).fetchall() == [(50,)]
    frames = {path: pd.read_parquet(path) for path in store.rglob("*.parquet")}
    records = pd.concat(frame for path, frame in frames.items() if path.stem == "records")
    assert (len(records), records["time"].min()) == (150, datetime(2026, 3, 12, 22, 40))


@pytest.mark.parametrize(
    "sql",
    [
        "COPY (SELECT 1) TO '{outside}'",
        "COPY (SELECT 1) TO '{store}/new.csv'",
        "ATTACH '{outside}.db'",
        "FROM read_text('{outside}')",
        "SET enable_external_access = true",
    ],
)
def test_a_locked_connection_reaches_no_other_file(tmp_path, sql):
    store, outside = store_of(tmp_path, LEVEL1[:9]), write(tmp_path, "private", b"text")
    with pytest.raises(duckdb.Error, match=r"Permission|locked"):
        rows(store, sql.format(store=store, outside=outside), locked=True)


def test_only_the_views_are_listed(store):
    assert rows(store, "SHOW TABLES") == [
        (view,) for view in sorted([*VIEWS, "exports", "source_texts"])
    ]


def test_a_locked_connection_reads_every_view(store):
    assert all(rows(store, f"SELECT count(*) FROM {view}", locked=True) for view in VIEWS)


def test_what_is_no_store_is_refused(tmp_path):
    with pytest.raises(InputError, match="no such store"):
        connect(tmp_path / "absent")
    write(tmp_path, "letter.txt", b"hello")
    with pytest.raises(InputError, match="not a zbms store"):
        connect(tmp_path)


@pytest.mark.parametrize("use", [connect, verify, catalogue, lambda store: ingest([], store)])
def test_a_newer_format_is_refused(tmp_path, use):
    write(tmp_path, "zbms-store.json", json.dumps({"format": 3}).encode())
    with pytest.raises(InputError, match=r"format 3 is newer.*upgrade"):
        use(tmp_path)


def test_a_store_of_format_1_opens_whole_and_takes_more(tmp_path):
    """The folder was written by the first release. It must never be written anew."""
    store = shutil.copytree(DATA / "store_format_1", tmp_path / "store")
    assert verify(store).ok
    assert [raw for (raw,) in rows(store, "SELECT raw FROM records ORDER BY seq")] == LEVEL1[:60]
    assert rows(store, "SELECT reason, raw FROM gaps") == [("erased", b"\xff" * 16)]
    assert rows(store, "SELECT name, records FROM dumps ORDER BY 1") == [
        ("0.jru", 40),
        ("1.jru", 30),
    ]
    assert rows(store, "SELECT label FROM codes WHERE variable = 'V_TRAIN'") == [("standstill",)]
    fresh = store_of(tmp_path / "fresh", LEVEL1[:70])
    ingest(write(tmp_path, "more.jru", LEVEL1[50:70]), store)
    for query in (
        "SELECT * EXCLUDE (dump, byte_offset) FROM records ORDER BY seq",
        "SELECT * EXCLUDE (dump, byte_offset) FROM fields ORDER BY ALL",
    ):
        assert rows(store, query) == rows(fresh, query)


def test_a_manifest_may_gain_keys_but_not_a_newer_format(tmp_path):
    store = store_of(tmp_path, LEVEL1[:50])
    (path,) = store.glob("dumps/*/manifest.json")
    manifest = json.loads(path.read_bytes()) | {"depot": "north"}
    manifest["vehicles"][0]["kilometres"] = 3
    path.write_text(json.dumps(manifest))
    assert rows(store, "SELECT count(*) FROM records") == [(50,)]
    path.write_text(json.dumps(manifest | {"format": 3}))
    with pytest.raises(InputError, match=r"format 3 is newer.*upgrade"):
        connect(store)


@pytest.mark.parametrize("name", ["a\\b[1]", "a*b?", "{a,b}", "[", "a%20b#"])
def test_a_path_is_never_taken_for_a_pattern(tmp_path, name):
    if os.name == "nt":
        pytest.skip("Windows allows no such names")
    store_of(tmp_path / "a-b-", LEVEL1[:9])
    store = store_of(tmp_path / name, LEVEL1[:9])
    assert rows(store, "SELECT count(*) FROM records", locked=True) == [(9,)]


@pytest.mark.parametrize("held", ["dumps/whole.jru", "letter.txt", "work/plan.txt"])
def test_a_folder_in_use_does_not_become_a_store(tmp_path, held):
    path = write(tmp_path / "depot", held, LEVEL1[:9])
    with pytest.raises(InputError, match="neither empty nor a zbms store"):
        ingest(path, tmp_path / "depot")
    assert [each for each in tmp_path.rglob("*") if each.is_file()] == [path]


def test_a_store_that_lost_its_marker_gets_it_back(tmp_path):
    write(tmp_path / "store", ".DS_Store", b"")
    store = store_of(tmp_path, LEVEL1[:9])
    (store / "zbms-store.json").unlink()
    ingest([], store)
    assert verify(store).dumps == 1


def test_memory_and_threads_can_be_set(store):
    query = "SELECT current_setting('memory_limit'), current_setting('threads')"
    assert rows(store, query, memory="512 MiB", threads=3, locked=True) == [("512.0 MiB", 3)]


@pytest.mark.parametrize("option", [{"memory": "2"}, {"memory": "0GB"}, {"threads": 0}])
def test_a_wrong_amount_is_refused(store, option):
    with pytest.raises(InputError, match=next(iter(option))):
        connect(store, **option)
