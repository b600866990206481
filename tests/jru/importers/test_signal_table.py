"""Tables of signals: the records that rows give, and what is said of bad rows and mappings."""

import csv
from datetime import datetime, time
from pathlib import Path

import openpyxl
import pyarrow.parquet as pq
import pytest

import zbms_fixtures
from zbms_codec import InputError
from zbms_jru import ingest

EXAMPLE = Path(zbms_fixtures.__file__).parent / "signal_table"
BASIC = "time: Zeit\nzone: Europe/Zurich\nvehicle: 7\nspeed: v\n"


@pytest.fixture
def read(tmp_path):
    """Ingest a table; gives the result, and the stored records with their variables and text."""

    def run(table, mapping=BASIC, name="table.csv"):
        folder = tmp_path / str(len(list(tmp_path.iterdir())))
        folder.mkdir()
        if isinstance(table, openpyxl.Workbook):
            table.save(folder / name)
        else:
            (folder / name).write_bytes(table.encode() if isinstance(table, str) else table)
        (folder / "mapping.yaml").write_text(mapping or "", encoding="utf-8")
        (result,) = ingest(
            folder / name, folder / "store", mapping=mapping and folder / "mapping.yaml"
        )
        if not result.ok:
            return result, []
        (dump,) = (folder / "store" / "dumps").iterdir()
        records = pq.read_table(dump / "records.parquet").sort_by("ordinal").to_pylist()
        by_key = {record["byte_offset"]: record for record in records}
        for field in pq.read_table(dump / "fields.parquet").to_pylist():
            value = field["data"].decode() if field["data"] else field["raw"]
            by_key[field["byte_offset"]][field["variable"]] = value
        for text in pq.read_table(dump / "source_texts.parquet").to_pylist():
            by_key.get(text["byte_offset"], {}).update(line=text["line"], text=text["text"])
        return result, records

    return run


def column(records, name, topic="general"):
    return [record.get(name) for record in records if record["topic"] == topic]


def clock(records):
    return [f"{moment:%d %H:%M:%S}" for moment in column(records, "time")]


def test_a_row_gives_its_values_its_text_and_no_bytes(read):
    table = "Log\n\nZeit;v;Weg;BA;BG\n;m/s;km;;\n12.03.2026 07:00:01,25;12,5;3,2501;Voll;452/151\n"
    mapping = """
        time: zeit
        zone: Europe/Zurich
        vehicle: 7
        speed: {column: v, unit: m/s}
        distance: {column: Weg, unit: km}
        mode: {column: BA, values: {voll: FS}}
        group: BG
    """
    result, (record,) = read(table, mapping)
    assert not result.warnings
    assert record["time"] == datetime(2026, 3, 12, 6, 0, 1, 250_000)
    assert [record[k] for k in ("nid_engine", "speed_kmh", "mode", "nid_c", "nid_bg")] == [
        *(7, 45, "FS", 452, 151)
    ]
    assert record["D_ODOMETER"] == 325_010
    assert (record["line"], record["text"]) == (5, table.splitlines()[-1])
    # The group was read before the table begins, so its distance is not known.
    assert [record[k] for k in ("raw", "nid_message", "level", "d_lrbg_m")] == [None] * 4


@pytest.mark.parametrize(
    ("cell", "keys", "utc"),
    [
        ("2026-07-01T10:00:00+02:00", "", "2026-07-01 08:00:00"),
        ("2026-07-01 10:00:00Z", "zone: Europe/Zurich", "2026-07-01 10:00:00"),
        ("1.7.26 10:00:00:120", "zone: Europe/Zurich", "2026-07-01 08:00:00.120000"),
        ("2026/07/01 1:05 PM", "zone: UTC-3", "2026-07-01 16:05:00"),
        ("10:00:00", "zone: MEZ\ndate: {value: 2026-07-01}", "2026-07-01 09:00:00"),
        ("10:00:00", "zone: CET\ndate: {value: 2026-07-01}", "2026-07-01 08:00:00"),
    ],
)
def test_forms_of_time(read, cell, keys, utc):
    _, (record,) = read(f"Zeit;v\n{cell};3\n", f"time: Zeit\nspeed: v\n{keys}")
    assert str(record["time"]) == utc


