"""The columns of `records` and `fields`, against values that the reader did not produce."""

import json
import subprocess
import sys
from collections import Counter
from datetime import datetime
from pathlib import Path

import duckdb
import numpy as np
import pandas as pd
import pyarrow.parquet as pq
import pytest

from tests.jru.columnar import samples
from zbms_codec.bits import from_hex
from zbms_jru.columnar import FIELDS_SCHEMA, RECORDS_SCHEMA, Reader, parquet_options

DATA = Path(__file__).parents[2] / "data"
LRBG = ("nid_c", "nid_bg", "d_lrbg_m", "q_dirlrbg", "q_dlrbg", "doubt_over_m", "doubt_under_m")


def split(data):
    raws = []
    while data:
        size = data[1] << 3 | data[2] >> 5
        raws.append(data[:size])
        data = data[size:]
    return raws


def one(name, *args, **header):
    return samples.read(name, [samples.record(name, *args, **header)])[0]


def test_the_real_record_gives_the_vendors_values(reference):
    folder = reference / "recorder"
    expected = json.loads((folder / "real_record.expected.json").read_text(encoding="utf-8"))
    vendor, rest = expected["stated_by_vendor"], expected["decoded_here_not_stated_by_vendor"]
    (row,) = samples.read("3.3.0", [(folder / "real_record.bin").read_bytes()])
    assert row["time"].isoformat(timespec="milliseconds") + "Z" == vendor["time_utc"]
    assert (row["nid_message"], row["speed_kmh"]) == (vendor["NID_MESSAGE"], vendor["speed_kmh"])
    assert row["system_version"] == "{}.{}".format(*divmod(vendor["version"], 16))
    assert [row["nid_c"], row["nid_bg"]] == rest["LRBG"]
    assert (row["d_lrbg_m"], row["nid_engine"]) == (rest["D_LRBG"] / 10, rest["NID_ENGINE"])
    assert (row["driver_id"], row["status"], row["verified"]) == (None, "ok", True)
    packets = rest["telegram"].pop("packets")
    header = {f["variable"]: f["raw"] for f in row["fields"] if f["part"] == "header"}
    assert header == rest["telegram"]
    lengths = Counter()
    for field in row["fields"][len(header) :]:
        lengths[field["packet_index"], field["packet"]] += field["bits"]
    assert [[number, bits] for (_, number), bits in lengths.items()] == packets


def test_the_real_record_is_flagged_when_read_by_the_wrong_edition(reference):
    (row,) = samples.read("4.0.0", [(reference / "recorder" / "real_record.bin").read_bytes()])
    assert row["speed_kmh"] == 156
    assert row["status"] != "ok"


@pytest.mark.parametrize("stem", ["synthetic_330_level1", "synthetic_400_level2"])
def test_dumps_of_an_independent_writer_decode_without_a_fault(stem):
    truth = json.loads((DATA / f"{stem}.expected.json").read_text(encoding="utf-8"))
    rows = samples.read(truth["edition"], split((DATA / f"{stem}.jru").read_bytes()))
    assert len(rows) == truth["records"]
    assert {(row["status"], row["nid_engine"]) for row in rows} == {("ok", truth["nid_engine"])}
    assert not any(row["version_inferred"] for row in rows)
    fastest = max(trip["max_speed_kmh"] for trip in truth["trips"])
    assert max(row["speed_kmh"] for row in rows) == pytest.approx(fastest, abs=1)


def test_the_lrbg_of_4_0_0_is_the_solr_another_group_or_none():
    other = {"Q_SCALE_LRBG": "10 cm", "NID_LRBG": "NID_C 82, NID_BG 9", "D_LRBG": "12.3 m"}
    other |= {"Q_DIRLRBG": 0, "Q_DLRBG": 2, "L_DOUBTOVER_LRBG": "0.7 m"}
    other |= {"L_DOUBTUNDER_LRBG": "raw 32767", "Q_LRBG": 2}
    raws = [samples.record("4.0.0", 1, **each) for each in ({}, other, {"Q_LRBG": 0})]
    rows = samples.read("4.0.0", raws)
    assert [[row[name] for name in LRBG] for row in rows] == [
        [81, 7, 5, 1, 1, 0, 0],
        [82, 9, 12.3, 0, 2, 0.7, None],
        [None] * 7,
    ]
    assert {(row["solr_nid_bg"], row["d_solr_m"]) for row in rows} == {(7, 5)}


