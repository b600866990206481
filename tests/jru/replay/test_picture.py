"""Each rule of the track picture, seen through the view `replay`. Values are by the standard."""

import pytest

from tests.jru.analyses.logs import COUNTRY, link, linking
from tests.jru.replay.track import (
    CALCULATED,
    FOREVER,
    LS,
    NATIONAL,
    SH,
    Runs,
    authority,
    gradients,
    level_track,
    mode_area,
    national,
    packet,
    speeds,
    tsr,
)

runs = Runs()
TRACK = level_track()


def by_radio(end_m, **more):
    return authority(end_m, number=15, **more)


def stop(log, identity, metres, **fields):
    codes = {"NID_EM": identity, "Q_SCALE": 1, "D_REF": 0, "Q_DIR": 1, "D_EMERGENCYSTOP": metres}
    return log.radio(15, **codes | fields)


def unlinked(log, nid_bg, *packets, **more):
    return log.group(nid_bg, *packets, Q_LINK=0, accept=False, **more)


# The authority


@runs.run
def sections_danger_point_and_overlap(log):
    log.go(authority(700, sections=(300, 500), danger=(40, 4), overlap=(190, 7, 60, 0)), *TRACK)
    log.front(100).expect(eoa_m=1400, svl_m=1590, loa_m=None, release_kmh=35, assumed=None)
    log.group(3, authority(900, danger=(40, 4))).front(50).expect(svl_m=890, release_kmh=20)
    log.group(4, authority(900), *TRACK).front(50).expect(eoa_m=850, svl_m=850, release_kmh=0)
    log.group(5, authority(900, danger=(0, NATIONAL))).front(50).expect(release_kmh=15)


@runs.run
def a_limit_of_authority_has_no_svl_until_its_timer_runs_out(log):
    log.go(authority(3000, loa=60, loa_s=20, danger=(70, 5)), *TRACK)
    log.wait(19).expect(eoa_m=None, svl_m=None, loa_m=2613, loa_kmh=60, release_kmh=None)
    log.wait(2).expect(eoa_m=2573, svl_m=2643, loa_m=None, release_kmh=25)


@runs.run
def other_scales(log):
    log.go(authority(250, Q_SCALE=2), *TRACK).front(100).expect(eoa_m=2400)
    log.group(3, authority(9000, Q_SCALE=0)).front(100).expect(eoa_m=800)


@runs.run
def a_calculated_release_speed(log):
    # The trip is at 500 + 4 + 2·12 + 10 + 50 = 588 m. With u = v + 2 km/h, u²/2 + 2 s·u = 48 m.
    log.go(authority(500, danger=(136, CALCULATED)), *TRACK).expect(release_kmh=26)


@runs.run
def the_release_speed_is_lowered_to_a_restriction(log):
    log.go(authority(900, danger=(50, 8)), *TRACK, tsr(1, 880, 5, 20)).expect(release_kmh=20)
    log.group(3, packet(66, NID_TSR=1), tsr(2, 100, 50, 20)).expect(release_kmh=40)


@runs.run
def a_section_timer_runs_out(log):
    log.go(authority(2000, sections=(1000,), timer=(20, 50), danger=(60, 8)), *TRACK)
    log.wait(19).expect(eoa_m=2613).wait(2).expect(eoa_m=573, svl_m=573, release_kmh=15)


@runs.run
def a_section_timer_stops_when_the_min_safe_front_end_passes(log):
    log.go(authority(2000, sections=(100, (900, 20, 290))), *TRACK).wait(30).expect(eoa_m=2393)


@runs.run
def a_section_timer_of_level_2_starts_at_the_time_stamp(log):
    log.go(by_radio(5000), *TRACK, level="2").answer(136, stamp=5000).wait(6)
    log.radio(3, by_radio(2000, sections=(1000,), timer=(20, 50)), T_TRAIN=5100)
    log.wait(14).expect(eoa_m=2593).wait(2).expect(eoa_m=553)


