"""The outside cases: the ERA workbook, a port of it, OSRD and an open on-board."""

import json

import numpy as np
import pytest
from pytest import approx

from zbms_codec.railway.curves import braking_curves
from zbms_codec.railway.curves.conversion import converted_times
from zbms_codec.railway.curves.steps import step_value

COLUMNS = {"EBI": 1, "SBI": 2, "W": 3, "P": 4, "I": 5}


@pytest.fixture(scope="module")
def cases(reference):
    files = sorted((reference / "curves").glob("*.jsonl"))
    found = [json.loads(line) for f in files for line in f.read_text("utf-8").splitlines()]
    assert len(found) >= 45
    return found


def distances(name, source, case, speeds):
    if name in COLUMNS:
        return [row[COLUMNS[name]] for row in braking_curves(source, speeds).rows]
    limits = case.limits[0 if name in ("SBD", "SBI1") else -1]
    if name in ("EBD", "SBD"):
        return case.targets[0].location_m - limits.curve.place_m(speeds)
    assert name in ("SBI1", "SBI2")
    return case.targets[0].location_m - limits.places(speeds, acceleration=case.acceleration).sbi


def single_number(name, supervision):
    train, brakes = supervision.train, supervision.brakes
    times = converted_times(train.brake_position, train.length_m)
    return {
        "kto": times.kto,
        "T_brake_emergency_cm0": times.emergency,
        "T_brake_service_cm0": times.service,
        "T_be": brakes.emergency_to_stop.build_up,
        "T_bs": brakes.service_to_stop.build_up,
        "V_lim_emergency": brakes.emergency[1][0],
        "V_lim_service": brakes.service[1][0],
    }[name]


def compared(name, expected, source, case):
    """Our values, the outside values, and the name of their tolerance."""
    supervision = case.supervision
    if not isinstance(expected, list):
        return single_number(name, supervision), expected, "other"
    speeds, *middle, last = np.array(expected).T
    if name == "displayed":
        shown = [
            limits.speeds(front, speeds, v_ura_kmh=case.v_ura_share * speeds)
            for limits, front in zip(case.limits, middle, strict=False)
        ]
        lowest = np.min([(each.permitted, each.sbi) for each in shown], axis=0)
        return lowest, np.array([middle[2], last]), "speed_kmh"
    if name.startswith("A_brake_"):
        model = getattr(supervision.brakes, name.removeprefix("A_brake_"))
        return step_value(model, speeds), last, "deceleration"
    if name.startswith("A_"):
        table = getattr(supervision.decelerations(), name.removeprefix("A_"))
        return table.at(speeds, case.targets[0].location_m - middle[0]), last, "deceleration"
    return distances(name, source, case, speeds.tolist()), last, "distance_m"


def test_every_value_is_met(cases):
    for source in cases:
        case = braking_curves(source).case
        for name, expected in source["expected"].items():
            ours, theirs, tolerance = compared(name, expected, source, case)
            assert ours == approx(theirs, abs=source["tolerance"][tolerance]), (source["id"], name)


def test_start_of_release_speed_monitoring(cases):
    checked = 0
    for source in cases:
        for *_, distance, reason in source.get("defective", ()):
            if reason == "release_speed_start":
                case = braking_curves(source).case
                eoa = case.targets[0]
                start = min(
                    case.supervision.release_monitoring_start_m(target, eoa.release_kmh)
                    for target in case.targets
                )
                assert eoa.location_m - start == approx(distance, abs=0.25), source["id"]
                checked += 1
    assert checked