def test_day_or_month_first_is_never_guessed(read):
    table = "Zeit;v\n03/12/2026 10:00:00;3\n"
    result, _ = read(table)
    assert "line 2" in str(result) and "day or month first" in str(result)
    stated = BASIC.replace("time: Zeit", 'time: {column: Zeit, format: "%m/%d/%Y %H:%M:%S"}')
    assert column(read(table, stated)[1], "time") == [datetime(2026, 3, 12, 9)]


def test_a_time_without_a_zone_is_refused(read):
    result, _ = read("Zeit;v\n2026-03-12 10:00:00;3\n", "time: Zeit\nspeed: v")
    assert not result.ok and "give `zone`" in str(result)


@pytest.mark.parametrize(
    ("local", "utc", "warned"),
    [
        (["01:59", "02:58", "02:01", "03:00"], ["24 23:59", "25 00:58", "25 01:01", "25 02:00"], 0),
        (["02:58", "02:59", "03:00"], ["25 01:58", "25 01:59", "25 02:00"], 0),
        (["01:58", "02:01"], ["24 23:58", "25 00:01"], 0),
        (["02:10", "02:11"], ["25 00:10", "25 00:11"], 1),
    ],
)
def test_the_hour_that_is_repeated(read, local, utc, warned):
    result, records = read("Zeit;v\n" + "".join(f"25.10.2026 {each}:00;1\n" for each in local))
    assert clock(records) == [f"{each}:00" for each in utc]
    assert sum("summer time" in warning for warning in result.warnings) == warned


def test_one_date_is_followed_past_midnight(read):
    mapping = "time: Zeit\ndate: {value: 12.03.2026}\nzone: UTC\nspeed: v"
    _, records = read("Zeit,v\n23:59:59,1\n00:00:01,2\n", mapping)
    assert clock(records) == ["12 23:59:59", "13 00:00:01"]


def test_brake_commands_come_from_changes_also_when_newest_first(read):
    cells = ["", "SB", "SB", "EB", "?", ""]
    rows = [f"2026-03-12 10:00:0{k};{k};{cell}" for k, cell in enumerate(cells)]
    mapping = BASIC + (
        "service_brake: {column: B, values: {SB: on, EB: off}}\n"
        "emergency_brake: {column: B, values: {SB: false, EB: true}}"
    )
    for order in (rows, rows[::-1]):
        result, records = read("\n".join(["Zeit;v;B", *order]), mapping)
        commands = [
            (each["topic"][0], each["time"].second, each["M_BRAKE_COMMAND_STATE"])
            for each in records
            if each["topic"].endswith("brake")
        ]
        assert commands == [("s", 1, 1), ("s", 3, 0), ("e", 3, 1), ("e", 5, 0)]
        assert any("emergency_brake: a value that is not known" in w for w in result.warnings)


def test_events_set_signals_and_report_faults(read):
    table = """Zeit;Weg;Text
        2026-03-12 10:00:00;900;Zug 1105 bereit
        2026-03-12 10:00:10;800;BG 110 gelesen
        2026-03-12 10:00:50;310,5;BG 112 fehlt (Code 7)
        2026-03-12 10:00:51;300;Tür offen
    """
    mapping = """
        rows: events
        time: Zeit
        zone: UTC
        nid_c: 452
        distance: {column: Weg, unit: m}
        events:
          column: Text
          values:
            Zug {train_number} bereit: {mode: FS}
            BG {group} gelesen: {}
            BG {group} fehlt*: {fault: linking, emergency_brake: on, cause: linking_error}
    """
    _, records = read(table, mapping)
    assert column(records, "nid_bg") == [None, 110, 110, 110]
    assert column(records, "d_lrbg_m") == [None, 0, 489.5, 500]
    assert set(column(records, "nid_operational")) == {"1105"}
    assert column(records, "line", "balise_group") == [3]
    assert column(records, "NID_ERRORBG", "balise_error") == [112]
    assert column(records, "line", "emergency_brake") == [4]
    assert column(records, "EVENT_CAUSE", "event_text") == [None, None, "linking_error", None]
    assert column(records, "EVENT_TEXT", "event_text")[-1] == "Tür offen"