@runs.run
def the_end_section_timer(log):
    # It starts at 400 m by the max safe front end, so the front end is at 595 m when it ends.
    log.go(authority(1000, end_timer=(10, 600), danger=(50, 4)), *TRACK)
    log.front(590).expect(eoa_m=410).front(600).expect(eoa_m=-5, svl_m=0, release_kmh=0)


@runs.run
def a_running_end_section_timer_outlasts_a_new_authority(log):
    log.go(authority(1000, end_timer=(10, 600)), *TRACK).to(500)
    log.group(3, authority(500, end_timer=(15, 600))).front(150).expect(eoa_m=350)
    log.front(200).expect(eoa_m=-5)


@runs.run
def a_timer_start_behind_the_train_is_a_time_out(log):
    log.go(authority(3000), *TRACK).to(200)
    log.group(3, authority(900, danger=(20, 2), overlap=(200, 8, 100, 950))).front(20)
    log.expect(eoa_m=880, svl_m=900, release_kmh=10)


@runs.run
def the_overlap_timer(log):
    log.go(authority(1000, danger=(30, 3), overlap=(200, 8, 10, 800)), *TRACK)
    log.front(390).expect(svl_m=810, release_kmh=40).front(400).expect(svl_m=630, release_kmh=15)


@runs.run(edition="4.0.0")
def standstill_ends_the_overlap_once_its_timer_has_started(log):
    log.go(authority(1000, overlap=(200, 8, FOREVER, 800)), *TRACK).front(100).set(kmh=0)
    log.expect(svl_m=1100).set(kmh=72).front(300).expect(svl_m=900).set(kmh=0).expect(svl_m=700)


@runs.run
def infill_replaces_what_lies_beyond_its_group(log):
    log.go(authority(1000, signal=100), *TRACK, linking(link(300, 3), link(690, 4))).to(300)
    beyond = authority(800, signal=60), speeds((0, 80))
    log.group(3, packet(136, NID_BG=4), *beyond).front(100).expect(eoa_m=1390, ceiling_kmh=100)
    log.front(686).expect(ceiling_kmh=60)


@runs.run
def infill_needs_linking_to_its_group(log):
    log.go(authority(1000), *TRACK).to(300)
    log.group(3, packet(136, NID_BG=4), authority(800)).front(100).expect(eoa_m=600)


@runs.run
def infill_from_a_loop(log):
    log.go(authority(1000), *TRACK, linking(link(990, 4))).front(500)
    log.loop(packet(136, NID_BG=4), authority(800)).expect(eoa_m=1290)


@runs.run
def repositioning_moves_the_end_of_the_current_section(log):
    log.go(authority(500, sections=(600,)), *TRACK, linking(link(400, 16383))).to(200)
    log.group(3, packet(16, L_SECTION=450)).front(50).expect(eoa_m=900)
    log.group(4, linking(link(100, 5))).to(100).group(5, packet(16, L_SECTION=10))
    log.front(50).expect(eoa_m=754)


@runs.run
def a_conditional_emergency_stop(log):
    log.go(by_radio(2000, danger=(100, 6)), *TRACK, level="2").front(100)
    stop(log, 1, 2500).expect(eoa_m=1900, svl_m=2000, release_kmh=30)
    stop(log, 2, 2040).expect(eoa_m=1900, svl_m=1940, release_kmh=0)
    stop(log, 3, 90).expect(eoa_m=1900)  # already passed
    stop(log, 3, 500, Q_DIR=0).expect(eoa_m=1900)
    stop(log, 3, 900, D_REF=2**16 - 200).expect(eoa_m=600, svl_m=600)
    log.radio(18, NID_EM=1).radio(18, NID_EM=2).radio(3, by_radio(4000), *TRACK).expect(eoa_m=600)
    log.radio(18, NID_EM=3).expect(eoa_m=600).radio(3, by_radio(4000), *TRACK).expect(eoa_m=3900)


