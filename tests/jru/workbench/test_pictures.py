"""Thinning hides no peak, hole or event; the axes never fall."""

from datetime import UTC, datetime
from itertools import pairwise
from zoneinfo import ZoneInfo

import numpy as np
import pytest

from zbms_jru.workbench import thinning
from zbms_jru.workbench.axes import distance_axis, time_axis
from zbms_jru.workbench.signals import periods


@pytest.mark.parametrize("seed", range(5))
def test_every_column_keeps_its_extremes_and_its_holes(seed):
    random = np.random.default_rng(seed)
    x = np.cumsum(random.exponential(2, 30_000) * (random.random(30_000) > 0.2))
    y = random.gamma(2, 20, 30_000).round()
    y[random.integers(0, 30_000, 40)] = np.nan
    low, high = sorted(random.uniform(0, x[-1], 2)) if seed else (0, x[-1] + 1)
    kept_x, kept_y = thinning.thinned(x, y, low, high)
    assert len(kept_x) <= 5 * (thinning.COLUMNS + 2)
    edges = np.linspace(low, high, thinning.COLUMNS + 1)
    for left, right in pairwise(edges):
        real, kept = y[(x >= left) & (x < right)], kept_y[(kept_x >= left) & (kept_x < right)]
        assert np.isnan(real).any() == np.isnan(kept).any()
        if not np.isnan(real).all():
            assert (np.nanmin(kept), np.nanmax(kept)) == (np.nanmin(real), np.nanmax(real))


def test_a_short_event_is_one_column_wide_and_neighbours_are_joined():
    starts, ends = np.array([-9.0, 100, 101, 700, 2000]), np.array([-5.0, 100, 150, 700.1, 2001])
    assert thinning.spans(starts, ends, 0, 1000) == [[100, 150], [700, 702]]


def test_a_state_ends_at_a_hole():
    values = np.array(["SR", "FS", "FS", "FS", "", "FS"], object)
    found = periods(values, np.array([0, 0, 0, 1, 0, 0], bool))
    assert [(value, a.tolist(), b.tolist()) for value, a, b in found] == [
        ("FS", [1, 3, 5], [2, 4, 5]),
        ("SR", [0], [1]),
    ]


def test_labels_show_the_recorders_clock_after_it_was_set_back():
    start = datetime(2026, 7, 1, 8, tzinfo=UTC).timestamp()
    axis = time_axis(start + np.array([0.0, 100, 40, 130]), ZoneInfo("Europe/Zurich"))
    assert (axis.x - start).tolist() == [0, 100, 100, 190]
    assert [(x - start, text) for x, text in axis.labels(start + 55, start + 190)] == [
        (60, "10:01:00"),
        (90, "10:01:30"),
        (120, "10:01:00"),
        (150, "10:01:30"),
        (180, "10:02:00"),
    ]


def test_a_click_finds_the_first_record_at_the_nearest_place():
    axis = distance_axis(np.array([50.0, 60, 60, 60, 90]))
    assert [axis.nearest(x) for x in (-5, 6, 24, 26, 99)] == [0, 1, 1, 4, 4]