def test_the_driver_is_withheld_from_event_texts(read):
    table = "Zeit;Lf;Text\n2026-03-12 10:00:00;4711;Login 004711 Zug 47110\n"
    _, records = read(table, "time: Zeit\nzone: UTC\ndriver: Lf\nevents: Text")
    assert column(records, "EVENT_TEXT", "event_text") == ["Login withheld Zug 47110"]
    assert column(records, "driver_id") == ["4711"]


def test_each_vehicle_keeps_its_own_state(read):
    rows = ["1;on;FS", "ABe 2;off;SH", "1;on;", "ABe 2;on;", "Tm 9;off;FS"]
    table = "Zeit;Fz;B;M\n" + "".join(f"2026-03-12 10:00:0{k};{r}\n" for k, r in enumerate(rows))
    mapping = "time: Zeit\nzone: UTC\nvehicle: {column: Fz, values: {ABe 2: 2}}\nemergency_brake: B"
    result, records = read(table, mapping + "\nmode: M")
    assert column(records, "mode") == ["FS", "SH", "FS", "SH"]
    assert column(records, "line", "emergency_brake") == [2, 5]
    assert [w[:15] for w in result.warnings] == ["line 6: vehicle"]


def test_a_bad_row_costs_that_row_and_a_bad_cell_that_cell(read):
    cells = ["00;10", "01;zehn", "61;12", "03;13;5", "04;999", "05;-15", "06;-"]
    result, records = read("Zeit;v\n" + "".join(f"2026-03-12 10:00:{c}\n" for c in cells))
    assert column(records, "speed_kmh") == [10, None, None, 15, None]
    assert column(records, "status") == ["ok", "not_understood", "not_understood", "ok", "ok"]
    assert [warning.split(":")[0] for warning in result.warnings] == [
        f"line {line}" for line in (3, 4, 5, 6)
    ]


def test_a_number_that_may_have_thousands_needs_the_decimal_mark(read):
    table = "Zeit;v;Weg\n2026-03-12 10:00:00;3;12.345\n"
    mapping = BASIC + "distance: {column: Weg, unit: m}\n"
    assert "line 2: 12.345 may have decimals or thousands" in str(read(table, mapping)[0])
    assert read(table, mapping + 'decimal: ","')[1][0]["D_ODOMETER"] == 1_234_500
    assert read(table.replace(";3;", ";3.5;"), mapping)[1][0]["D_ODOMETER"] == 1_234


def test_a_text_with_a_comma_makes_no_thousands_of_a_workbooks_own_decimals(read):
    book = openpyxl.Workbook()
    book.active.append(["Zeit", "v", "km"])
    book.active.append([datetime(2026, 3, 12, 10), "12,5", 12.345])
    mapping = BASIC + "distance: {column: km, unit: km}"
    assert "12.345 may have decimals or thousands" in read(book, mapping, "a.xlsx")[0].error
    book.active["C2"] = 12
    (record,) = read(book, mapping, "a.xlsx")[1]
    assert (record["speed_kmh"], record["D_ODOMETER"]) == (13, 1_200_000)