@runs.run
def a_conditional_emergency_stop_turns_an_loa_into_an_eoa(log):
    log.go(by_radio(2000, loa=40, danger=(100, 6)), *TRACK, level="2").front(100)
    stop(log, 1, 2500).expect(eoa_m=1900, svl_m=1900, loa_m=None, release_kmh=0)


@runs.run
def a_request_to_shorten_counts_only_if_the_train_grants_it(log):
    log.go(by_radio(5000), *TRACK, level="2").front(100)
    log.radio(9, by_radio(400)).answer(138).expect(eoa_m=4900)
    log.radio(9, by_radio(2400)).answer(137).expect(eoa_m=2300)


@runs.run
def the_stop_after_a_balise_group_error_ends_the_authority(log):
    log.go(authority(3000), *TRACK).front(200).error(9, 2).status(1).brake("service").slow(12)
    log.brake("service", 0).expect(eoa_m=0, svl_m=5, release_kmh=0)


# Reference, relocation and acceptance


@runs.run
def relocation_goes_by_the_linking_distance(log):
    log.go(authority(3000), *TRACK, linking(link(1000, 3))).to(988)
    log.group(3).front(100).expect(eoa_m=1900)
    log.to(488).group(4).front(100).expect(eoa_m=1412)  # not announced: as measured


@runs.run(edition="4.0.0")
def without_linking_edition_4_keeps_the_old_confidence_interval(log):
    log.doubt = lambda metres: 12 + 0.05 * metres
    log.go(authority(3000), speeds((0, 120), (1500, 60)), TRACK[1]).to(996).group(3)
    # 62 m of doubt at the group, and 5 % since: the max safe front end is at 1500 m from 417 m on.
    log.front(410).expect(ceiling_kmh=120).front(424).expect(ceiling_kmh=60)


@runs.run
def a_radio_message_counts_from_the_group_that_it_names(log):
    log.go(by_radio(3000), *TRACK, linking(link(600, 3)), level="2").to(592).group(3).front(100)
    log.radio(3, by_radio(4000), lrbg=2).expect(eoa_m=3300)
    log.radio(33, by_radio(1000), Q_SCALE=1, D_REF=250).expect(eoa_m=1150)
    log.radio(3, by_radio(500), lrbg=77).expect(eoa_m=1150)


@runs.run
def only_packets_for_the_direction_count(log):
    log.go(authority(3000), *TRACK).to(200).group(3, authority(500, Q_DIR=0)).front(100)
    log.expect(eoa_m=2700).to(200).group(4, authority(600, Q_DIR=0), read=(1, 0))
    log.front(100).expect(eoa_m=500)


@runs.run
def rejected_groups_give_nothing(log):
    log.go(authority(3000), *TRACK).group(3, authority(400), accept=False)
    unlinked(log, 4, tsr(1, 0, 900, 40), read=(0,))
    unlinked(log, 5, tsr(1, 0, 900, 40), counters=(1, 2))
    unlinked(log, 6, tsr(1, 0, 900, 40)).error(6, 2)
    log.front(200).expect(eoa_m=2800, ceiling_kmh=120)


@runs.run
def a_covered_group_is_ignored(log):
    log.go(authority(3000), *TRACK, packet(6, Q_VBCO=1, NID_VBCMK=7, NID_C=COUNTRY, T_VBC=1))
    unlinked(log, 4, packet(0, NID_VBCMK=7), tsr(1, 0, 900, 40)).expect(ceiling_kmh=120)
    unlinked(log.wait(3), 5, packet(0, NID_VBCMK=8), tsr(1, 0, 900, 50)).expect(ceiling_kmh=50)


@runs.run
def an_authority_needs_profiles_up_to_its_svl(log):
    log.go(authority(1000), *level_track(end_m=1500)).to(100)
    log.group(3, authority(1390, danger=(20, 4))).front(50).expect(eoa_m=850)
    log.to(100).group(4, authority(1280, danger=(20, 4))).front(50).expect(eoa_m=1230)


