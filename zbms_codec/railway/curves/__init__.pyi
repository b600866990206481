from .data import (
    DEFAULT_NATIONAL_VALUES as DEFAULT_NATIONAL_VALUES,
    NationalValues as NationalValues,
    PassengerKv as PassengerKv,
    Target as Target,
    Track as Track,
    Train as Train,
)
from .editions import RULES as RULES, Rules as Rules
from .limits import (
    Limits as Limits,
    TargetLimits as TargetLimits,
    ceiling_limits_kmh as ceiling_limits_kmh,
)
from .margins import (
    ceiling_margin_kmh as ceiling_margin_kmh,
    speed_inaccuracy_kmh as speed_inaccuracy_kmh,
)
from .supervision import Supervision as Supervision, trip_location_m as trip_location_m
from .table import CurveTable as CurveTable, LimitRow as LimitRow, braking_curves as braking_curves
from .zbms_stop import Stop as Stop, StopComparison as StopComparison, ZbmsModel as ZbmsModel
