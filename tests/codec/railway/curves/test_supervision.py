"""Values worked out from the formulas. 72 km/h is 20 m/s, 36 km/h is 10 m/s."""

import math
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from zbms_codec.errors import InputError
from zbms_codec.railway.curves import (
    DEFAULT_NATIONAL_VALUES,
    PassengerKv,
    Supervision,
    Target,
    Track,
    Train,
    ceiling_limits_kmh,
    speed_inaccuracy_kmh,
    trip_location_m,
)

GAMMA = Train(
    length_m=100,
    t_traction_cut_off_s=1,
    service_brake_interface=True,
    traction_cut_off_interface=False,
    brake_position="passenger_p",
    a_emergency=((0, 1.25),),
    a_service=((0, 0.5),),
    kdry=((0, 0.8),),
    kwet=((0, 1),),
    t_emergency_s=3,
    t_service_s=5,
)
LAMBDA = Train(
    length_m=200,
    t_traction_cut_off_s=0,
    service_brake_interface=True,
    traction_cut_off_interface=False,
    brake_position="passenger_p",
    brake_percentage=100,
    max_speed_kmh=160,
)
EXACT = replace(DEFAULT_NATIONAL_VALUES, Q_NVINHSMICPERM=True)
SVL, EOA, SLOW = Target("svl", 0), Target("eoa", 0), Target("speed", 0, 36)
AT_SLOW = (43.5 / 3.6) ** 2  # the EBD has the target speed and dV_ebi at the target


def on_board(rules="3.6.0", train=GAMMA, national=(), track=(), **changes):
    national = replace(EXACT, **dict(national))
    return Supervision(rules, replace(train, **changes), national, Track(**dict(track)))


@pytest.mark.parametrize("rules, indication", [("3.4.0", -540), ("3.6.0", -620), ("4.0.0", -620)])
def test_limits_of_a_stop(rules, indication):
    assert on_board(rules).limits(SVL).places(72) == approx((-260, -360, -400, -440, indication))
    assert on_board(rules).limits(EOA).places(72)[:4] == approx((math.inf, -500, -540, -580))


def test_acceleration_and_inaccuracy():
    limits = on_board(national={"Q_NVINHSMICPERM": False}).limits(SVL)
    ebi = limits.places(72, acceleration=[0.6, -1], v_ura_kmh=3.6).ebi
    # 21 to 21.6 m/s in 1 s of traction, then to 22.4 m/s in 2 s at 0.4 m/s².
    assert ebi == approx([-(22.4**2 / 2 + 21.3 + 44), -(21**2 / 2 + 63)])
    assert speed_inaccuracy_kmh([10, 77, 500]) == approx([2, 3, 12])


@pytest.mark.parametrize(
    "changes, ebi, sbi",
    [
        ({"t_traction_cut_off_s": 11}, -420, -520),
        ({"t_traction_cut_off_s": 11, "traction_cut_off_interface": True}, -280, -380),
        ({"service_brake_interface": False}, -260, -260),
        ({"national": {"Q_NVSBTSMPERM": False}}, -260, -260),
        ({"kwet": ((0, 0.6),), "national": {"M_NVAVADH": 0.5}}, -310, -410),
        ({"kdry": ((0, 0.4), (36, 0.8))}, -310, -410),
    ],
)
def test_interfaces_and_factors(changes, ebi, sbi):
    assert on_board(**changes).limits(SVL).places(72)[:2] == approx((ebi, sbi))


def test_gradient_is_the_lowest_under_the_train():
    track = {"gradients": [(-1000, 23), (-500, -10.2), (-300, 23), (-100, None)]}
    places = [-950, -850, -450, -250, -150, -50]
    up, down = 1 + 9.81 * 0.02, 1 - 9.81 * 0.01
    safe = on_board(track=track).decelerations().safe
    assert safe.at(50, places) == approx([1, up, down, down, up, 1])
    known = on_board(track=track, rotating_mass_pct=10).decelerations().safe
    assert known.at(50, -850) == approx(1 + 9.81 * 23 / 1100)


def test_default_gradient_is_for_a_tsr_only():
    model = on_board(track={"default_gradient": -51})
    run = (400 - AT_SLOW) / 2
    assert model.limits(SLOW).curve.place_m(72) == approx(-run)
    assert model.limits(SLOW._replace(kind="tsr")).curve.place_m(72) == approx(-run / 0.5095)


