"""`show` and `Store.records`, on dumps, exports and tables of signals."""

import re
from pathlib import Path

import pytest

from tests.jru.reporting.logs import DRIVER, EARLY, Driven, Page
from zbms_codec.errors import InputError
from zbms_jru import Store, ingest, plot, report, show
from zbms_jru.reporting.source_text import masked

TABLE = """Fahrdaten
Zeit;Lf;Fahrer (Name);v;ZB;Meldung
2026-03-12 09:00:00;4711;"Muster; K.";40;0;
2026-03-12 09:00:02;4711;"Muster; K.";42;1;<b>Halt</b> 4711
2026-03-12 09:00:09;4711;"Muster; K.";0;0;
"""
MAPPING = """time: Zeit
zone: Europe/Zurich
vehicle: 12
driver: Lf
speed: v
emergency_brake: ZB
events: Meldung
ignore: [Fahrer (Name)]
"""


@pytest.fixture(scope="module")
def table(tmp_path_factory):
    folder = tmp_path_factory.mktemp("table")
    (folder / "log.csv").write_text(TABLE, encoding="utf-8")
    (folder / "map.yaml").write_text(MAPPING, encoding="utf-8")
    ingest(folder / "log.csv", folder / "store", mapping=folder / "map.yaml")
    return Store(folder / "store")


@pytest.fixture(scope="module")
def disagreeing(tmp_path_factory):
    """Two downloads of one run. In the second, the brake command has another speed."""
    folder = tmp_path_factory.mktemp("conflict")
    log = Driven().wait(60)
    command = len(log.records)
    other = Driven().wait(60)
    other.kmh = 73
    log.brake("emergency").slow(4).brake("emergency", 0).wait(30)
    versions = [*log.records[:command], other.brake("emergency").records[-1]]
    (folder / "a.jru").write_bytes(b"".join(log.records))
    (folder / "b.jru").write_bytes(b"".join(versions + log.records[command + 1 :]))
    ingest([folder / "a.jru", folder / "b.jru"], folder / "store", edition="4.0.0")
    return folder / "store", len(b"".join(log.records[:command]))


def test_each_field_has_the_bits_that_the_file_holds(store):
    listed = Store(store).records(engine=EARLY, topic="balise_error")
    (row,) = listed.itertuples()
    assert row.content == "NID_C 453, NID_ERRORBG 11, M_ERROR linking inconsistent"
    (record,) = show(Store(store), row.dump[:8], listed.byte_offset[0] + 7, driver=True)
    assert (record.file, record.byte_offset, record.nid_message) == (row.file, row.byte_offset, 12)
    data = (store.parent / row.file).read_bytes()[row.byte_offset :]
    bits = "".join(f"{byte:08b}" for byte in data[:80])
    values = {value.name: value for part in record.parts for value in part.values}
    for name, code in {"NID_MESSAGE": 12, "V_TRAIN": 72, "NID_C": 453, "NID_ERRORBG": 11}.items():
        value = values[name]
        assert int(bits[value.bit_offset : value.bit_offset + value.bits], 2) == value.raw == code
    assert values["DRIVER_ID"].meaning == DRIVER
    assert DRIVER not in repr(show(store, None, row.byte_offset))


def test_records_are_chosen_by_topic_number_and_time(store):
    chosen = Store(store).records(engine=EARLY, topic=["Service-Brake", 3])
    assert list(chosen.topic) == ["service_brake", *["emergency_brake"] * 2, "service_brake"]
    near = Store(store).records(engine=EARLY, around=chosen.time[1], window_s=0, topic="3,4")
    assert list(near.content) == ["M_BRAKE_COMMAND_STATE commanded"]
    assert Store(store).records(engine=EARLY, topic="from_rbc").empty
    with pytest.raises(InputError, match=r"did you mean balise_telegram"):
        Store(store).records(engine=EARLY, topic="balise_telegrams")


@pytest.mark.parametrize(
    ("place", "cause"),
    [
        ({"dump": "4.0.1.jru", "byte_offset": 0}, "did you mean 4.0.0.jru"),
        ({"byte_offset": 10**30}, "there is no record here"),
        ({"byte_offset": -1}, "there is no record here"),
        ({"line": 1}, "has no lines"),
        ({}, "either a byte offset or a line"),
    ],
)
def test_a_place_without_a_record_is_refused(store, place, cause):
    with pytest.raises(InputError, match=cause):
        show(store, **place)


