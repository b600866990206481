"""A curves file for ZBMS: a brake model and measured stops."""

from typing import NamedTuple

from zbms_codec.files.entries import Entry
from zbms_codec.railway.curves import case_values as values
from zbms_codec.railway.curves.case_values import MAX_TIME_S, Defaults
from zbms_codec.railway.curves.zbms_stop import Stop, ZbmsModel

ZBMS_KEYS = ("rules", "train", "track", "acceleration", "measured")
_TIMES = ("t_traction_cut_off_s", "t_reaction_s", "t_propagation_s")
_MAX_STOPS = 200


class ZbmsCase(NamedTuple):
    model: ZbmsModel
    stops: tuple[Stop, ...]


def read_zbms_case(root: Entry, defaults: Defaults) -> ZbmsCase:
    train = root["train"].mapping("length_m", "deceleration", *_TIMES)
    gradients = values.gradients(root["track"].mapping("gradients")["gradients"], defaults)
    model = ZbmsModel(
        deceleration=train["deceleration"].number(0.001, values.MAX_DECELERATION),
        t_traction_cut_off_s=train["t_traction_cut_off_s"].number(0, MAX_TIME_S),
        t_rolling_s=train["t_reaction_s"].number(0, MAX_TIME_S)
        + defaults.number(train["t_propagation_s"], 0, MAX_TIME_S, 0),
        acceleration=values.acceleration(root["acceleration"], defaults),
        length_m=train["length_m"].number(0, values.MAX_LENGTH_M),
        gradients=gradients,
    )
    stops = []
    for item in root["measured"].items(most=_MAX_STOPS):
        item.mapping("speed_kmh", "start_m", "distance_m")
        stops.append(
            Stop(
                item["speed_kmh"].number(0, values.MAX_SPEED_KMH),
                values.place(item["start_m"]) if gradients or item["start_m"].given else 0.0,
                item["distance_m"].number(0, values.MAX_PLACE_M),
            )
        )
    return ZbmsCase(model, tuple(stops))
