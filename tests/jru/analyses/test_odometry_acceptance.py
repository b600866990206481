"""The odometry against SUBSET-041, and the wheel diameter told from a misplaced group."""

from datetime import timedelta

import pytest

from tests.jru.analyses.logs import NONE, START, Log, link, linking, write_store
from zbms_jru import Store

LONG_WHEEL, WIDE, NARROW, FEW = 1, 2, 3, 4
SPACING_M = (400, 900, 600, 1000, 500, 800, 700, 600, 900, 500)  # to the groups 101 to 110
MISPLACED, OFFSET_M = 103, 14
WRONGLY_ANNOUNCED, EXTRA_M = 107, -20


def run(engine, factor, doubt, groups=10):
    log = Log(engine, start=START + timedelta(days=engine))
    log.doubt = doubt
    links = [link(metres, 101 + k, NONE) for k, metres in enumerate(SPACING_M)]
    log.group(99, linking(link(200, 100))).to(200 * factor).group(100, linking(*links))
    errors = {MISPLACED: OFFSET_M, MISPLACED + 1: -OFFSET_M, WRONGLY_ANNOUNCED: EXTRA_M}
    for nid_bg, metres in enumerate(SPACING_M[:groups], 101):
        log.to((metres + errors.get(nid_bg, 0)) * factor).group(nid_bg)
    return log.wait(5)


@pytest.fixture(scope="module")
def store(tmp_path_factory):
    logs = [
        run(LONG_WHEEL, 1.02, lambda m: 6 + 0.049 * m),
        run(WIDE, 0.99, lambda m: (6 + 0.04 * m, 6 + 0.07 * m)),
        # Over-reading is doubted enough, under-reading is not.
        run(NARROW, 1, lambda m: (20 + 0.02 * m, 4)),
        run(FEW, 1.08, lambda m: None, groups=2),
    ]
    return Store(write_store(tmp_path_factory.mktemp("acceptance"), logs))


@pytest.fixture(scope="module")
def tests(store):
    return store.odometry_acceptance().set_index(["nid_engine", "nid_bg"])


def test_the_limit_is_five_metres_and_five_per_cent(tests):
    assert list(tests.loc[LONG_WHEEL].limit_m[[101, 104]]) == [25, 55]
    assert tests.loc[LONG_WHEEL][["error_ok", "interval_ok", "held"]].all(axis=None)
    # 8 % of 900 m is 72 m, against 50 m and the 2 m of accuracy at each group.
    assert tests.error_m[FEW, 102] == pytest.approx(72, abs=1.5) and not tests.error_ok[FEW, 102]


def test_the_wider_side_of_the_interval_counts(tests):
    assert not tests.loc[WIDE].interval_ok[101:].any()
    assert tests.loc[WIDE].held.all()


def test_the_interval_holds_by_the_side_on_which_the_group_lies(tests):
    narrow = tests.loc[NARROW]
    assert list(narrow.index[~narrow.held.astype(bool)]) == [MISPLACED + 1, WRONGLY_ANNOUNCED]


def test_without_recorded_doubts_nothing_is_said_of_the_interval(tests):
    assert tests.loc[FEW][["interval_ok", "held"]].isna().all(axis=None)


def test_the_wheel_diameter_is_not_moved_by_the_track(store):
    residues = store.odometry_residues().set_index(["nid_engine", "nid_bg"])
    for engine, per_cent in ((LONG_WHEEL, 2), (WIDE, -1), (NARROW, 0)):
        assert residues.wheel_pct[engine, 101] == pytest.approx(per_cent, abs=0.1)
        assert residues.residue_m[engine, MISPLACED] == pytest.approx(OFFSET_M, abs=2)
    assert residues.loc[FEW].residue_m.isna().all()


def test_residues_tell_a_misplaced_group_from_a_wrong_distance(store):
    links = store.odometry_links()
    found = links[links.finding != "ok"]
    assert list(zip(found.nid_bg, found.finding, found.suspect_nid_bg.fillna(0), strict=True)) == [
        (MISPLACED, "misplaced_group", MISPLACED),
        (MISPLACED + 1, "misplaced_group", MISPLACED),
        (WRONGLY_ANNOUNCED, "wrong_distance", 0),
    ]
    assert list(found.residue_m) == pytest.approx([OFFSET_M, -OFFSET_M, EXTRA_M], abs=2)


def test_one_passage_cannot_tell_a_wrong_distance_from_a_slip(zbms, store):
    table = zbms("odometry", "--links", "--store", store.directory, "--engine", WIDE).stdout
    assert [row.split()[2] for row in table.splitlines() if "undecided" in row] == ["107"]
    assert zbms("odometry", "--links", "--trend", "--store", store.directory).exit_code == 2
