from datetime import UTC, datetime
from xml.etree import ElementTree
from zoneinfo import ZoneInfo

import matplotlib
import numpy as np
import pytest

from tests.jru.reporting.logs import CLOCK_BACK, EARLY, HOLE, UNDATED, UNRELEASED
from zbms_codec.errors import InputError
from zbms_jru import plot
from zbms_jru.reporting.figures.canvas import PLOT_WIDTH, canvas
from zbms_jru.reporting.figures.chart import draw_chart
from zbms_jru.reporting.figures.scale import Scale, Shelves
from zbms_jru.reporting.subject import Span, wrapped
from zbms_jru.reporting.trace import Piece


@pytest.fixture
def drawn(traces, findings):
    def draw(engine, against):
        piece = Piece(traces[engine], 0, len(traces[engine]))
        with canvas("test") as sheet:
            draw_chart(sheet, piece, findings[engine], against=against, zone=UTC, height=100)
        return sheet

    return draw


def strokes(line):
    """The first and last x of each unbroken part of a line."""
    x, y = line.get_data()
    edges = np.flatnonzero(np.diff(np.isfinite(x + y), prepend=False, append=False))
    return [(x[first], x[stop - 1]) for first, stop in edges.reshape(-1, 2)]


def boxes(axes):
    return [
        (round(path.vertices[:, 0].min()), round(path.vertices[:, 0].max()))
        for collection in axes.collections
        for path in collection.get_paths()
    ]


@pytest.mark.parametrize(("against", "per_second"), [("time", 1), ("distance", 20)])
def test_no_line_crosses_missing_records(drawn, against, per_second):
    sheet = drawn(HOLE, against)
    before, after = strokes(sheet.legend["Speed"])
    assert (before[1], after[0]) == (20 * per_second, 60 * per_second)
    assert "No records" in sheet.legend


def test_a_limit_is_not_carried_over_missing_records(drawn):
    before, after = strokes(drawn(HOLE, "time").legend["Permitted speed"])
    assert (before, after[0]) == ((0, 20), 80)


def test_an_intervention_speed_that_is_not_recorded_is_worked_out_and_named_so(drawn):
    legend = drawn(HOLE, "time").legend
    assert "Intervention speed" not in legend
    assert np.nanmax(legend["Intervention, worked out"].get_ydata()) == 80 + 5.5


def test_the_mode_band_stops_at_missing_records(drawn):
    spans = boxes(drawn(HOLE, "time").figure.axes[1])
    assert (0, 20) in spans
    assert not [each for each in spans if each[0] < 40 < each[1]]


def test_the_expectation_window_lies_where_the_group_was_announced(drawn, findings):
    (fault,) = findings[EARLY][0].faults
    sheet = drawn(EARLY, "distance")
    assert fault["window_start_m"] < 1000 < fault["window_end_m"]
    window = round(fault["window_start_m"]), round(fault["window_end_m"])
    assert window in boxes(sheet.figure.axes[1])
    assert sheet.legend["Balise group"].get_xdata() == pytest.approx([0, 800], abs=1)
    assert {"Service brake", "Emergency brake", "Fault, recorded"} <= sheet.legend.keys()


def test_a_brake_never_released_is_drawn_as_long_as_the_log_runs_and_says_so(drawn):
    sheet = drawn(UNRELEASED, "time")
    assert (20, 95) in boxes(sheet.figure.axes[1])
    assert any("no release" in text.get_text() for text in sheet.figure.axes[0].texts)


def test_a_close_up_keeps_to_one_pass_of_a_clock_that_was_set_back(traces, findings):
    piece = traces[CLOCK_BACK].around(findings[CLOCK_BACK][0])
    seconds = piece.trace.clock_s[piece.rows] - piece.trace.clock_s[0]
    assert list(seconds[:2]) == [100, 45]
    assert (np.diff(seconds[1:]) >= 0).all()


def test_ticks_name_both_hours_when_the_clocks_go_back():
    start = datetime(2026, 10, 24, 23, tzinfo=UTC).timestamp()
    scale = Scale(np.zeros(1), np.ones(1, bool), -1, 5 * 3600, start)
    places, texts, unit = scale.ticks(ZoneInfo("Europe/Zurich"))
    assert places[:4] == [0, 3600, 7200, 10800]
    assert [text.split() for text in texts[:4]] == [
        ["01:00"],
        ["02:00"],
        ["02:00", "CET"],
        ["03:00"],
    ]
    assert unit == "CEST, from 2026-10-25"


def test_labels_move_to_another_row_and_stay_in_the_plot():
    shelves = Shelves(2)
    assert [shelves.put(-5, 50), shelves.put(20, 50), shelves.put(30, 50)] == [
        (0, 0),
        (1, 20),
        None,
    ]
    assert shelves.put(PLOT_WIDTH, 50) == (0, PLOT_WIDTH - 50)


def test_a_day_wraps_into_equal_parts():
    day = Span(1, 0, 18 * 3600)
    assert [part.end / 3600 for part in wrapped([day], 5)] == [3.6, 7.2, 10.8, 14.4, 18]
    assert [part.end / 3600 for part in wrapped([day], 4)] == [6, 12, 18]


def test_text_is_never_mathematics_whatever_the_users_settings():
    text = r"$\nosuchcommand$ <b>"
    with matplotlib.rc_context({"text.usetex": True}), canvas("test") as sheet:
        sheet.line(text, 20)
        svg = sheet.save("svg")
        inline = sheet.inline('"><script>')
    assert text in ElementTree.fromstring(svg).itertext()
    assert "<script>" not in inline and "<b>" not in inline


def test_a_log_without_times_is_drawn_against_distance_only(store, tmp_path):
    assert "time unknown" in plot(store, tmp_path / "a.svg", engine=UNDATED).read_text("utf-8")
    with pytest.raises(InputError, match="vehicle 3 holds no times"):
        plot(store, tmp_path / "b.svg", engine=UNDATED, against="time")
    assert not (tmp_path / "b.svg").exists()