def test_whole_numbers_as_spreadsheets_format_them(read):
    cells = [";110.0;0,0", "3'504;452/111;1.0", "3504,0;7405680;1"]
    table = "Zeit;Fz;BG;B\n" + "".join(f"2026-03-12 10:00:0{k};{c}\n" for k, c in enumerate(cells))
    mapping = "time: Zeit\nzone: UTC\nvehicle: Fz\ngroup: BG\nnid_c: 453\nservice_brake: B"
    _, records = read(table, mapping)
    assert column(records, "nid_engine") == [3504] * 3
    assert column(records, "nid_c") == [453, 452, 452]
    assert column(records, "nid_bg") == [110, 111, 112]
    assert column(records, "line", "service_brake") == [3]


def test_unused_columns_are_named_unless_ignored(read):
    table = "Zeit;v;Horn\n2026-03-12 10:00:00;3;1\n"
    assert "'Horn'" in read(table)[0].warnings[0]
    assert not read(table, BASIC + "ignore: [horn]")[0].warnings


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("sped: v", "mapping.yaml: sped: unknown key (did you mean speed?)"),
        ("mode: {column: Betriebsart, values: {a: XX}}", "mode.values.a: 'XX' is not understood"),
        ("distance: v", "distance.unit: missing"),
        ("events: {column: v, values: {a: {cause: overspede}}}", "did you mean overspeed?"),
        ("events: {column: v, values: {'{grup}': {}}}", "{grup} is not understood"),
    ],
)
def test_faults_of_the_mapping(read, line, message):
    with pytest.raises(InputError) as error:
        read("Zeit;v;Betriebsart\n2026-03-12 10:00:00;3;FS\n", BASIC + line)
    assert message in str(error.value)


def test_a_heading_that_the_table_lacks(read):
    result, _ = read("Zeit;v;Betriebsart\n2026-03-12 10:00:00;3;FS\n", BASIC + "mode: Betriebsrat")
    assert "line 1: no column 'Betriebsrat' (did you mean Betriebsart?)" in result.error


def example():
    text = (EXAMPLE / "fahrdaten.csv").read_text(encoding="utf-8")
    return text, (EXAMPLE / "mapping.yaml").read_text(encoding="utf-8")


def without_source(records):
    dropped = ("dump", "byte_offset", "line", "text")
    return [{k: v for k, v in record.items() if k not in dropped} for record in records]


def test_the_example_reads_the_same_however_it_is_saved(read):
    text, mapping = example()
    result, expected = read(text, mapping)
    assert not result.warnings and len(column(expected, "time")) == text.count("12.03.2026")
    book = openpyxl.Workbook()
    for number, cells in enumerate(csv.reader(text.splitlines(), delimiter=";")):
        if number > 2:
            cells[:2] = datetime.strptime(cells[0], "%d.%m.%Y"), time.fromisoformat(cells[1])
            cells[4], cells[6] = (float(cells[k].replace(",", ".")) for k in (4, 6))
        book.active.append(cells)
    for table, name in (
        (text.replace("\n", "\r\n").encode("cp1252"), "a.csv"),
        (text.replace(";", "\t").encode("utf-16"), "a.txt"),
        (text.replace(",", ".").replace(";", ",").encode("utf-8-sig"), "a.csv"),
        (book, "a.xlsx"),
    ):
        assert without_source(read(table, mapping, name)[1]) == without_source(expected)


def test_without_a_mapping_the_draft_needs_only_what_the_table_does_not_show(read):
    text, mapping = example()
    result, _ = read(text, None)
    assert not result.ok and "--mapping" in str(result)
    draft = str(result).split("\n", 1)[1]
    assert '# "Zwangshalt": such as FS' in draft
    completed = draft.replace("zone: ", "zone: Europe/Zurich").replace("nid_c: ", "nid_c: 452")
    records, expected = read(text, completed)[1], read(text, mapping)[1]
    for name in ("time", "nid_engine", "speed_kmh", "d_lrbg_m", "nid_bg", "nid_operational"):
        assert column(records, name) == column(expected, name)
    assert column(records, "line", "emergency_brake") == column(expected, "line", "emergency_brake")
