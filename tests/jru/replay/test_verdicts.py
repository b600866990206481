"""Commands against the limits. At 72 km/h the test train's EBI lies 240 m to 258 m before a stop,
by the speed inaccuracy, and its SBI 40 m before that. The max safe front end is 5 m ahead.
"""

import pytest

from tests.jru.replay.track import (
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
from zbms_jru.analyses.session import Session

runs = Runs()
TRACK = level_track()
CSM, TSM, RSM = 0, 1, 2
NORMAL, INTERVENTION = 0, 4


def case(*brakes, faults=(), edition="3.3.0"):
    """`brakes` are the values expected of each command; `faults`, the on-board's violations."""
    return lambda write: runs.add(write.__name__, (brakes, list(faults)), write, edition)


def intervene(log, kind=TSM, brake="service", permitted=60):
    return log.monitoring(kind, INTERVENTION, permitted).brake(brake)


def to_the_svl(log, *more, **options):
    return log.go(authority(1000), *TRACK, *more, **options)


def verdict(replay, target=None, **more):
    return {"replay": replay, "target": target, **more}


@case(verdict("confirmed", "svl", target_m=290, target_kmh=0, known_in_time=True, known_s=35.15))
def on_time(log):
    intervene(to_the_svl(log).front(710)).slow(12)


@case(verdict("confirmed", "svl"), edition="4.0.0")
def on_time_in_edition_4(log):
    intervene(to_the_svl(log).front(710)).slow(12)


@case(verdict("confirmed", "svl"), edition="3.1.0")
def on_time_with_the_interfaces_in_the_train_data(log):
    intervene(to_the_svl(log).front(710), 2).slow(12)


@case(verdict("early", "svl", known_in_time=None, target_m=490))
def ten_seconds_early(log):
    intervene(to_the_svl(log).front(510)).slow(12)


@case(verdict("late", "svl", cause="braking_curve"), faults=["no_brake_command"])
def ten_seconds_late(log):
    to_the_svl(log).front(790).add().front(910).brake("emergency").slow(24)


@case(faults=["no_brake_command", "no_trip"])
def no_command_at_all(log):
    to_the_svl(log).front(1200)


@case()
def a_driver_who_brakes_in_time(log):
    to_the_svl(log).front(600).slow(3)


@case(verdict("confirmed", "svl", cause="braking_curve", detail="found by the replay"))
def the_replay_gives_the_cause_where_the_log_has_none(log):
    to_the_svl(log).front(710).brake("service").slow(12)


@case(verdict("cannot_tell", cause="unknown"))
def but_not_against_the_status_shown(log):
    to_the_svl(log).front(690).monitoring(TSM, NORMAL, 75).brake("service").slow(12)


@case(verdict("confirmed", "eoa", target_m=240))
def a_long_overlap_leaves_the_eoa_as_the_target(log):
    log.go(authority(1000, danger=(300, 0)), *TRACK).front(760)
    log.brake("service").slow(12)


@case(verdict("confirmed", "svl"))
def a_descent_moves_the_limit(log):
    # 0.71 m/s² are left: the SBI lies 367 m to 392 m before the SvL.
    log.go(authority(1000), TRACK[0], gradients((0, -30)), M_NOM_ROT_MASS=2)
    intervene(log.front(610)).slow(12)


@case(verdict("confirmed", "svl"))
def slippery_rail_moves_the_limit(log):
    # A_NVMAXREDADH is 0.5 m/s²: 485 m to 519 m.
    intervene(to_the_svl(log, packet(71, L_ADHESION=2000)).front(490)).slow(12)


@case(verdict("confirmed", "svl"))
def so_does_the_drivers_choice(log):
    intervene(to_the_svl(log).driver(32).front(490)).slow(12)


def with_a_special_brake(log, *more):
    def model(configuration, deceleration):
        step = {"A_BRAKE_EMERGENCY_COMP": deceleration, "M_KWET_RST": 20, "M_KDRY_RST_9": 20}
        times = {"T_BRAKE_EMERGENCY": 40, "T_BRAKE_SERVICE": 40, "N_BRAKE_SECTIONS": [step]}
        service = {"N_BRAKE_SECTIONS#2": [{"A_BRAKE_SERVICE_COMP": 100}]}
        return {"M_BRAKE_GAMMA_CONF": configuration, **times, **service}

    return to_the_svl(log, *more, N_BRAKE_CONF=[model(0, 50), model(4, 100)])


@case(verdict("early", "svl"))
def an_active_special_brake_counts(log):
    intervene(with_a_special_brake(log).add("magnetic_shoe_brake", M_MSB_STATUS=1).front(490))
    log.slow(12)


@case(verdict("confirmed", "svl"))
def a_special_brake_of_unknown_state_may_be_off(log):
    intervene(with_a_special_brake(log).front(490)).slow(12)


@case(verdict("confirmed", "svl"))
def a_track_condition_forbids_it(log):
    with_a_special_brake(log, packet(68, D_TRACKCOND=300, L_TRACKCOND=100, M_TRACKCOND=8))
    intervene(log.add("magnetic_shoe_brake", M_MSB_STATUS=1).front(490)).slow(12)


LAMBDA = {"Q_BRAKE_CAPT_TYPE": 0, "M_BRAKE_PERCENTAGE": 123}
LAMBDA["N_BRAKE_CONF"] = [{"T_BRAKE_SERVICE": 40}]


def with_correction_factors(log):
    """A_emergency is 1.0 m/s² and T_be 5 s. With Kv 0.4 the SBI lies 645 m to 694 m before."""
    kv = {"Q_NVKVINTSET": 0, "M_NVKVINT": 20, "N_ITER#2": [{"V_NVKVINT": 20, "M_NVKVINT": 50}]}
    values = national(Q_NVKINT=1, M_NVKRINT=20, M_NVKTINT=20, **kv)
    return to_the_svl(log, values=values, M_BRAKE_POSITION=1, **LAMBDA)


@case(verdict("confirmed", "svl"))
def a_lambda_train_with_correction_factors(log):
    intervene(with_correction_factors(log).front(330)).slow(12)


@case(verdict("early", "svl"))
def the_same_train_with_the_default_factors(log):
    intervene(to_the_svl(log, M_BRAKE_POSITION=1, **LAMBDA).front(330)).slow(12)


@case(verdict("confirmed", "ssp", target_kmh=40, target_m=200))
def a_lower_line_speed(log):
    log.go(authority(3000), speeds((0, 120), (1000, 40)), TRACK[1])
    intervene(log.front(800)).slow(12)


@case(verdict("confirmed", "tsr", target_m=150, known_in_time=False, shortened_by=None))
def a_restriction_that_comes_too_late(log):
    log.go(authority(3000), *TRACK).to(400).group(3, tsr(1, 157, 100, 20))
    intervene(log, brake="emergency").slow(12)


@case(verdict("confirmed", "loa", target_kmh=40))
def a_limit_of_authority(log):
    intervene(log.go(authority(1000, loa=40), *TRACK).front(800)).slow(12)


@case(verdict("confirmed", "eoa", target_m=240))
def the_start_of_a_shunting_area(log):
    intervene(log.go(authority(3000), *TRACK, mode_area(1000, 0, SH)).front(760)).slow(12)


@case(verdict("confirmed", "sr_distance", target_kmh=0))
def the_end_of_the_sr_distance(log):
    intervene(log.begin().add("sr_data", D_SR=300, V_SR=40).wait(20), permitted=30).slow(12)


@case(verdict("confirmed", "release", target_kmh=20, target_m=30, cause="release_speed"))
def above_the_release_speed(log):
    log.go(authority(200, danger=(10, 4)), *TRACK, kmh=18).front(170).set(kmh=22)
    intervene(log, RSM, "emergency", 15).slow(11)


@case(verdict("confirmed", "svl", shortened_by="new_authority", known_in_time=False, known_s=0))
def a_shorter_authority(log):
    intervene(log.go(authority(3000), *TRACK).to(400).group(3, authority(250))).slow(12)


@case(verdict("confirmed", "svl", shortened_by=None, known_in_time=True))
def a_shorter_authority_in_good_time(log):
    intervene(log.go(authority(3000), *TRACK).to(400).group(3, authority(800)).front(510)).slow(12)


@case(verdict("confirmed", "svl", shortened_by="overlap_timer", known_in_time=False))
def a_timer_is_dated_by_the_command(log):
    log.go(authority(1000, overlap=(300, 0, 30, 895)), *TRACK).front(712).brake("service").slow(12)


@case(verdict("confirmed", "svl", shortened_by="loa_timer"))
def the_loa_timer(log):
    intervene(log.go(authority(1000, loa=80, loa_s=36), *TRACK).wait(35.85)).slow(12)


@case(verdict("confirmed", "ceiling", target_kmh=65, target_m=None, known_in_time=True))
def above_the_ceiling(log):
    log.go(authority(3000), *level_track(65), kmh=60).wait(6).set(kmh=71)
    intervene(log, CSM, permitted=65).slow(71)


@case(verdict("early", "ceiling"))
def within_the_margin_of_the_ceiling(log):
    intervene(log.go(authority(3000), *level_track(70)).wait(10), CSM, permitted=70).wait(5)


@case(faults=["no_brake_command"])
def above_the_ceiling_with_no_command(log):
    log.go(authority(3000), *level_track(60)).wait(10)


@case(verdict("confirmed", "ceiling"), verdict("early", "ceiling"))
def an_emergency_brake_at_the_service_brake_limit(log):
    log.go(authority(3000), *level_track(70), kmh=76).wait(1)
    intervene(log, CSM, permitted=70).wait(1).set(kmh=73).wait(3).brake("emergency").wait(4)


@case(verdict("confirmed", "ceiling"))
def unless_there_is_no_service_brake(log):
    log.go(authority(3000), *level_track(70), kmh=76, service_brake=0).wait(5)
    intervene(log, CSM, "emergency", 70).wait(4)


@case(verdict("cannot_tell", "svl", replay_reason="the log holds no national values"))
def no_national_values(log):
    log.go(authority(1000), *TRACK, values=False).front(710)
    log.body("speed_monitoring", M_SDMTYPE=TSM, M_SDMSUPSTAT=4, V_PERM=60, V_SBI=71, D_TARGET=285)
    log.brake("service").slow(12)


def without_national_values(log, danger_m, permitted, intervention):
    """290 m before the EOA, its curve gives 66.4 km/h as permitted and 80.5 km/h as SBI speed."""
    log.go(authority(1000, danger=(danger_m, 0)), *TRACK, values=False).front(710)
    shown = {"V_PERM": permitted, "V_SBI": intervention, "D_TARGET": 290, "V_RELEASE": 1023}
    log.body("speed_monitoring", M_SDMTYPE=TSM, M_SDMSUPSTAT=4, **shown).brake("service").slow(12)


@case(verdict("cannot_tell", "svl", target_m=300))
def speeds_shown_below_the_curve_of_the_eoa(log):
    without_national_values(log, 10, 57, 71)


@case(verdict("cannot_tell", "eoa", target_m=290))
def speeds_shown_on_the_curve_of_the_eoa(log):
    without_national_values(log, 300, 66, 80)


@case(faults=["no_brake_command"])
def loss_of_radio_with_no_command(log):
    log.go(authority(3000), *TRACK, values=national(M_NVCONTACT=1)).wait(5).status(3).wait(5)


@case()
def loss_of_radio_needs_none_if_the_national_values_say_so(log):
    log.go(authority(3000), *TRACK).wait(5).status(3).wait(5)


@case(verdict("cannot_tell", replay_reason="the log holds no train data"))
def no_train_data(log):
    intervene(to_the_svl(log, train=False).front(710)).slow(12)


def next_mission(log):
    """With no new national values or train data."""
    log.set(kmh=0, mode="SB", level="1").wait(5).set(mode="SR", kmh=36).wait(5).set(kmh=72)
    return log.group(20, authority(1000), *TRACK).set(mode="FS")


@case(verdict("confirmed", "svl"))
def values_by_radio_from_an_earlier_mission(log):
    log.begin(level="2", values=False)
    for nid_bg in range(2, 8):
        log.to(40).group(nid_bg)
    log.radio(24, national(Q_DIR=1, D_VALIDNV=200), lrbg=4).wait(20)
    intervene(next_mission(log).front(710)).slow(12)


@case(verdict("confirmed", "svl"))
def the_defaults_after_a_border_in_an_earlier_mission(log):
    log.begin(values=national(M_NVEBCL=0))  # for which the train has a Kdry of 0
    for nid_bg, nid_c in ((2, 453), (3, 453), (4, 80), (5, 453), (6, 453), (7, 453)):
        log.to(40).group(nid_bg, NID_C=nid_c)
    intervene(next_mission(log).front(710)).slow(12)


@case(verdict("cannot_tell", known_in_time=None))
def a_target_shown_that_the_log_does_not_hold(log):
    to_the_svl(log).front(200)
    log.body("speed_monitoring", M_SDMTYPE=TSM, M_SDMSUPSTAT=4, V_PERM=60, V_SBI=71, D_TARGET=285)
    log.brake("service").slow(12)


@case(verdict("cannot_tell", replay_reason="the brakes do not overcome the gradient"))
def a_slope_steeper_than_the_brakes(log):
    intervene(log.go(authority(1000), TRACK[0], gradients((0, -150))).front(300)).slow(12)


@case(verdict("late", cause="unknown"), faults=["trip_without_brake"])
def the_brake_long_after_the_trip(log):
    log.go(authority(3000), *TRACK).wait(5).set(mode="TR").wait(10).brake("emergency").slow(12)


@case(verdict("cannot_tell"), faults=["trip_without_brake"])
def the_brake_released_in_trip_mode(log):
    log.go(authority(3000), *TRACK).wait(5).trip().wait(2).brake("emergency", 0).wait(10)


@case(faults=["no_trip"])
def a_trip_order_that_is_not_obeyed(log):
    log.go(authority(3000), *TRACK).to(300).group(3, authority(2000, signal=0)).wait(5)


@case()
def a_command_may_be_lost_in_a_gap(log):
    to_the_svl(log).front(700).monitoring(TSM, INTERVENTION, 60).unrecorded(lambda: log.wait(20))


@pytest.fixture(scope="module")
def store(tmp_path_factory):
    return runs.store(tmp_path_factory.mktemp("verdicts"))


@pytest.fixture(scope="module")
def views(store):
    with Session(store) as session:
        return {name: session.view(name).to_pylist() for name in ("brakes", "violations")}


def of(rows, name):
    return [row for row in rows if row["nid_engine"] == runs.logs[name].engine]


@pytest.mark.parametrize("name", runs.cases)
def test_verdict(views, name):
    brakes, faults = runs.expected[name]
    rows = of(views["brakes"], name)
    assert len(rows) == len(brakes)
    for row, expected in zip(rows, brakes, strict=True):
        near = {k: pytest.approx(v, abs=1) if k[-2:] == "_m" else v for k, v in expected.items()}
        assert {key: row[key] for key in expected} == near, row["replay_reason"]
    assert [
        r["rule"] for r in of(views["violations"], name) if r["subject"] == "on-board"
    ] == faults


def test_the_evidence_cites_the_record_that_gave_the_target(views):
    (row,) = of(views["brakes"], "a_shorter_authority")
    whats = [each["what"] for each in row["evidence"]]
    assert whats == [
        "intervention in TSM",
        "authority shortened by a new authority",
        "gave the supervised location",
    ]
    logs = [log for log in runs.logs.values() if log.edition == "3.3.0"]
    dump = b"".join(record for log in logs for record in log.records)
    last_group = [r for r in runs.logs["a_shorter_authority"].records if r[0] == 6][-2]
    assert dump[row["evidence"][-1]["byte_offset"] :].startswith(last_group)


def test_the_band_holds_the_limits_that_the_formulas_give(store):
    """290 m before the SvL, the SBI speed is 72.9 km/h with an exact speed, else 69.7 km/h."""
    engine = runs.logs["on_time"].engine
    with Session(store, engine=engine) as session:
        row = session.sql("FROM replay WHERE svl_m = 290").to_pylist()[-1]
    assert 65 < row["intervention_low_kmh"] <= 69.7 and 72.9 <= row["intervention_high_kmh"] < 75
    # 80 m farther on, for T_driver: 56.5 km/h and 53.3 km/h.
    assert 49 < row["permitted_low_kmh"] <= 53.3 and 56.5 <= row["permitted_high_kmh"] < 59


def supplied(store, name, **files):
    with Session(store, engine=runs.logs[name].engine, **files) as session:
        return session.view("brakes").to_pylist()[0]


def test_supplied_national_values_stand_in(store, tmp_path):
    (path := tmp_path / "national.yaml").write_text("V_NVSTFF: 45\nM_NVEBCL: 9", encoding="utf-8")
    row = supplied(store, "no_national_values", national_values=path)
    assert row["replay"] == "confirmed"
    assert row["replay_reason"].endswith("by the supplied national values")


TRAIN = """
length_m: 200
t_traction_cut_off_s: 0
a_emergency: 0.5
a_service: 1
kdry: 1
kwet: 1
t_emergency_s: 2
t_service_s: 2
"""


def test_supplied_train_data_stand_in_only_where_the_log_has_none(store, tmp_path):
    (path := tmp_path / "train.yaml").write_text(TRAIN, encoding="utf-8")
    with Session(store, train_data=path) as session:
        rows = session.view("brakes").to_pylist()
    assert of(rows, "no_train_data")[0]["replay"] == "late"  # with half the deceleration
    assert of(rows, "no_train_data")[0]["replay_reason"].endswith("by the supplied train data")
    assert of(rows, "on_time")[0]["replay"] == "confirmed"


@pytest.mark.parametrize(
    ("option", "text", "words"),
    [
        ("--national-values", "V_NVSTF: 40", "V_NVSTF: unknown key (did you mean V_NVSTFF?)"),
        ("--national-values", "M_NVEBCL: 10", "M_NVEBCL: 10 is not understood"),
        ("--national-values", "- 40", "a mapping"),
        ("--train-data", "length_m: 200\nt_traction_cut_off_s: 1", "a_emergency: is missing"),
    ],
)
def test_a_bad_file_is_named(zbms, store, tmp_path, option, text, words):
    (path := tmp_path / "given.yaml").write_text(text, encoding="utf-8")
    result = zbms("brakes", "--store", store, "--engine", 1, option, path)
    assert result.exit_code == 1 and "given.yaml" in result.stderr and words in result.stderr


def test_zbms_cannot_be_replayed(store):
    with Session(store, engine=runs.logs["ten_seconds_early"].engine, profile="zbms") as session:
        (row,) = session.view("brakes").to_pylist()
        records = session.sql("SELECT DISTINCT eoa_m, ceiling_kmh, cannot_tell FROM replay")
    assert (row["replay"], row["target"], row["known_in_time"]) == ("cannot_tell", None, None)
    assert "ZBMS intervention cannot be replayed" in row["replay_reason"]
    assert records.to_pylist() == [
        {"eoa_m": None, "ceiling_kmh": None, "cannot_tell": row["replay_reason"]}
    ]
