"""Each kind of fault, recorded and inferred, and the runs beside them that are clean.

The header's doubt is 4 m + 2 %, and Q_LOCACC is 2: the window at 500 m is about 484 to 516.
"""

import pytest

from tests.jru.analyses.logs import (
    BOTH,
    NOMINAL,
    NONE,
    REVERSE,
    TRIP,
    Cases,
    link,
    linking,
)
from zbms_codec.language import build

cases = Cases()
case = cases.case
UNKNOWN = 16383
REPOSITION = {"packet": 16, "Q_DIR": NOMINAL, "Q_SCALE": 1, "L_SECTION": 100}


def infill(nid_bg, q_dir=NOMINAL):
    return {"packet": 136, "Q_DIR": q_dir, "Q_NEWCOUNTRY": 0, "NID_BG": nid_bg}


def authority(metres):
    packet = {"packet": 15, "Q_DIR": NOMINAL, "Q_SCALE": 1, "V_EMA": 0, "T_EMA": 1023}
    packet |= {"N_ITER": [], "L_ENDSECTION": metres, "Q_SECTIONTIMER": 0, "Q_ENDTIMER": 0}
    return packet | {"Q_DANGERPOINT": 0, "Q_OVERLAP": 0}


def start(log, *links, **options):
    return log.wait(5).group(1, linking(*(links or [link(500, 2)]), **options))


def both_ways(name, fault, write, m_error):
    """The same run with the on-board's error record and without it."""
    cases.add(f"{name}, inferred", [(*fault, False)], lambda log: write(log).wait(5))
    cases.add(f"{name}, recorded", [(*fault, True)], lambda log: write(log).error(2, m_error))


both_ways("missing", (2, "missing", "service_brake"), lambda log: start(log).to(540), 0)
both_ways(
    "early", (2, "early", "service_brake"), lambda log: start(log).to(478).group(2, accept=False), 0
)
both_ways(
    "wrong direction",
    (2, "wrong_direction", "trip"),
    lambda log: start(log, link(500, 2, NONE)).to(497).group(2, read=(1, 0), accept=False),
    0,
)
both_ways(
    "incomplete",
    (2, "incomplete", "service_brake"),
    lambda log: start(log).to(500).group(2, read=(0,), accept=False).wait(0.6),
    1,
)
both_ways(
    "inconsistent",
    (2, "inconsistent", "service_brake"),
    lambda log: start(log).to(500).group(2, counters=(3, 4), accept=False),
    1,
)
for name, write in {
    "window still open": lambda log: start(log).to(415).set(kmh=18).to(490),
    "just inside, early": lambda log: start(log).to(486).group(2),
    "just inside, late": lambda log: start(log).to(515).group(2),
    "reverse as announced": lambda log: (
        start(log, link(500, 2, orientation=REVERSE)).to(497).group(2, read=(1, 0))
    ),
    "a duplicate was read": lambda log: (
        log.wait(5).group(2, read=(0,), duplicates=(1, 2), accept=False, Q_LINK=0)
    ),
    "255 agrees": lambda log: start(log).to(500).group(2, counters=(3, 255)),
    "accepted, one record lost": lambda log: start(log).to(500).group(2, read=(0,)),
    "for the other direction": lambda log: start(log, q_dir=REVERSE).to(600),
    "not checked in SR": lambda log: start(log.set(mode="SR")).to(600),
    "deleted by a mode": lambda log: start(log).set(mode="SH").set(mode="FS").to(600),
    "unannounced group": lambda log: start(log).to(200).group(9, accept=False).to(500).group(2),
    "Q_SCALE 10 cm": lambda log: start(log, link(5000, 2), q_scale=0).to(500).group(2),
    "Q_SCALE 10 m": lambda log: start(log, link(50, 2), q_scale=2).to(500).group(2),
    "telegrams lost, header shows it": lambda log: (
        start(log).to(500).unrecorded(lambda: log.group(2)).to(100)
    ),
    "a hole hides two groups": lambda log: (
        start(log, link(500, 2), link(300, 3)).to(400)
        .unrecorded(lambda: log.to(500).group(2).to(300).group(3).to(50)).to(200)
    ),
    "linking from a rejected group": lambda log: (
        log.wait(5).group(1, linking(link(100, 2)), accept=False).wait(10)
    ),
}.items():  # fmt: skip
    cases.add(name, [], write)


@case((2, "late", "service_brake", False))
def late_inferred(log):
    start(log).to(522).group(2, accept=False)


@case((2, "late", "trip", True))
def late_is_one_fault_though_it_was_first_missed(log):
    start(log, link(500, 2, TRIP)).to(520).error(2, 0).trip().to(600).group(2, accept=False)


@case((2, "missing", "service_brake", True))
def read_only_after_backing_up(log):
    start(log).to(540).error(2, 0).set(kmh=0).set(kmh=-18).to(503).group(2, read=(1, 0))


@case((2, "unknown", "service_brake", True))
def an_error_the_log_does_not_explain(log):
    start(log).to(500).group(2, accept=False).error(2, 0)


