"""What a report says of incidents whose right verdict is known, in each language."""

import json
import re
from datetime import UTC, datetime
from pathlib import Path
from zoneinfo import ZoneInfo

import numpy as np
import pytest

from tests.jru.analyses.logs import Log, write_store
from tests.jru.reporting.logs import Page
from zbms_codec.errors import InputError
from zbms_codec.translation import Translator
from zbms_jru import Store, ingest, plot, report
from zbms_jru.analyses import terms
from zbms_jru.analyses.brake_causes import sentences
from zbms_jru.reporting import finding_text, formatting, replay_text, trace
from zbms_jru.reporting.case_header import CaseHeader
from zbms_jru.reporting.figures.canvas import canvas
from zbms_jru.reporting.figures.chart import draw_chart
from zbms_jru.reporting.findings import find
from zbms_jru.reporting.phrase_book import recognised
from zbms_jru.reporting.subject import open_subject

LOGS = Path(__file__).parents[2] / "data" / "investigation"
NAMES = ("conditional_stop", "section_timer", "overrun_with_slide", "number_changes")
GERMAN = Translator(formatting.DOMAIN, "de")


def verdicts(subject):
    """Of each vehicle's findings, by the name of its file."""
    names = subject.rows(
        "SELECT DISTINCT nid_engine, name FROM records JOIN dumps ON dump = sha256"
    )
    found = find(subject)
    return {row["name"][:-4]: [f for f in found if f.engine == row["nid_engine"]] for row in names}


def told(finding):
    return f"{finding_text.headline(finding)}. {finding_text.why(finding)}".replace("\xa0", " ")


@pytest.fixture(scope="module")
def incidents(tmp_path_factory):
    store = tmp_path_factory.mktemp("incidents") / "store"
    ingest([LOGS / f"{name}.jru" for name in NAMES], store)
    with open_subject(store, {}, None, None, 60) as subject:
        yield subject


@pytest.fixture(scope="module")
def known(incidents):
    return {name: finding for name, (finding,) in verdicts(incidents).items()}


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("conditional_stop", "A conditional emergency stop (message 15) had shortened"),
        ("section_timer", "A section timer had run out"),
    ],
)
def test_a_withdrawn_authority_is_named_and_no_driver_is_blamed(known, name, cause):
    assert cause in told(known[name]) and "The target was the supervised" in told(known[name])
    assert "The replay cannot tell whether the command was right" in told(known[name])
    assert "too fast" not in " ".join([told(known[name]), *finding_text.account(known[name])])


def test_a_trip_under_the_brake_has_its_own_time_and_speed(known):
    text = told(known["overrun_with_slide"])
    assert text.startswith("Service, then emergency brake at 100 km/h; train trip at 54 km/h.")
    assert "tripped at 06:01:59.350, at 54 km/h. The train passed the end of its movement" in text
    assert re.search(r"stopped 20\d m past the end of authority", text)


@pytest.mark.parametrize("known_in_time", [True, False, None])
@pytest.mark.parametrize("replay", ["confirmed", "early", "late", "cannot_tell"])
def test_too_fast_needs_a_limit_known_in_time(known, known_in_time, replay):
    brake = {**known["section_timer"].brakes[0], "known_in_time": known_in_time, "replay": replay}
    blames = "too fast" in " ".join(replay_text.of_command(brake))
    assert blames == (known_in_time is True and replay in ("confirmed", "late"))
    rule = {"subject": "train", "limit_kmh": 30, "message": "too fast in On Sight"}
    assert ("too fast" in replay_text.violation(brake | rule)) == (known_in_time is True)


def test_the_chart_shows_a_new_end_of_authority_only_from_when_it_came(incidents, known):
    finding = known["conditional_stop"]
    piece = trace.load(incidents, [finding.span])[finding.engine].around(finding)
    drawn = {}
    for against in ("distance", "time"):
        with canvas("test") as sheet:
            draw_chart(sheet, piece, [finding], against=against, zone=UTC, height=99, focus=finding)
        drawn |= sheet.legend
    assert drawn["End of authority"].get_xdata()[0] == pytest.approx(440, abs=5)
    assert np.nanmax(drawn["Ceiling, replayed"].get_ydata()) == 120
    x, ahead_m = drawn["Distance to the end of authority"].get_data()
    fall = np.nanargmin(np.diff(ahead_m))
    assert ahead_m[fall] - ahead_m[fall + 1] > 1000 and x[fall] == x[fall + 1]


