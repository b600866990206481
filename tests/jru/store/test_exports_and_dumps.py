"""An export and a dump of one run, or two exports, count each record once."""

import shutil
from datetime import timedelta

import pytest

from tests.jru.dumps import (
    DATA,
    LEVEL1,
    as_baseline_2,
    get_bits,
    rows,
    set_bits,
    store_of,
    time_of,
    write,
)
from tests.jru.importers.reading import workbook
from zbms_jru.ingestion import ingest
from zbms_jru.simulator.exports import HASLER_TITLES, alstom_entry, hasler_row, records_of
from zbms_jru.store import verify

BRAKE = next(at for at, record in enumerate(LEVEL1) if record[0] == 3 and at > 60)
LOG = LEVEL1[BRAKE - 50 : BRAKE + 30]
# Between two telegrams of one second, which only their values tell apart.
CUT = next(
    at
    for at in range(15, 60)
    if LOG[at - 1][0] == LOG[at][0] == 6 and time_of(LOG[at - 1]).second == time_of(LOG[at]).second
)
EVENTS = """SELECT date_trunc('second', time), topic, list(f.raw ORDER BY bit_offset)
    FROM records LEFT JOIN fields f USING (dump, byte_offset) GROUP BY seq, 1, 2 ORDER BY seq"""
SOURCES = "SELECT count(raw), count(*) - count(raw), count(*) FILTER (conflict) FROM records"


def text(log):
    entries = map(alstom_entry, records_of(b"".join(log[::-1]), "3.3.0"))
    return "".join(f"Msg {number}\n{entry}" for number, entry in enumerate(entries, 1)).encode()


def sheet(log, edition="3.3.0"):
    """With Spanish titles, and times to the second."""
    cells = [hasler_row(at, each) for at, each in enumerate(records_of(b"".join(log), edition))]
    for row in cells:
        row[2] = row[2].partition(".")[0]
    return workbook(
        ("Info", []), ("Log", [[], ["Grabar Id", "Fecha", "Hora", *HASLER_TITLES[3:]], *cells])
    )


@pytest.fixture(scope="module")
def events(tmp_path_factory):
    return rows(store_of(tmp_path_factory.mktemp("s"), LOG, edition="3.3.0"), EVENTS)


CASES = {
    "the same run": (lambda: [text(LOG), LOG], 80),
    "the export starts earlier": (lambda: [text(LOG[:60]), LOG[CUT:]], 80 - CUT),
    "the export starts within a second": (lambda: [LOG[:70], sheet(LOG[CUT:])], 70),
    "they only touch": (lambda: [LOG[:CUT], sheet(LOG[CUT:])], CUT),
    "the export fills the damage": (lambda: [[*LOG[:50], LOG[50][:9], *LOG[51:]], sheet(LOG)], 79),
    "two vendors": (lambda: [sheet(LOG[:65]), text(LOG[CUT:])], 0),
    "two vendors and two dumps": (lambda: [sheet(LOG), text(LOG[9:]), LOG[20:40], LOG[30:50]], 30),
}


@pytest.mark.parametrize("case", CASES)
def test_each_record_counts_once_and_bytes_are_preferred(tmp_path, events, case):
    files, with_bytes = CASES[case]
    store = store_of(tmp_path, *files(), edition="3.3.0")
    assert rows(store, EVENTS) == events
    assert rows(store, SOURCES) == [(with_bytes, 80 - with_bytes, 0)]


def test_a_value_in_which_an_export_differs_is_a_conflict(tmp_path, events):
    speed = get_bits(LOG[50], 132, 10)
    changed = [*LOG[:50], set_bits(LOG[50], 132, 10, speed + 8), *LOG[51:]]
    store = store_of(tmp_path, sheet(changed), LOG, edition="3.3.0")
    assert rows(store, EVENTS) == events
    assert rows(store, "SELECT raw, other_raw, differences FROM conflicts") == [
        (LOG[50], None, f"speed_kmh {speed} or {speed + 8}")
    ]


def test_files_that_name_no_vehicle_are_linked_by_their_records(tmp_path):
    log = as_baseline_2(LOG, "2.2.9-h242")
    ingest(write(tmp_path, "a.jru", log[:30]), tmp_path / "store", edition="2.2.9")
    ingest(write(tmp_path, "b.xlsx", sheet(log[10:], "2.2.9-h242")), tmp_path / "store")
    assert rows(tmp_path / "store", SOURCES) == [(30, len(log) - 30, 0)]


def test_a_signal_table_counts_only_outside_the_recorder_s_own_records(tmp_path):
    start, end = time_of(LOG[0]), time_of(LOG[-1])
    times = [start - timedelta(seconds=9), start + (end - start) / 2, end + timedelta(seconds=9)]
    table = "When,Unit,v\n" + "".join(f"{time:%Y-%m-%d %H:%M:%S},7011,40\n" for time in times)
    mapping = b"rows: samples\ntime: When\nzone: UTC\nvehicle: Unit\nspeed: v\n"
    store = store_of(tmp_path, LOG, edition="3.3.0")
    ingest(
        write(tmp_path, "t.csv", table.encode()), store, mapping=write(tmp_path, "m.yaml", mapping)
    )
    assert rows(store, "SELECT seq FROM records WHERE raw IS NULL ORDER BY 1") == [(0,), (81,)]


def test_a_store_of_format_2_opens_whole_and_takes_more(tmp_path):
    """The folder was written by the first release of this format. It must never be written anew."""
    store = shutil.copytree(DATA / "store_format_2", tmp_path / "store")
    assert verify(store).ok
    held = "SELECT raw FROM records WHERE nid_engine = 7011 ORDER BY seq"
    assert rows(store, held) == [(each,) for each in [*LEVEL1[:40], *[None] * 20]]
    exports = "SELECT name, kind, records FROM dumps JOIN exports ON dump = sha256 ORDER BY 1"
    assert rows(store, exports) == [
        ("export.txt", "vendor_export", 30),
        ("fahrdaten.csv", "signal_table", 16),
        ("records.xlsx", "vendor_export", 2),
    ]
    cited = """SELECT sheet, line, speed_kmh, variable, f.raw FROM source_texts
        JOIN records USING (dump, byte_offset) JOIN fields f USING (dump, byte_offset)
        WHERE variable IN ('M_BRAKE_ORDER', 'V_PERM') AND nid_engine <> 7011 ORDER BY time"""
    assert rows(store, cited) == [
        (None, 7, 0, "V_PERM", 10),
        (None, 13, 9, "V_PERM", 60),
        ("Log", 2, 65, "M_BRAKE_ORDER", 1),
        ("Log", 4, 65, "M_BRAKE_ORDER", 0),
    ]
    assert rows(store, "SELECT raw FROM gaps WHERE damage") == [(b"Date: Total",)]
    assert rows(store, "SELECT count(*) FROM source_texts WHERE text LIKE 'Msg %'") == [(30,)]
    ingest(write(tmp_path, "more.jru", LEVEL1[35:70]), store)
    assert rows(store, held) == [(each,) for each in LEVEL1[:70]]
