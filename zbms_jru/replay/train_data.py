"""Train data and the brake interfaces, from messages 2 and 47 of SUBSET-027."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any, NamedTuple

from zbms_codec.railway.curves import Train
from zbms_codec.railway.curves.data import BrakePosition
from zbms_codec.railway.curves.steps import Steps
from zbms_jru.replay.packets import Packet
from zbms_jru.replay.vocabulary import ADDITIONAL_BRAKE, SPECIAL_BRAKES

_LAMBDA_BRAKES = tuple(name for name in SPECIAL_BRAKES if name != "magnetic_shoe_brake")
_POSITIONS: Mapping[int, BrakePosition] = {0: "passenger_p", 1: "freight_p", 2: "freight_g"}
_UNKNOWN_ROTATING_MASS = 16
_TIME_STEP_S, _DECELERATION_STEP, _FACTOR_STEP = 0.05, 0.01, 0.05


class BrakeInterface(NamedTuple):
    service_brake: bool
    traction_cut_off: bool
    feedback: bool
    independent_of_adhesion: bool | None  # edition 3.1.0 does not record it


@dataclass(frozen=True, eq=False)
class TrainData:
    """What the supervision needs of the train. None stands for a value that is not known.

    Attributes:
        recorded: Message 2, if it holds brake models.
        supplied: The brakes as the user gave them.
    """

    length_m: float
    top_speed_kmh: float | None
    cant_category: int | None = None  # NC_CDTRAIN
    other_categories: int | None = None  # NC_TRAIN
    axle_load_category: int | None = None  # M_AXLELOADCAT
    source: int | None = None
    recorded: Packet | None = None
    supplied: Train | None = None

    @property
    def categories(self) -> tuple[int | None, ...]:
        return self.cant_category, self.other_categories, self.axle_load_category

    def suits(self, condition: Packet) -> bool:
        """Whether the train may pass a route suitability condition (3.12.2). True if unknown."""
        try:
            return self.recorded is None or _suits(self.recorded, condition)
        except KeyError:  # an export may lack a variable
            return True


def _suits(data: Packet, condition: Packet) -> bool:
    category = data["M_AXLELOADCAT"]
    if "M_LINEGAUGE" in condition:
        return bool(condition["M_LINEGAUGE"] << 1 >> data["M_LOADINGGAUGE"] & 1)
    if "M_AXLELOADCAT" in condition:
        return category <= condition["M_AXLELOADCAT"]
    if "M_LINEAXLELOADCAT" in condition:
        return bool(condition["M_LINEAXLELOADCAT"] >> category & 1)
    systems = [part.codes[:2] for part in data.rounds("M_VOLTAGE")]
    if condition.get("M_VOLTAGE") and systems:
        return [condition["M_VOLTAGE"], condition["NID_CTRACTION"]] in systems
    return True


def read_train_data(body: Packet) -> TrainData:
    """Message 2. Of Baseline 2, only the length and the top speed are of use."""
    train = TrainData(body["L_TRAIN"], body.speed_kmh("V_MAXTRAIN"), source=body.record)
    if "Q_BRAKE_CAPT_TYPE" not in body:
        return train
    return replace(
        train,
        cant_category=body["NC_CDTRAIN"],
        other_categories=body["NC_TRAIN"],
        axle_load_category=body["M_AXLELOADCAT"],
        recorded=body,
    )


def read_interface(body: Packet) -> BrakeInterface:
    """Message 47, or message 2 of edition 3.1.0."""
    independent = body.get("Q_SPECADDBRAKEINDADH")
    return BrakeInterface(
        bool(body["Q_SERVICEBRAKEINTERFACE"]),
        bool(body["Q_TRACTIONCUTOFFINTERFACE"]),
        bool(body["Q_SERVICEBRAKEFEEDBACK"]),
        None if independent is None else bool(independent),
    )


@lru_cache(maxsize=256)
def recorded_train(
    data: Packet,
    interface: BrakeInterface,
    states: frozenset[tuple[str, bool]],
    confidence_level: int,
    strength: int,
) -> Train:
    """The train for the curves: as weak (-1) or strong (1) as the record allows, or between.

    Kdry and Kwet are recorded in steps of 0.05. A special brake whose state is not in `states`
    may be active or not.

    Raises:
        KeyError: The record lacks a variable, or has no configuration for these states.
    """
    known = dict(states)
    is_gamma = data["Q_BRAKE_CAPT_TYPE"]
    brakes = SPECIAL_BRAKES if is_gamma else _LAMBDA_BRAKES
    configurations = data.rounds("M_BRAKE_GAMMA_CONF", "M_BRAKE_LAMBDA_CONF")
    inactive = sum(1 << bit for bit, name in enumerate(brakes) if known.get(name) is False)
    active = sum(1 << bit for bit, name in enumerate(brakes) if known.get(name))
    possible = [each for each in configurations if not each.codes[0] & inactive]
    if not possible:
        raise KeyError("N_BRAKE_CONF")
    sign = 1 if strength > 0 else -1
    chosen = max(
        possible, key=lambda c: ((c.codes[0] & active).bit_count(), sign * c.codes[0].bit_count())
    )
    independent = interface.independent_of_adhesion is not False and (
        known.get(ADDITIONAL_BRAKE) or strength > 0
    )
    mass = data["M_NOM_ROT_MASS"]
    model = _gamma(chosen, confidence_level, strength) if is_gamma else _lambda(data, chosen)
    if not is_gamma and strength > 0:  # with one time recorded, kto may not have been applied
        model["t_service_to_speed_s"] = model["t_service_to_speed_s"] or model["t_service_s"]
    return Train(
        length_m=data["L_TRAIN"],
        max_speed_kmh=data.speed_kmh("V_MAXTRAIN"),
        brake_position=_POSITIONS[data["M_BRAKE_POSITION"]],
        rotating_mass_pct=None if mass >= _UNKNOWN_ROTATING_MASS else mass,
        t_traction_cut_off_s=data["T_TRACTION_CUT_OFF"] / 100,
        service_brake_interface=interface.service_brake,
        traction_cut_off_interface=interface.traction_cut_off,
        service_brake_feedback=interface.feedback,
        special_brake_independent_of_adhesion=bool(independent),
        t_service_react_s=_seconds(chosen, "T_BRAKE_SERVICE_REACT"),
        **model,
    )


def _seconds(part: Packet, name: str) -> float | None:
    return part[name] * _TIME_STEP_S if name in part else None


def _lambda(data: Packet, part: Packet) -> dict[str, Any]:
    to_stop = "T_BRAKE_SERVICE" if "T_BRAKE_SERVICE" in part else "T_BRAKE_SERVICE_TO_STOP"
    return {
        "brake_percentage": data["M_BRAKE_PERCENTAGE"],
        "t_service_s": _seconds(part, to_stop),
        "t_service_to_speed_s": _seconds(part, "T_BRAKE_SERVICE_TO_SPEED"),
    }


def _gamma(part: Packet, confidence_level: int, strength: int) -> dict[str, Any]:
    def steps(speed: str, name: str, step: float, rounding: float = 0.0) -> Steps:
        found = tuple(
            (
                each.codes[0] if at else 0,
                min(each[name] * step + rounding, max(each[name] * step, 1)),
            )
            for at, each in enumerate(part.rounds(speed))
        )
        if not found:
            raise KeyError(speed)
        return found

    emergency, rounding = "V_BRAKE_EMERGENCY_COMP", strength * _FACTOR_STEP / 2
    return {
        "a_emergency": steps(emergency, "A_BRAKE_EMERGENCY_COMP", _DECELERATION_STEP),
        "kdry": steps(emergency, f"M_KDRY_RST_{confidence_level}", _FACTOR_STEP, rounding),
        "kwet": steps(emergency, "M_KWET_RST", _FACTOR_STEP, rounding),
        "a_service": steps("V_BRAKE_SERVICE_COMP", "A_BRAKE_SERVICE_COMP", _DECELERATION_STEP),
        "t_emergency_s": _seconds(part, "T_BRAKE_EMERGENCY"),
        "t_emergency_react_s": _seconds(part, "T_BRAKE_EMERGENCY_REACT"),
        "t_service_s": _seconds(part, "T_BRAKE_SERVICE"),
    }
