"""The worked examples of the sources, and figures worked out from the formulas."""

import math

import pytest

from zbms_codec import InputError
from zbms_codec.commissioning import formulas as f
from zbms_codec.commissioning.calculations import CALCULATIONS

GAPS = (5, 3.6, 6, 2.4)
Z32 = {"speed_kmh": 60, "overspeed_kmh": 5, "reaction_s": 1, "propagation_s": 2, "antenna_m": 5}
Z34 = {"first_cog_m": 3, "distance_m": 250, "speed_kmh": 10, "deceleration_ms2": 1}


@pytest.mark.parametrize(
    ("formula", "inputs", "expected"),
    [
        (f.group_distance, {"speed_kmh": 40}, 3.8),
        (f.group_distance, {"speed_kmh": 60}, 4.4),
        (f.group_distance, {"speed_kmh": 120}, 6.2),
        (f.warning_magnet_distance, {"speed_kmh": 90}, 125),
        (f.confidence_interval, {"distance_m": 250}, 10),
        (f.confidence_interval, {"distance_m": 100, "accuracy_m": 0}, 3),
        (f.expectation_window, {"distance_m": 1000}, (975, 1025)),
        (f.stopping_shortfall, {"distance_m": 150}, 16),
        (f.stopping_shortfall, {"distance_m": 30, "accuracy_m": 0}, 3.2),
        (f.stopping_shortfall, {"distance_m": 37.5, "accuracy_m": 0}, 3.5),
        (f.stopping_shortfall, {"distance_m": 70, "accuracy_m": 0}, 4.8),
        (f.target_shift, {"distance_m": 100}, 19),
        (f.target_shift, {"distance_m": 100, "accuracy_m": 0}, 11),
        (f.longest_approach, {}, 375),
        (f.longest_approach, {"accuracy_m": 0}, 575),
        (f.longest_approach, {"accuracy_m": 20}, 0),
        (f.speed_step_shift, {"speed_kmh": 40, "deceleration_ms2": 1}, 34.72),
        (f.speed_step_shift, {"speed_kmh": 40, "deceleration_ms2": 1, "distance_m": 150}, 16),
        (
            f.distant_signal_distance,
            Z32 | {"deceleration_ms2": 0.8, "gradient_permille": -20},
            329.13,
        ),
        (f.brake_deceleration, {"speed_kmh": 72, "stopping_m": 240, "build_up_s": 2}, 1),
        (
            f.brake_deceleration,
            {"speed_kmh": 36, "stopping_m": 130, "build_up_s": 1, "propagation_s": 2},
            0.5,
        ),
        (f.rack_entry_distance, Z34, 9.14),
        (f.processing_distance, {"speed_kmh": 180}, 5),
        (f.backlogs, {"speed_kmh": 180, "gaps_m": GAPS}, [0, 1.4, 0.4, 3.0]),
        (f.db_group_distance, {"speed_kmh": 180, "gaps_m": GAPS}, 10.60),
        (f.db_group_distance, {"speed_kmh": 180}, 7.6),
    ],
)
def test_example(formula, inputs, expected):
    assert formula(**inputs) == pytest.approx(expected, abs=0.005)


def test_sleeper_counts_of_table_3():
    pitches = (0.60, 0.63, 0.65, 0.70)
    assert [f.sleeper_count(distance_m=6, pitch_m=p) for p in pitches] == [10, 9, 9, 8]
    assert [f.sleeper_count(distance_m=12, pitch_m=p) for p in pitches] == [20, 19, 18, 17]


@pytest.mark.parametrize(
    ("speed", "p"), [(90, 2.50), (100, 2.78), (160, 4.45), (300, 8.34), (350, 9.73), (360, 10.00)]
)
def test_table_of_p_is_rounded_up(speed, p):
    assert CALCULATIONS["D02"](speed_kmh=speed, gaps_m=(), profile="db")[0].value == p


def test_limits_come_from_the_profile(tmp_path):
    path = tmp_path / "own.yaml"
    path.write_text("extends: db\nrules: {D02: {limits: {contact_m: 0.65}}}", encoding="utf-8")
    assert f.db_group_distance(speed_kmh=180, gaps_m=GAPS, profile=path) == pytest.approx(9.30)


@pytest.mark.parametrize(
    ("formula", "inputs", "place"),
    [
        (f.confidence_interval, {"distance_m": -1}, "distance_m"),
        (f.confidence_interval, {"distance_m": math.nan}, "distance_m"),
        (f.confidence_interval, {"distance_m": 1, "accuracy_m": 64}, "accuracy_m"),
        (f.speed_step_shift, {"speed_kmh": 40, "deceleration_ms2": 0}, "deceleration_ms2"),
        (f.brake_deceleration, {"speed_kmh": 72, "stopping_m": 40, "build_up_s": 2}, "stopping_m"),
        (
            f.distant_signal_distance,
            Z32 | {"deceleration_ms2": 0.5, "gradient_permille": -60},
            "gradient_permille",
        ),
    ],
)
def test_outside_the_domain(formula, inputs, place):
    with pytest.raises(InputError) as error:
        formula(**inputs)
    assert error.value.place == place