def test_the_train_number_is_the_one_at_the_time(incidents, known, tmp_path):
    finding = known["number_changes"]
    at = np.datetime64(finding.time.replace(tzinfo=None)) + np.timedelta64(1, "h")
    chosen = {"engine": finding.engine, "tz": ZoneInfo("Europe/Zurich"), "window_s": 600}
    text = Page(report(Store(incidents.store), tmp_path / "a.html", around=at, **chosen)).text
    assert "Incident report: vehicle 8058, train 2207 " in text
    picture = plot(incidents.store, tmp_path / "a.svg", train=1101, engine=8058).read_text("utf-8")
    assert "Vehicle 8058, train 1101<" in picture and "Emergency brake" not in picture
    with pytest.raises(InputError, match="no records of train 99"):
        plot(incidents.store, tmp_path / "b.svg", train=99)


def test_a_german_report_with_a_case_header(zbms, incidents, tmp_path):
    case = "--reference", "<b>41</b>", "--author", "Ä. Test", "--notes", "one\r\ntwo"
    options = "--engine", 8046, "--language", "de", "--clock-offset", -12.5, *case
    zbms("report", "--store", incidents.store, "--out", tmp_path / "a.html", *options)
    page = Page(tmp_path / "a.html")
    for text in (
        "Referenz <b>41</b> Verfasst von Ä. Test",
        "Aufzeichnungsgeräts 12.5 s nach.",
        "Bemerkungen one two",
        "06:01:26.800: korrigierte Zeit 06:01:39.300",
        "Betriebs-, dann Zwangsbremsung bei 80 km/h",
        "Ein Abschnitts-Timer war abgelaufen",
        "Zurückgelegter Weg",
        "Fahrterlaubnis gekürzt durch einen Abschnitts-Timer",
        "Sprachmodell",
    ):
        assert text in page.text
    assert not re.search(r"\b(the|was|brake)\b", page.text[: page.text.index("Ablauf")])


def test_a_corrected_time_keeps_to_the_zone_and_names_another_day():
    time = datetime(2026, 3, 29, 3, 0, 5, tzinfo=ZoneInfo("Europe/Zurich"))
    assert CaseHeader(clock_offset_s=10).true_time(time).endswith("01:59:55.000, 2026-03-29 (CET)")
    with pytest.raises(InputError, match="number of seconds"):
        CaseHeader(clock_offset_s=float("nan"))


def test_a_brake_test_is_no_incident(tmp_path):
    log = Log().power_up().wait(5).brake("emergency").wait(2).brake("emergency", 0).wait(20)
    log.wait(20).brake("service").wait(2).brake("service", 0).wait(20)
    text = Page(report(write_store(tmp_path, [log]), tmp_path / "a.html")).text
    assert "No brake intervention recorded" in text and "2 commands were given" in text


@pytest.mark.parametrize(
    ("english", "german"),
    [
        (
            "Authority granted: EOA 5,910 m ahead, SvL at the EOA, no release speed",
            "Fahrterlaubnis erteilt: EOA 5\xa0910 m voraus, SvL am EOA, "
            "keine Befreiungsgeschwindigkeit",
        ),
        ('Text shown: "Train stands, {n}"', 'Text angezeigt: "Train stands, {n}"'),
        (
            "Passed group 1/2, sideways; packets 5, 12",
            "Gruppe 1/2 überfahren, sideways; Pakete 5, 12",
        ),
        ("Something new", "Something new"),
    ],
)
def test_phrases_of_the_views_are_translated_and_recorded_text_is_not(english, german):
    assert (recognised(english), GERMAN(recognised(english))) == (english, german)


def test_every_cause_and_event_is_in_the_phrase_book(incidents):
    texts = [row["text"] for row in incidents.rows("FROM timeline WHERE event <> 'level'")]
    texts += [formatting.words(cause) for cause in sentences()]
    assert {text for text in texts if GERMAN(recognised(text)) == text} == set()


def test_modes_and_messages_keep_their_official_names():
    for row in (*terms.mode_names(), *terms.status_names()):
        for language in row.keys() & {"de", "fr", "it"}:
            assert Translator(formatting.DOMAIN, language)(recognised(row["en"])) == row[language]


def test_verdicts_on_the_logs_of_an_independent_on_board(reference, tmp_path):
    names = "eoa_too_fast tsr_too_fast authority_shortened end_section_timer clean_stop"
    logs = [reference / "onboard" / f"{name}.jru" for name in names.split()]
    ingest(logs, tmp_path / "store")
    with open_subject(tmp_path / "store", {}, None, None, 60) as subject:
        found = verdicts(subject)
    for log in logs:
        truth = json.loads(log.with_suffix(".truth.json").read_text("utf-8"))
        text = " ".join(map(told, found[log.stem]))
        assert ("too fast" in text) == log.stem.endswith("too_fast")
        assert ("The replay confirms" in text) == bool(truth["brakes"])
        for brake in truth["brakes"][:1]:
            ahead_m = int(re.search(r"(\d+) m ahead", text)[1])
            assert ahead_m == pytest.approx(brake["target"]["distance_m"], abs=3)
        for trip in truth["trips"]:
            assert f"tripped at {trip['time'][11:23]}, at {round(trip['speed_kmh'])} km/h" in text