@runs.run
def a_shorter_authority_deletes_the_profiles_but_not_a_tsr(log):
    log.go(authority(3000), *TRACK, tsr(1, 700, 200, 40)).to(100).group(3, authority(400))
    log.to(100).group(4, authority(2000)).front(50).expect(eoa_m=250)
    log.to(100).group(5, authority(2000), *TRACK).front(450).expect(eoa_m=1550, ceiling_kmh=40)


@runs.run
def the_level_decides_whose_authority_counts(log):
    log.go(authority(3000), *TRACK).front(100).radio(3, by_radio(500), *TRACK).expect(eoa_m=2900)
    log.radio(24, packet(41, D_LEVELTR=400, M_LEVELTR=3)).radio(3, by_radio(6000), *TRACK)
    log.expect(eoa_m=2900).front(400).set(level="2").expect(eoa_m=5600)
    log.to(500).group(3, authority(300), tsr(1, 0, 500, 55)).front(50)
    log.expect(eoa_m=5450, ceiling_kmh=55)


@runs.run
def modes_delete_the_track_data(log):
    log.go(authority(3000), *TRACK, tsr(1, 0, 2000, 25)).set(mode="SR")
    log.expect(eoa_m=None, ceiling_kmh=25, gradient_permille=None)
    log.set(mode="SB").expect(ceiling_kmh=None).set(mode="SR").expect(ceiling_kmh=45)


@runs.run
def after_a_gap_the_authority_is_unknown(log):
    log.go(authority(3000), *TRACK).wait(5).unrecorded(lambda: log.wait(30))
    reason = "the log holds no movement authority, since records may be missing"
    log.expect(eoa_m=None, ceiling_kmh=None, permitted_high_kmh=None, cannot_tell=reason)
    log.group(3, authority(2000), *TRACK).front(50)
    log.expect(eoa_m=1950, assumed="no other restrictions, although records may be missing")


@runs.run
def a_group_without_its_telegrams_may_have_changed_anything(log):
    log.go(authority(3000), *TRACK).wait(6).unrecorded(lambda: log.group(3)).wait(1)
    log.expect(eoa_m=None)


# The most restrictive speed profile


@runs.run
def a_decrease_acts_at_the_max_and_an_increase_at_the_min_safe_front_end(log):
    log.go(authority(3000), speeds((0, 120), (300, 80), (500, 100)), gradients((0, 4), (300, -9)))
    log.front(294).expect(ceiling_kmh=120).front(296).expect(ceiling_kmh=80, gradient_permille=4)
    log.front(502).expect(ceiling_kmh=80).front(504).expect(ceiling_kmh=100, gradient_permille=-9)


@runs.run
def train_length_delay_signalled_speed_and_top_speed(log):
    profile = speeds((0, 80, {"Q_FRONT": 0}), (100, 200))
    log.go(authority(3000, signal=140), profile, TRACK[1], V_MAXTRAIN=30)
    log.front(302).expect(ceiling_kmh=80).front(304).expect(ceiling_kmh=140)
    log.group(3, authority(2000, signal=180)).expect(ceiling_kmh=150)