@case((2, "missing", "service_brake", True))
def an_error_with_no_announcement_in_the_log(log):
    log.wait(5).error(2, 0).brake("service")


@case((2, "missing", "service_brake", True))
def an_error_that_names_no_group(log):
    start(log).to(530).error(UNKNOWN, 0)


@case((2, "missing", "none", True), (3, "missing", "service_brake", True))
def two_in_succession(log):
    start(log, link(200, 2, NONE), link(200, 3, NONE)).to(215).error(2, 0)
    log.to(420).error(3, 0).error(3, 7)


@case(edition="2.3.0")
def m_error_7_is_no_linking_error_in_baseline_2(log):
    log.wait(5).error(2, 7)


@case((9, "incomplete", "none", False))
def an_unlinked_group(log):
    log.wait(5).group(9, read=(1,), accept=False, Q_LINK=0)


@case((2, "missing", "none", False), (3, "early", "service_brake", False))
def a_later_group_comes_first(log):
    start(log, link(500, 2, NONE), link(300, 3)).to(500).group(3, accept=False)


@case((2, "missing", "none", False))
def distances_add_up_past_a_missing_group(log):
    start(log, link(200, 2, NONE), link(200, 3)).to(400).group(3)


@case()
def the_window_moves_with_each_accepted_group(log):
    start(log, link(500, 2), link(100, 3)).to(514).group(2).to(102).group(3)


@case((2, "missing", "service_brake", False))
def the_train_faces_the_other_way(log):
    lists = linking(link(100, 7)), linking(link(500, 2), q_dir=REVERSE)
    log.wait(5).group(1, *lists, read=(1, 0)).to(540)


@case()
def backing_up_over_a_group(log):
    start(log, link(200, 2), link(400, 3)).to(200).group(2).to(60).set(kmh=0).set(kmh=-36)
    log.to(3).group(2, read=(1, 0)).to(-150).set(kmh=0).set(kmh=72).to(0).group(2).to(400).group(3)


@case()
def the_country_is_carried_along(log):
    start(log, link(100, 2, nid_c=454), link(100, 3))
    log.to(100).group(2, NID_C=454).to(100).group(3, NID_C=454).to(100)


@case((3, "missing", "service_brake", False))
def the_same_number_in_another_country(log):
    start(log, link(100, 2, nid_c=454), link(100, 3))
    log.to(100).group(2, NID_C=454).to(100).group(3, accept=False).to(200)


@case()
def newer_linking_replaces_older(log):
    start(log, link(200, 2), link(200, 3)).to(200).group(2, linking(link(400, 4))).to(400).group(4)


@case((3, "missing", "service_brake", False))
def older_linking_holds_until_replaced(log):
    start(log, link(200, 2), link(200, 3)).to(200).group(2).to(300)


@case((3, "missing", "trip", False))
def infill_counts_from_the_group_it_names(log):
    start(log, link(100, 5), link(400, 2)).to(100).group(5, infill(2), linking(link(300, 3, TRIP)))
    log.to(400).group(2).to(350)


@case()
def infill_for_the_other_direction_is_no_reference(log):
    log.wait(5).group(1, infill(9, REVERSE), linking(link(500, 2))).to(500).group(2)


@case((3, "missing", "service_brake", False))
def infill_by_loop(log):
    header = {"M_VERSION": "2.0", "NID_C": 453, "NID_LOOP": 1}
    packets = [infill(2), linking(link(100, 3))]
    start(log).to(300).add(
        "loop_message", build({"kind": "loop", "header": header, "packets": packets})
    )
    log.to(500).group(2).to(150)


@case((3, "missing", "service_brake", False))
def radio_from_an_older_lrbg_and_repeated(log):
    packet = linking(link(200, 2), link(200, 3), q_dir=BOTH)
    log.wait(5).group(1).to(200).group(2).to(50).radio(24, packet, lrbg=1)
    log.to(300).radio(24, packet, lrbg=1).to(400)


@case()
def radio_with_a_shifted_reference(log):
    log.set(level="2").wait(5).group(1)
    log.radio(33, authority(900), linking(link(500, 2)), Q_SCALE=1, D_REF="-200 m").to(300).group(2)


@case()
def level_2_takes_no_linking_from_a_balise(log):
    log.set(level="2").group(1).radio(24, linking(link(100, 2), link(300, 3)))
    log.to(100).group(2, linking(link(100, 9))).to(300).group(3)


@case((9, "missing", "service_brake", False))
def linking_by_radio_waits_for_level_2(log):
    start(log, link(200, 2)).radio(24, linking(link(100, 8))).to(200).group(2)
    log.radio(24, linking(link(200, 9))).to(50).set(level="2").to(300)


def authorised(log):
    log.set(level="2").group(1)
    return log.radio(3, authority(1000), linking(link(200, 2), link(300, 3))).wait(1)


@case((2, "missing", "service_brake", False))
def a_shorter_authority_deletes_the_linking_beyond_it(log):
    authorised(log).radio(3, authority(300)).wait(1).radio(3, authority(2000)).to(600)