def test_a_row_of_a_table_is_shown_as_its_text_and_has_no_bits(table):
    records = show(table, "log.csv", line=4, tz="Europe/Zurich")
    assert [each.topic for each in records] == ["general", "event_text", "emergency_brake"]
    command = records[-1]
    assert (command.hex, command.line, f"{command.time:%H:%M:%S}") == (None, 4, "09:00:02")
    assert command.text == "2026-03-12 09:00:02;withheld;withheld;42;1;<b>Halt</b> withheld"
    assert command.headings == TABLE.splitlines()[1]
    (state,) = command.parts[1].values
    assert (state.meaning, state.bit_offset, state.bits) == ("commanded", None, None)
    assert "4711" not in repr([each.parts for each in records])
    assert show(table, line=4, driver=True)[0].text == TABLE.splitlines()[3]
    assert set(table.records(topic="emergency_brake").line) == {4, 5}
    with pytest.raises(InputError, match=r"log.csv, line 2: this is no record"):
        show(table, line=2)


@pytest.mark.parametrize(
    ("text", "identity", "headings", "expected"),
    [
        ("12.03.2026;012;12,5", "12", "Datum;Nr;v", "12.03.2026;withheld;12,5"),
        (
            "12.03.2026,Anmeldung m. meier",
            "M. Meier",
            "Datum,Text",
            "12.03.2026,Anmeldung withheld",
        ),
        ("Zeit: 09:12\nLokführer: Meier", None, None, "Zeit: 09:12\nLokführer: withheld"),
        ("12.03.2026;Login 2026;2026,5", "2026", "Tag;Text;s", "12.03.2026;Login withheld;2026,5"),
        ("Zeit: 09:12\nNr: 12", "12", None, "Zeit: 09:12\nNr: withheld"),
    ],
)
def test_the_driver_is_masked_in_a_table(text, identity, headings, expected):
    assert masked(text, "signal_table", identity, headings) == expected


def test_the_report_on_a_table_cites_lines_and_says_what_it_lacks(table, tmp_path):
    page = Page(report(table, tmp_path / "table.html"))
    assert "Emergency brake at 42 km/h" in page.text and "F1 line 4" in page.text
    assert "09:00:02;withheld;withheld;42;1;<b>Halt</b> withheld" in page.text
    assert "log.csv: no position, so distances are worked out from the speed" in page.text
    assert not re.search("Raw hex|byte offset [0-9]|Muster|[ ;]4711", page.text)
    assert "log.csv: no position" in plot(table, tmp_path / "table.svg").read_text("utf-8")


def test_a_source_without_brakes_gives_no_all_clear(table, tmp_path):
    mapping = tmp_path / "map.yaml"
    mapping.write_text(MAPPING.replace("emergency_brake: ZB\n", ""), encoding="utf-8")
    ingest(Path(table).parent / "log.csv", tmp_path / "store", mapping=mapping)
    text = Page(report(tmp_path / "store", tmp_path / "a.html")).text
    assert "Not known whether the on-board intervened" in text
    assert "No brake intervention" not in text


def test_a_finding_on_a_disputed_record_says_so_with_both_versions(disagreeing, tmp_path):
    store, offset = disagreeing
    text = Page(report(store, tmp_path / "a.html")).text
    verdict = text[: text.index("Findings")]
    assert "two downloads disagree" in verdict and "a.jru" in verdict and "b.jru" in verdict
    assert "V_TRAIN 72 km/h" in text and "V_TRAIN 73 km/h" in text
    assert f"F1 @ {offset} F2 @ {offset}" in text or f"F2 @ {offset} F1 @ {offset}" in text
    (a,), (b,) = show(store, "a.jru", offset), show(store, "b.jru", offset)
    assert (a.other_versions[0].record.hex, b.other_versions[0].record.hex) == (b.hex, a.hex)
    assert a.other_versions[0].counts != b.other_versions[0].counts
    with pytest.raises(InputError, match="2 files fit"):
        show(store, None, offset)