def test_baseline_2_feeds_the_same_columns():
    header = {"V_TRAIN": "85 km/h", "M_LEVEL": "level STM", "M_MODE": "SE", "DRIVER_ID": 1234}
    row = one("2.0.0", 3, {"M_BRAKE_ORDER": "applied"}, NID_OPERATIONAL="007", **header)
    expected = {"topic": "emergency_brake", "speed_kmh": 85, "level": "NTC", "mode": "SE"}
    expected |= {"driver_id": "1234", "nid_operational": "007", "nid_engine": None}
    expected |= {"system_version": None, "status": "ok", "verified": False}
    assert {key: row[key] for key in expected} == expected


def test_a_driver_is_named_in_each_record():
    names = ["Müller", "Müller", "?" * 16, "0123456789abcdef", "0123456789abcdeF", "", "Müller"]
    rows = samples.read("3.3.0", [samples.record("3.3.0", 1, DRIVER_ID=name) for name in names])
    assert [row["driver_id"] for row in rows] == [name.strip("?") or None for name in names]


def test_a_day_that_does_not_exist_is_no_time():
    def on_day(year, day):
        bits = from_hex(samples.record("3.3.0", 1, time=datetime(year, 2, 1)).hex())
        bits[30:35] = from_hex(f"{day << 3:02X}", 5)
        return bits.tobytes()

    raws = [on_day(2024, 29), on_day(2025, 29), samples.record("3.3.0", 1, time=None)]
    times = [row["time"] for row in samples.read("3.3.0", raws)]
    assert times == [datetime(2024, 2, 29), None, None]


def test_an_unverified_variable_flags_its_record():
    body = {"M_DRIVERACTIONS": "pressed start"}
    assert [one(name, 11, body)["verified"] for name in ("4.0.0", "3.3.0")] == [True, False]


def test_the_symbols_are_wider_than_a_code():
    (field,) = one("4.0.0", "dmi_symbols", {"DMI_SYMB_STATUS": "LE01, SM02"})["fields"]
    assert (field["bits"], field["raw"]) == (110, None)
    assert field["data"] == b"\x80" + bytes(12) + b"\x04"


def test_records_are_taken_from_anywhere_in_the_order_given():
    slow, fast = (samples.record("3.3.0", 1, V_TRAIN=speed) for speed in (10, 20))
    data = np.frombuffer(b"noise" + fast + b"x" + slow, np.uint8)
    records, _ = Reader("3.3.0").read(data, [45, 5], [39, 39])
    assert records.select(["byte_offset", "speed_kmh", "raw"]).to_pydict() == {
        "byte_offset": [45, 5],
        "speed_kmh": [10, 20],
        "raw": [slow, fast],
    }
    with pytest.raises(ValueError, match="outside"):
        Reader("3.3.0").read(data, [50], [39])


def test_no_records_give_empty_tables():
    records, fields = Reader("4.0.0").read(b"", [], [])
    assert (records.schema, len(records)) == (RECORDS_SCHEMA, 0)
    assert (fields.schema, len(fields)) == (FIELDS_SCHEMA, 0)


def test_duckdb_and_pandas_read_the_parquet_as_it_was_written(tmp_path):
    data = (DATA / "synthetic_330_level1.jru").read_bytes()
    lengths = np.array([len(raw) for raw in split(data)])
    for table in Reader("3.3.0").read(data, lengths.cumsum() - lengths, lengths):
        path = tmp_path / "table.parquet"
        pq.write_table(table, path, **parquet_options(table.schema))
        assert duckdb.read_parquet(str(path)).fetchall() == [
            tuple(row.values()) for row in samples.plain(table)
        ]
        assert pd.read_parquet(path).shape == table.shape


def test_reading_does_not_import_pandas():
    script = f"""
import sys
from zbms_jru.columnar import Reader
Reader("4.0.0").read({samples.record("4.0.0", 1)!r}, [0], [39])
sys.exit("pandas" in sys.modules)
"""
    assert subprocess.run([sys.executable, "-c", script], check=False).returncode == 0