@case((2, "missing", "service_brake", False), (3, "missing", "service_brake", False))
def a_longer_authority_deletes_nothing(log):
    authorised(log).radio(3, authority(2000)).to(600)


@case((2, "missing", "service_brake", True))
def the_stop_after_a_linking_reaction_deletes_the_rest(log):
    authorised(log).to(220).error(2, 0).brake("service").slow(12).brake("service", 0)
    log.set(kmh=72).to(600)


@case((2, "missing", "none", True), (2, "missing", "none", False))
def the_same_group_on_a_second_approach(log):
    ring = linking(link(200, 2, NONE), link(100, 3))
    log.wait(5).group(1, ring).to(220).error(2, 0).to(300)
    log.group(3, linking(link(100, 1))).to(100).group(1, ring).to(250)


@case()
def a_hole_just_after_a_group(log):
    start(log).to(500).group(2).unrecorded(lambda: log.set(kmh=54).wait(20).set(kmh=72)).wait(10)


@case()
def repositioning_anywhere_before_its_distance(log):
    start(log, link(500, UNKNOWN)).to(120).group(44, REPOSITION).to(600)


@case((None, "missing", "service_brake", False))
def no_group_with_packet_16(log):
    start(log, link(500, UNKNOWN)).to(120).group(44, accept=False).to(600)


@case()
def an_unlinked_group_does_not_reposition(log):
    start(log, link(500, UNKNOWN)).to(120).group(43, REPOSITION, accept=False, Q_LINK=0)
    log.to(300).group(44, REPOSITION).to(600)


@case((45, "double_repositioning", "service_brake", True))
def a_second_repositioning_group(log):
    start(log, link(500, UNKNOWN)).to(120).group(44, REPOSITION)
    log.to(100).group(45, REPOSITION, accept=False).error(45, 8)


@case((2, "early", "service_brake", False))
def no_doubt_recorded(log):
    log.doubt = lambda _: None
    log.wait(5).group(9, linking(link(50, 1, accuracy=1), link(1000, 2, accuracy=1)))
    log.to(50).group(1).to(940).group(2, accept=False)


@case()
def cross_talk_between_the_balises_of_a_group(log):
    start(log).to(500).group(2, read=(0,), accept=False).group(77, read=(1,), accept=False)
    log.wait(0.15).group(2, read=(1,)).origin -= 3
    log.wait(10)


@case((77, "incomplete", "none", False))
def an_incomplete_group_after_the_last_announced_one(log):
    """Linking is no longer checked, so the group is evaluated."""
    start(log).to(500).group(2).to(300).group(77, read=(1,), accept=False).wait(10)


def with_unequal_doubts(log):
    """Over-reading 30 m and under-reading 10 m: the window is 488 to 532."""
    log.doubt = lambda _: (30, 10)
    return start(log)


@case((2, "early", "service_brake", False))
def before_the_smaller_doubt(log):
    with_unequal_doubts(log).to(480).group(2, accept=False)


@case()
def within_the_larger_doubt(log):
    with_unequal_doubts(log).to(525).group(2, accept=False)


def stops_at(log, metres):
    """The window ends at 532. A group is missing 1.3 m later, and 2 m are allowed for rounding."""
    with_unequal_doubts(log).to(metres).set(kmh=0)


cases.add("the log ends just past the window", [], lambda log: stops_at(log, 535))
cases.add(
    "the log ends well past the window",
    [(2, "missing", "service_brake", False)],
    lambda log: stops_at(log, 536),
)


@pytest.fixture(scope="module")
def faults(tmp_path_factory):
    return cases.rows(cases.store(tmp_path_factory.mktemp("linking")), "linking")


@pytest.mark.parametrize("name", cases.cases)
def test_faults(faults, name):
    found = [(f["nid_bg"], f["kind"], f["reaction"], f["recorded"]) for f in faults[name]]
    assert found == cases.expected[name]


@pytest.mark.parametrize("name", ["early, inferred", "early, recorded"])
def test_distances_and_window(faults, name):
    (fault,) = faults[name]
    assert (fault["from_nid_bg"], fault["expected_m"], fault["measured_m"]) == (1, 500, 478)
    assert (fault["window_start_m"], fault["window_end_m"]) == (484, 516)
    assert (fault["source"], fault["observed_reaction"]) == ("balise", "none")


def test_each_end_of_the_window_has_its_own_doubt(faults):
    (fault,) = faults["before_the_smaller_doubt"]
    assert (fault["window_start_m"], fault["window_end_m"]) == (488, 532)


def test_the_window_of_the_worst_odometry(faults):
    """SUBSET-026 3.4.4.4.3 with SUBSET-041 5.3.1.1, for 1000 m and accuracies of 1 m."""
    (fault,) = faults["no_doubt_recorded"]
    assert (fault["window_start_m"], fault["window_end_m"]) == (945.7, 1060)


def test_infill_is_measured_from_its_reference(faults):
    (fault,) = faults["infill_counts_from_the_group_it_names"]
    assert (fault["source"], fault["from_nid_bg"], fault["expected_m"]) == ("infill", 2, 300)