def test_slippery_rail_lasts_until_the_rear_has_left_it():
    track = {"slippery": [(-250, -150)]}
    curve = on_board(track=track).limits(SVL).curve
    assert curve.speed_kmh([-50, -250, -260]) == approx(3.6 * np.sqrt([100, 380, 400]))
    assert on_board(track=track).limits(EOA).curve.place_m(72) == approx(-400)
    no_cap = on_board(track=track, national={"A_NVMAXREDADH": (0.1, None, 0.1)})
    assert no_cap.limits(SVL).curve.place_m(72) == approx(-200)


def test_a_forbidden_brake_is_missing_up_to_the_foot():
    weaker = replace(GAMMA, a_emergency=((0, 0.625),))
    curve = on_board(track={"brake_changes": [(-100, weaker)]}).limits(SVL).curve
    assert curve.place_m([36, 72]) == approx([-100, -250])


def test_no_value_where_the_brakes_do_not_hold():
    limits = on_board(track={"gradients": [(-900, -150), (-150, 0)]}).limits(SVL)
    assert limits.curve.undefined_at_m == -50
    assert limits.places([18, 72]).ebi == approx([-27.5, math.nan], nan_ok=True)
    assert limits.highest_speeds([-27.5, -500]).ebi == approx([18, math.nan], nan_ok=True)


def test_speed_target_and_its_foot():
    limits = on_board().limits(SLOW)
    assert limits.places(72).ebi == approx(-(400 - AT_SLOW) / 2 - 60)
    assert limits.foot_m == approx((AT_SLOW - 100) / 2 - 30 - 90)
    assert limits.speeds(500, 72) == approx((43.5, 41.5, 40, 36, 36))
    reacting = on_board("4.0.0", t_emergency_react_s=2, t_service_react_s=1).limits(SLOW)
    assert reacting.foot_m == approx((AT_SLOW - 100) / 2 - 20 - 50)


def test_only_4_0_0_ends_the_permitted_curve_at_the_target():
    standing = Target("speed", 0, 0)
    assert on_board().limits(standing).places(0).permitted == approx((7.5 / 3.6) ** 2 / 2)
    assert on_board("4.0.0").limits(standing).places(0).permitted == 0


def test_guidance():
    model = on_board(
        national={"Q_NVGUIPERM": True},
        track={"gradients": [(-9000, -10.2)]},
        a_normal_service=((0, 0.2471),),
        kn_minus=((0, 5),),
    )
    # 0.2471 - 0.0981 + 0.051 = 0.2 m/s²
    assert model.limits(SVL).places(72)[3:] == approx((-1000, -1180))
    assert on_board(national={"Q_NVGUIPERM": True}).guidance_unknown


def test_feedback_moves_neither_ebi_nor_indication():
    model = on_board(national={"Q_NVSBFBPERM": True}, service_brake_feedback=True, t_service_s=10)
    places = model.limits(SVL).places(72, feedback=[1, 0.5, 0])
    assert places.sbi == approx([-460, -360, -300])
    assert places.indication == approx(-720)
    assert model.limits(EOA).places(72, feedback=0).sbi == approx(-400)


def test_reduced_build_up_time():
    model = on_board("4.0.0", t_service_react_s=1, t_emergency_react_s=1)
    # The service brake's ramp lasts 8 s. From 0.5 m/s it stops the train after 4 s of it:
    # 2.5 m less 2/3 m are run, and the time is (1 + 5) / 2 or 11/3 - 1/2, whichever is longer.
    assert model.limits(EOA).places(1.8).sbi == approx(-11 / 6)
    # The emergency brake's ramp lasts 4 s; from 0.5 m/s it takes 2 s, and 1.5 - 1/3 m are run.
    assert model.limits(SVL).places(1.8).ebi == approx(-7 / 6)
    assert model.limits(SVL).places(72).ebi == approx(-260)


def test_reduced_time_of_an_accelerating_train_matches_the_ramp():
    model = on_board("4.0.0", t_emergency_react_s=1, t_traction_cut_off_s=0.5)
    speed, run, step = 0.1, 0.0, 1e-4
    for time in np.arange(step / 2, 5, step):
        speed += step * (0.1 - max(time - 1, 0) / 4)
        run += step * max(speed, 0)
    assert model.limits(SVL).places(0.36, acceleration=0.1).ebi == approx(-run, abs=1e-3)


