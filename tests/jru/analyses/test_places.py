"""Sides, line kilometres and signals. The expected places are not from the code."""

import pytest

from tests.jru.analyses.logs import BOTH, NOMINAL, REVERSE, Cases
from zbms_jru.analyses.session import Session

SAME, OPPOSITE, STOP_COUNTING = 1, 0, 2**24 - 1
SITE = """track;nid_c;nid_bg;n_pig;name;km;role;direction;signal_km;km_jump
1;453;21;0;A;5,000;entry;up;5,010;
1;453;21;1;;5,003;;;;
1;453;22;0;B;6,100;exit;up;6,110;
1;453;22;1;;6,103;;;;
;;;;;;;;;5,500=5,600
1;453;23;0;;9,000;;;;
1;453;23;1;;8,997;;;;
"""
cases = Cases()


def reference(nid_bg, offset_m, counting, metres):
    position = {"D_POSOFF": offset_m, "Q_MPOSITION": counting, "M_POSITION": metres}
    return {"Q_NEWCOUNTRY": 0, "NID_BG": nid_bg} | position


def kilometres(first, *more, q_dir=BOTH):
    return {"packet": 79, "Q_DIR": q_dir, "Q_SCALE": 1, **first, "N_ITER": list(more)}


def brake_at(log, *metres):
    """With the front end this far past the LRBG."""
    for each in metres:
        log.to(each - 4).brake("service").brake("service", 0)


@cases.case("300 m after 453/1 (reverse side)")
def against_the_nominal_direction(log):
    brake_at(log.group(1, read=(1, 0)), 300)


@cases.case("56 m before 453/1 (reverse side)")
def set_back_behind_the_group(log):
    log.group(1).to(40).set(kmh=-72).wait(5).brake("service")


@cases.case(None)
def no_group_yet(log):
    log.wait(5).brake("service")


@cases.case("50 m after 453/1 (nominal side)", "km 12.200, 300 m after 453/1 (nominal side)")
def counting_begins_at_the_offset(log):
    brake_at(log.group(1, kilometres(reference(1, 100, SAME, 12_000))), 50, 300)


@cases.case("km 11.800, 300 m after 453/1 (nominal side)")
def counting_against_the_group(log):
    brake_at(log.group(1, kilometres(reference(1, 100, OPPOSITE, 12_000))), 300)


@cases.case("km 11.800, 300 m after 453/1 (reverse side)")
def running_against_the_counting(log):
    packet = kilometres(reference(1, 100, SAME, 12_000), q_dir=REVERSE)
    brake_at(log.group(1, packet, read=(1, 0)), 300)


@cases.case("300 m after 453/1 (reverse side)")
def packet_for_the_other_direction(log):
    packet = kilometres(reference(1, 100, SAME, 12_000), q_dir=NOMINAL)
    brake_at(log.group(1, packet, read=(1, 0)), 300)


@cases.case(
    "km 12.540, 40 m after 453/2 (nominal side)",
    "km 70.300, 260 m after 453/2 (nominal side)",
    "100 m after 453/3 (nominal side)",
)
def a_jump_and_an_end_at_later_groups(log):
    later = reference(2, 60, OPPOSITE, 70_500), reference(3, 0, SAME, STOP_COUNTING)
    log.group(1, kilometres(reference(1, 0, SAME, 12_000), *later)).to(500).group(2)
    brake_at(log, 40, 260)
    brake_at(log.to(600).group(3), 100)


@cases.case(
    "km 5.300, 290 m after signal A, 300 m after 453/21 (nominal side)",
    "km 5.900, 210 m before signal B, 800 m after 453/21 (nominal side)",
)
def by_the_site_list_over_a_jump(log):
    brake_at(log.group(21, kilometres(reference(21, 0, SAME, 77_000))), 300, 800)
    log.to(1000).group(22)


@cases.case("km 8.750, 250 m after 453/23 (nominal side)")
def a_group_that_faces_falling_kilometres(log):
    brake_at(log.group(23), 250)


@pytest.fixture(scope="module")
def brakes(tmp_path_factory):
    folder = tmp_path_factory.mktemp("places")
    (folder / "site.csv").write_text(SITE, encoding="utf-8")
    store = cases.store(folder)
    with Session(store, site=folder / "site.csv") as session:
        assert session.sql("FROM _places").num_rows == session.sql("FROM _log").num_rows
    return cases.rows(store, "brakes", site=folder / "site.csv")


@pytest.mark.parametrize("name", cases.cases)
def test_place(brakes, name):
    assert [row["place"] for row in brakes[name]] == cases.expected[name]


def test_the_side_and_the_kilometre_are_columns_too(brakes):
    (row,) = brakes["running_against_the_counting"]
    assert (row["side"], row["km"]) == ("reverse", 11.8)
