"""The `train` and `national` parts of a curves file."""

from dataclasses import fields, replace
from typing import Any, get_args

from zbms_codec.files.entries import Entry
from zbms_codec.railway.curves.brakes import brakes_of, normal_service_model
from zbms_codec.railway.curves.case_values import (
    MAX_DECELERATION,
    MAX_LENGTH_M,
    MAX_SPEED_KMH,
    MAX_TIME_S,
    Defaults,
    optional,
    steps,
)
from zbms_codec.railway.curves.data import (
    DEFAULT_NATIONAL_VALUES,
    BrakePosition,
    NationalValues,
    PassengerKv,
    Train,
)
from zbms_codec.railway.curves.steps import Steps

_FACTOR = (0.01, 2.55)  # M_NVKVINT, the widest of the factors, reaches 2.54
_DECELERATION = (0.001, MAX_DECELERATION)
GAMMA_MODELS = {
    "a_emergency": _DECELERATION,
    "a_service": _DECELERATION,
    "kdry": _FACTOR,
    "kwet": _FACTOR,
}
TRAIN_KEYS = (*(each.name for each in fields(Train)), "antenna_m")
_TIMES = [key for key in TRAIN_KEYS if key.startswith(("t_emergency", "t_service"))]
_FLAGS = ("Q_NVSBTSMPERM", "Q_NVINHSMICPERM", "Q_NVGUIPERM")
NATIONAL_KEYS = (
    *_FLAGS,
    *("Q_NVSBFBPERM", "M_NVAVADH", "A_NVMAXREDADH", "kv_int", "kr_int", "kt_int"),
)
_NO_CAP_CODES = (61, 62, 63)  # A_NVMAXREDADH


def read_train(entry: Entry, defaults: Defaults, *, slippery: bool) -> Train:
    """The train without its guidance data, which `with_guidance` adds."""
    entry.mapping(*TRAIN_KEYS)
    percentage = optional(entry["brake_percentage"], 0, 1000)
    for key in GAMMA_MODELS:
        if percentage is not None and entry[key].given:
            raise entry[key].error("is for a gamma train; give either it or brake_percentage")
    position: Any = None
    if entry["brake_position"].given:
        position = entry["brake_position"].choice(get_args(BrakePosition))
    adhesion = defaults if slippery and position == "passenger_p" else Defaults()
    times: dict[str, Any] = {key: optional(entry[key], 0, MAX_TIME_S) for key in _TIMES}
    defaults.absent(entry["rotating_mass_pct"], "unknown (15 uphill, 2 downhill)")
    return Train(
        length_m=entry["length_m"].number(0, MAX_LENGTH_M),
        t_traction_cut_off_s=entry["t_traction_cut_off_s"].number(0, MAX_TIME_S),
        service_brake_interface=defaults.flag(entry["service_brake_interface"], True),
        traction_cut_off_interface=defaults.flag(entry["traction_cut_off_interface"], False),
        service_brake_feedback=entry["service_brake_feedback"].flag(False),
        special_brake_independent_of_adhesion=adhesion.flag(
            entry["special_brake_independent_of_adhesion"], False
        ),
        rotating_mass_pct=optional(entry["rotating_mass_pct"], 0, 100),
        brake_position=position,
        max_speed_kmh=optional(entry["max_speed_kmh"], 1, MAX_SPEED_KMH),
        brake_percentage=percentage,
        **gamma_models(entry),
        **times,
    )


def gamma_models(entry: Entry) -> dict[str, Any]:
    return {key: steps(entry[key], *span) for key, span in GAMMA_MODELS.items() if entry[key].given}


def with_guidance(
    train: Train, entry: Entry, national: NationalValues, defaults: Defaults
) -> Train:
    normal = entry["a_normal_service"]
    if not normal.given:
        if national.Q_NVGUIPERM:
            raise normal.error("is missing; the guidance curve of Q_NVGUIPERM needs it")
        return train
    if isinstance(normal.value, dict):
        normal.mapping("models", "A_SB01", "A_SB12")
        model = normal_service_model(
            [steps(each, *_DECELERATION) for each in normal["models"].items(least=3, most=3)],
            normal["A_SB01"].number(0, MAX_DECELERATION),
            normal["A_SB12"].number(0, MAX_DECELERATION),
            brakes_of(train, national).service,
        )
    else:
        model = steps(normal, *_DECELERATION)
    said = defaults if national.Q_NVGUIPERM else Defaults()
    kn_plus, kn_minus = (said.steps(entry[key], 0, 10, 0) for key in ("kn_plus", "kn_minus"))
    return replace(train, a_normal_service=model, kn_plus=kn_plus, kn_minus=kn_minus)


def read_national(
    entry: Entry, train: Train | None, defaults: Defaults, *, slippery: bool
) -> NationalValues:
    """Absent values are those of A.3.2. Only the ones that act on this train are recorded."""
    entry.mapping(*NATIONAL_KEYS)
    usual = DEFAULT_NATIONAL_VALUES
    is_gamma = not train or train.brake_percentage is None
    for_gamma, for_lambda = (defaults, Defaults()) if is_gamma else (Defaults(), defaults)
    for_feedback = defaults if train and train.service_brake_feedback else Defaults()
    flags = {key: defaults.flag(entry[key], getattr(usual, key)) for key in _FLAGS}
    kv = _kv(entry["kv_int"], train, for_lambda)
    return NationalValues(
        **flags,
        Q_NVSBFBPERM=for_feedback.flag(entry["Q_NVSBFBPERM"], usual.Q_NVSBFBPERM),
        M_NVAVADH=for_gamma.number(entry["M_NVAVADH"], 0, 1, usual.M_NVAVADH),
        A_NVMAXREDADH=_caps(entry["A_NVMAXREDADH"], defaults if slippery else Defaults()),
        kv_int_freight=kv.a,
        kv_int_passenger=kv,
        kr_int=for_lambda.steps(entry["kr_int"], *_FACTOR, usual.kr_int[0][1], end=MAX_LENGTH_M),
        kt_int=for_lambda.number(entry["kt_int"], 0, _FACTOR[1], usual.kt_int),
    )


def _kv(entry: Entry, train: Train | None, defaults: Defaults) -> PassengerKv:
    if not isinstance(entry.value, dict):
        usual = DEFAULT_NATIONAL_VALUES.kv_int_freight[0][1]
        one: Steps = defaults.steps(entry, *_FACTOR, usual)
        return PassengerKv(one, one)
    entry.mapping(*PassengerKv._fields)
    if train and train.brake_percentage and train.brake_position in ("freight_p", "freight_g"):
        raise entry.error("sets a and b are for passenger trains; give the steps for freight")
    low = entry["A_NVP12"].number(0, MAX_DECELERATION)
    high = entry["A_NVP23"].number(low, MAX_DECELERATION)
    return PassengerKv(steps(entry["a"], *_FACTOR), steps(entry["b"], *_FACTOR), low, high)


def _caps(entry: Entry, defaults: Defaults) -> tuple[float | None, ...]:
    usual = tuple(DEFAULT_NATIONAL_VALUES.A_NVMAXREDADH)
    if defaults.absent(entry, str(list(usual))):
        return usual
    return tuple(
        None if each.value in _NO_CAP_CODES else optional(each, 0, MAX_DECELERATION)
        for each in entry.items(least=3, most=3)
    )