@pytest.mark.parametrize("rules", ["3.4.0", "4.0.0"])
@pytest.mark.parametrize("target", [SVL, EOA, SLOW])
def test_speeds_equal_the_speed_on_the_limit(rules, target):
    track = {"gradients": [(-5000, 4), (-700, -12), (-200, 7)]}
    limits = on_board(rules, LAMBDA, {"Q_NVINHSMICPERM": False}, track).limits(target)
    speeds = np.array([70, 101.3, 155])
    for index, places in enumerate(limits.places(speeds, acceleration=0.5)):
        if np.isfinite(places).all():
            assert limits.speeds(places, speeds, acceleration=0.5)[index] == approx(speeds)
            drawn = limits.highest_speeds(places, acceleration=0.5)[index]
            assert drawn == approx(speeds, abs=0.05)


def test_conversion_model_and_correction_factors():
    kv = PassengerKv(((0, 0.9),), ((0, 0.5), (50, 0.7)), 0.726, 1.126)
    national = {"kv_int_passenger": kv, "kr_int": ((0, 0.5), (200, 0.9))}
    model = on_board(train=LAMBDA, national=national)
    safe = model.decelerations().safe.at([50, 51, 130], 0)
    assert safe == approx([0.826 * 0.8 * 0.5, 0.826 * 0.85 * 0.5, 0.6171 * 0.85 * 0.5])
    assert model.brakes.emergency_to_speed == approx((1.42 * 1.1, 5.02 * 1.1 * 1.2))
    assert model.brakes.service_to_stop == approx((1.06, 6.4))
    long = on_board(train=LAMBDA, brake_position="freight_g", length_m=1000).brakes
    assert (long.emergency_to_stop[1], long.service_to_speed[1]) == approx((20.46, 31.7 * 1.16))
    logged = on_board(train=LAMBDA, t_service_s=4, t_service_to_speed_s=4.5).brakes
    assert (logged.service_to_stop[1], logged.service_to_speed[1]) == (4, 4.5)


@pytest.mark.parametrize(
    "key, value", [("brake_percentage", 29), ("max_speed_kmh", 201), ("length_m", 901)]
)
def test_range_of_the_conversion_model(key, value):
    with pytest.raises(InputError, match=f"train.{key}: the conversion model holds"):
        on_board(train=LAMBDA, **{key: value})


def test_ceiling_margins():
    assert ceiling_limits_kmh(120) == approx((128.25, 125.95, 124 + 1 / 3, 120, 120))


def test_release_speed():
    trip = trip_location_m(0, reference_m=-200, q_locacc_m=5, antenna_m=4, level_1=True)
    assert trip == 44
    # From 10 m/s the train needs 50 m, and 30 m for the build-up; in 4.0.0, level 1, 10 m more.
    assert on_board().release_speed_kmh([Target("svl", 124)], trip, level_1=True) == approx(36)
    model = on_board("4.0.0")
    assert model.release_speed_kmh([Target("svl", 134)], trip, level_1=True) == approx(36)
    assert model.release_speed_kmh([Target("svl", 124)], trip, level_1=False) == approx(36)
    assert model.release_speed_kmh([Target("svl", 30)], trip, level_1=True) == 0
    inexact = on_board(national={"Q_NVINHSMICPERM": False})
    assert inexact.release_speed_kmh([Target("svl", 71.5)], trip, level_1=True) == approx(16)
    assert on_board().release_monitoring_start_m(EOA, 36) == approx(-150)


def test_start_of_target_monitoring():
    assert on_board("3.4.0").target_monitoring_start_m(SVL, 72) == approx(-540 - 140)
    assert on_board("3.6.0").target_monitoring_start_m(SVL, 72) == approx(-620)


@pytest.mark.parametrize("service_brake, speed", [(False, 60), (True, 40)])
def test_permitted_braking_distance(service_brake, speed):
    # Emergency: 67.5 km/h needs 251 m, 72.5 needs 283. Service: 45.5 needs 236 m, 50.5 needs 281.
    found = on_board().permitted_braking_speed_kmh(280, 0, service_brake=service_brake, antenna_m=5)
    assert found == speed