def by_category(*entries):
    rounds = [
        {"Q_DIFF": kind, "NC_CDDIFF": category, "NC_DIFF": category, "V_DIFF": kmh // 5}
        for kind, category, kmh in entries
    ]
    return speeds((0, 100, {"N_ITER": rounds}))


@runs.run
def speeds_by_train_category(log):
    log.go(authority(3000), by_category((0, 1, 110), (0, 2, 120), (0, 4, 140)), TRACK[1])
    log.expect(ceiling_kmh=120)  # the nearest cant deficiency below the train's 3
    for nid_bg, entries, ceiling in (
        (3, [(0, 4, 140)], 100),
        (4, [(0, 3, 130), (2, 2, 135), (2, 0, 60)], 130),
        (5, [(0, 3, 130), (1, 2, 135)], 135),
        (6, [(0, 3, 130), (2, 2, 90)], 90),
    ):
        log.to(50).group(nid_bg, by_category(*entries)).front(20).expect(ceiling_kmh=ceiling)


@runs.run
def speeds_by_axle_load(log):
    loads = [{"M_AXLELOADCAT": c, "V_AXLELOAD": kmh // 5} for c, kmh in ((2, 90), (4, 95), (7, 40))]
    area = {"D_AXLELOAD": 100, "L_AXLELOAD": 500, "Q_FRONT": 1, "N_ITER": loads}
    log.go(authority(3000), *TRACK, packet(51, **area)).expect(ceiling_kmh=120)
    log.to(200).expect(ceiling_kmh=90).group(3, packet(51, Q_TRACKINIT=1, D_TRACKINIT=100))
    log.front(100).expect(ceiling_kmh=90).front(110).expect(ceiling_kmh=120)


@runs.run
def a_permitted_braking_distance(log):
    # At 45 + 7.5 + 2.5 km/h: 117 m of braking and 46 m in 3 s fit in 170 - 4 m; at 50 they do not.
    area = {"D_PBD": 170, "Q_GDIR": 1, "D_PBDSR": 100, "L_PBDSR": 300}
    log.go(authority(3000), *TRACK, packet(52, **area)).front(150).expect(ceiling_kmh=45)


@runs.run
def temporary_restrictions_are_replaced_and_revoked(log):
    log.go(authority(3000), *TRACK, tsr(1, 0, 2000, 60), tsr(255, 0, 2000, 90))
    log.to(50).group(3, tsr(1, 0, 2000, 70), tsr(255, 0, 2000, 100)).expect(ceiling_kmh=70)
    log.to(50).group(4, packet(66, NID_TSR=1), packet(66, NID_TSR=255)).expect(ceiling_kmh=90)


@runs.run
def the_rbc_inhibits_revocable_restrictions_from_balises(log):
    log.go(by_radio(3000), *TRACK, packet(64), level="2").to(50)
    log.group(3, tsr(1, 0, 900, 40), tsr(255, 0, 900, 80)).expect(ceiling_kmh=80)


@runs.run
def an_unlinked_group_keeps_its_own_confidence_interval(log):
    log.go(authority(3000), *TRACK).to(100)
    unlinked(log, 9, tsr(1, 400, 100, 50)).front(486).expect(ceiling_kmh=120)
    log.front(490).expect(ceiling_kmh=50)  # Q_NVLOCACC is 12 m


@runs.run
def an_unprotected_level_crossing(log):
    crossing = {"NID_LX": 3, "D_LX": 600, "L_LX": 30}
    log.go(authority(3000, danger=(50, 4)), *TRACK, packet(88, **crossing, Q_LXSTATUS=1, V_LX=2))
    log.front(100).expect(eoa_m=500, svl_m=500, release_kmh=0)
    log.front(610).expect(ceiling_kmh=10, eoa_m=2390)
    log.group(3, packet(88, **crossing)).expect(ceiling_kmh=120)


@runs.run
def an_unsuitable_route(log):
    fitting = {"D_SUITABILITY": 400, "Q_SUITABILITY": 0, "M_LINEGAUGE": 0b0100}
    too_heavy = {"D_SUITABILITY": 300, "Q_SUITABILITY": 1, "M_AXLELOADCAT": 3}
    log.go(authority(3000), *TRACK, packet(70, **fitting, N_ITER=[too_heavy]))
    log.front(100).expect(eoa_m=600, svl_m=600)


# Modes and national values


@runs.run
def a_mode_profile_is_a_temporary_eoa_until_its_mode(log):
    log.go(authority(3000, danger=(50, 4)), *TRACK, mode_area(800, 300, kmh=40)).front(100)
    log.expect(eoa_m=700, svl_m=2950, release_kmh=20)
    log.front(700).set(mode="OS").expect(eoa_m=2300, ceiling_kmh=40)
    log.front(1110).set(mode="FS").expect(eoa_m=1890, ceiling_kmh=120)
    log.group(3, authority(1800, danger=(50, 4)), mode_area(500, 100, LS, svl=1)).front(100)
    log.expect(eoa_m=400, svl_m=400, release_kmh=0).set(mode="LS").expect(ceiling_kmh=90)
    log.set(mode="FS").group(4, authority(1700)).front(100).expect(eoa_m=1600)


@runs.run
def the_shunting_speed_of_a_mode_profile(log):
    log.go(authority(3000), *TRACK, mode_area(100, 0, SH, kmh=15)).front(95).set(mode="SH")
    log.expect(ceiling_kmh=15).set(mode="SB").set(mode="SH").expect(ceiling_kmh=25)


@runs.run
def the_drivers_sr_speed_and_the_override(log):
    log.begin().expect(ceiling_kmh=45).add("sr_data", D_SR=5000, V_SR=60).expect(ceiling_kmh=60)
    log.driver(14).expect(ceiling_kmh=20).wait(14).expect(ceiling_kmh=20)
    log.wait(2).expect(ceiling_kmh=45)  # after 150 m


@runs.run
def national_values_apply_at_their_place(log):
    log.begin().set(mode="UN", level="0").to(50).group(2, national(V_NVUNFIT=16, D_VALIDNV=300))
    log.front(298).expect(ceiling_kmh=110).front(302).expect(ceiling_kmh=80)
    log.group(3, national(V_NVUNFIT=10, D_VALIDNV=300)).to(100)
    log.group(4, national(V_NVUNFIT=14, D_VALIDNV=500)).front(400).expect(ceiling_kmh=80)


@runs.run
def another_country_brings_back_the_defaults(log):
    log.begin().to(50).group(2, NID_C=80)
    log.expect(ceiling_kmh=40, assumed="default national values, after a group of another country")


@runs.run
def national_values_outlast_a_power_off(log):
    log.begin().wait(3).unrecorded(lambda: log.set(kmh=0).wait(7200))
    earlier = "national values from earlier in the vehicle's log"
    log.begin(values=False).expect(ceiling_kmh=45, permitted_low_kmh=45, assumed=earlier)
    log.unrecorded(lambda: log.set(kmh=0).wait(7200)).power_up().train().set(mode="SR", kmh=36)
    log.group(5, NID_C=80).expect(cannot_tell="the log holds no national values")


@runs.run
def a_default_speed_is_named_and_gives_no_band(log):
    log.begin(values=False).expect(
        ceiling_kmh=40,
        assumed="default national values",
        permitted_high_kmh=None,
        cannot_tell="the log holds no national values",
    )


@runs.run
def version_1_keeps_the_stored_braking_values(log):
    old = national("1.0", V_NVSTFF=10)
    log.begin().to(50).group(2, old, M_VERSION="1.0").expect(ceiling_kmh=50)
    log.to(50).group(3, authority(500), *TRACK).set(mode="FS").expect(cannot_tell=None)


@runs.run
def version_1_alone_gives_no_braking_values(log):
    log.begin(values=False).to(50).group(2, national("1.0"), M_VERSION="1.0")
    log.to(50).group(3, authority(500), *TRACK).set(mode="FS")
    log.expect(ceiling_kmh=120, cannot_tell="the log holds no national values")


@runs.run
def without_train_data_there_are_no_curves(log):
    log.go(authority(500), *TRACK, train=False).front(100)
    log.expect(eoa_m=400, intervention_low_kmh=None, cannot_tell="the log holds no train data")


@pytest.fixture(scope="module")
def replay(tmp_path_factory):
    return runs.rows(runs.store(tmp_path_factory.mktemp("picture")), "replay")


@pytest.mark.parametrize("name", runs.cases)
def test_picture(replay, name):
    log = runs.logs[name]
    assert len(replay[name]) == len(log.records) and log.expected
    for step, (number, expected) in enumerate(log.expected, 1):
        row = replay[name][number - 1]
        near = {k: pytest.approx(v, abs=1.1) if k[-2:] == "_m" else v for k, v in expected.items()}
        assert {key: row[key] for key in expected} == near, f"step {step}"
