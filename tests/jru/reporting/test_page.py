import hashlib
import json
import os
import shutil
import subprocess
from pathlib import Path

import pytest

from tests.jru.reporting.logs import DRIVER, EARLY, MANY, NO_COMMAND, SCRIPT, UNRELEASED, Page
from zbms_codec.errors import InputError
from zbms_jru import ingest, report
from zbms_jru.reporting import body

SHIFT = Path(__file__).parents[2] / "data" / "synthetic_330_level1.jru"
# Windows allows no angle brackets in a file name.
NAME = "shift & $x$.jru" if os.name == "nt" else "<script>alert(2) & $x$.jru"


@pytest.fixture(scope="module")
def fleet(store, tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(body, "MOST_DETAILED", 8)
        return Page(report(store, tmp_path_factory.mktemp("page") / "fleet.html"))


@pytest.fixture(scope="module")
def shift(tmp_path_factory):
    """The folder with the synthetic shift, after 40 bytes of noise, and its store and report."""
    folder = tmp_path_factory.mktemp("shift")
    (folder / NAME).write_bytes(SHIFT.read_bytes() + bytes(range(200, 240)))
    ingest(folder / NAME, folder / "store")
    report(folder / "store", folder / "shift.html")
    return folder


def test_the_findings_are_those_planted_in_the_shift(shift):
    text = Page(shift / "shift.html").text
    findings = text[: text.index("Speed against time")]
    truth = json.loads(SHIFT.with_suffix(".expected.json").read_text("utf-8"))
    assert "4 emergency brakes, 4 service brakes and 5 balise group faults" in findings
    for brake in truth["brakes"]:
        what = f"{brake['brake'].capitalize()} brake{' and train trip' * brake['train_trip']}"
        assert f"{brake['start'][11:19]} 7011 {what} at {brake['speed_kmh']} km/h" in findings
    for fault in truth["linking"]:
        assert f"Balise group 453/{fault['nid_bg']} was" in findings
    assert "no evidence of a cause for finding 7" in findings


def test_the_hex_of_a_record_is_what_the_file_holds_at_its_offset(shift):
    data, records = SHIFT.read_bytes(), Page(shift / "shift.html").text.split(", byte offset ")[1:]
    assert len(records) > 20
    for record in records:
        offset, size = (int(word.strip(",")) for word in record.split()[:2])
        digits = record.split("Raw hex")[1].split("x: masked")[0].replace(" ", "")
        real = data[offset : offset + size].hex().upper()
        assert digits == real[:35] + "x" * 33 + real[68:]


def test_it_names_its_source_its_gaps_and_its_unverified_layouts(shift):
    page = Page(shift / "shift.html")
    sources = page.text.split("What this report rests on")[1]
    assert f"{NAME} {hashlib.sha256((shift / NAME).read_bytes()).hexdigest()}" in sources
    assert f"F1 @ {SHIFT.stat().st_size} 40 " in sources
    assert "3.3.0 23 DMI SYSTEM STATUS MESSAGE" in sources
    assert "The source files hold 40 damaged bytes" in page.text
    assert "<script" not in page.source and str(shift) not in page.source


def test_it_needs_nothing_else_and_every_link_leads_somewhere(fleet):
    ids = fleet.attributes("id")
    assert len(ids) == len(set(ids))
    assert set(fleet.attributes("href", "xlink:href", "src")) <= {f"#{each}" for each in ids}
    assert "://" not in fleet.source


def test_recorded_text_stays_text(fleet):
    assert SCRIPT in fleet.text
    assert "script" not in [tag for tag, _ in fleet.elements]


def test_the_driver_is_named_only_when_asked_for(fleet, store, tmp_path):
    assert "Muster" not in fleet.source
    assert DRIVER.encode().hex().upper()[:8] not in fleet.text.replace(" ", "")
    named = Page(report(store, tmp_path / "named.html", engine=EARLY, driver=True))
    assert f"{EARLY} {DRIVER} 2026-05-06" in named.text
    assert "masked" not in named.text


def test_what_is_cut_or_missing_is_said(fleet):
    assert "Cut for size: 8 of the 11 findings are shown in detail" in fleet.text
    assert "Records may be missing close to this finding" in fleet.text
    assert "2026-05-05 08:00:20 to 08:01:00 UTC 40 s moving" in fleet.text
    assert "clock set back" in fleet.text


def test_a_trip_whose_brake_command_is_lost_is_said(fleet):
    assert "1 train trip with no brake" in fleet.text
    assert f"08:00:05 {NO_COMMAND} Train trip at 72 km/h" in fleet.text
    assert "The log holds no emergency brake command for it." in fleet.text


def test_a_brake_that_is_still_on_is_a_finding(store, tmp_path):
    chosen = {"engine": UNRELEASED, "around": "2026-05-09T08:01:20", "window_s": 10}
    text = Page(report(store, tmp_path / "held.html", **chosen)).text
    assert "Emergency brake at 72 km/h" in text and "began before this period" in text


def test_a_trip_is_chosen_by_a_time_in_the_zone_given(shift, tmp_path):
    out = report(shift / "store", tmp_path / "t.html", trip="2026-03-13 00:50", tz="Europe/Zurich")
    text = Page(out).text
    assert (
        "Trip report: vehicle 7011, train 1106 2026-03-13 00:48:37 to 00:53:39 CET · 1 trip" in text
    )
    assert "The emergency brake was commanded at 00:53:01.700" in text
    assert "service brake" not in text.split("Evidence")[0]
    order = ["Findings", "Speed against distance", "Timeline", "Evidence", "rests on"]
    assert sorted(order, key=text.index) == order


def test_an_incident_at_the_wrong_time_points_to_the_nearest_brake(store, tmp_path):
    out = report(store, tmp_path / "i.html", around="2026-05-10T08:01:10", window_s=10)
    text = Page(out).text
    assert "No brake intervention" in text
    assert f"outside this period. Vehicle {MANY}, 2026-05-10 08:01:40 UTC" in text


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"engine": 99}, "holds no records of vehicle 99"),
        ({"around": "2026-01-01"}, "the log runs from 2026-03-12 22:40:00 UTC to"),
        ({"trip": "2026-03-12T22:52"}, "no trip was under way then"),
    ],
)
def test_an_empty_selection_is_refused(shift, tmp_path, options, cause):
    with pytest.raises(InputError, match=cause):
        report(shift / "store", tmp_path / "none.html", **options)


@pytest.mark.skipif(not shutil.which("chromium"), reason="chromium is not on the PATH")
def test_chromium_draws_the_charts_and_finds_no_script(shift, tmp_path):
    flags = "--headless --disable-gpu --disable-quic --no-first-run --disable-sync --dump-dom"
    flags += " --disable-background-networking --disable-component-update"
    flags += " --no-sandbox" if hasattr(os, "geteuid") and os.geteuid() == 0 else ""
    command = ["chromium", *flags.split(), f"--user-data-dir={tmp_path}"]
    command.append("--host-resolver-rules=MAP * ~NOTFOUND")
    done = subprocess.run(
        [*command, (shift / "shift.html").as_uri()], capture_output=True, check=True, timeout=120
    )
    assert done.stdout.count(b"<svg ") == 10
    assert b"<script" not in done.stdout
