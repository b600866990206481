"""National values: read from packets 3 and 203, applied and kept as 3.18.2 says."""

import json
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import lru_cache
from math import inf
from typing import Literal

from zbms_codec.language import language
from zbms_codec.railway.curves import DEFAULT_NATIONAL_VALUES, NationalValues, PassengerKv
from zbms_codec.railway.curves.steps import Steps
from zbms_jru.replay.packets import UNLIMITED_DISTANCE, Packet

# A.3.2, in km/h, m and s.
DEFAULTS: Mapping[str, float] = {
    "V_NVSHUNT": 30,
    "V_NVSTFF": 40,
    "V_NVONSIGHT": 30,
    "V_NVLIMSUPERV": 100,
    "V_NVUNFIT": 100,
    "V_NVREL": 40,
    "V_NVALLOWOVTRP": 0,
    "V_NVSUPOVTRP": 30,
    "D_NVOVTRP": 200,
    "T_NVOVTRP": 60,
    "D_NVSTFF": inf,
    "T_NVCONTACT": inf,
    "M_NVCONTACT": 2,
    "Q_NVLOCACC": 12,
    "M_NVEBCL": 9,
}
_UNLIMITED = {"D_NVSTFF": UNLIMITED_DISTANCE, "T_NVCONTACT": 255}
_NO_CAP_FROM = 61  # A_NVMAXREDADH
_FACTOR_STEP, _KV_STEP = 0.05, 0.02

Origin = Literal["log", "earlier", "supplied", "default"]


@dataclass(frozen=True, eq=False)
class National:
    """A set of national values.

    Attributes:
        values: By the names of `DEFAULTS`. A packet of version 1 leaves some unknown.
        curves: The values for the braking curves; None if they are unknown.
        origin: `earlier` is an earlier stretch of the log. `default` is what the on-board falls
            back on in a country for which it has no values.
        source: The record that holds packet 3, if that is in this stretch.
    """

    values: Mapping[str, float]
    curves: NationalValues | None
    origin: Origin
    source: int | None = None


def value_of(national: National | None, name: str) -> tuple[float, bool]:
    """The value and True; or, if it is unknown, its default and False."""
    if national and name in national.values:
        return national.values[name], True
    return DEFAULTS[name], False


class NationalStore:
    """The set in use, and the one that waits for its place.

    Args:
        carried: The `state` after the vehicle's stretch before, if any.
        supplied: Stands in while the log does not show the values.
    """

    def __init__(self, carried: str | None, supplied: National | None) -> None:
        self._supplied = self.current = supplied
        self.state = carried
        self.waits_until_m = inf
        self._waiting: tuple[list[Packet], frozenset[int]] | None = None
        self._countries: frozenset[int] = frozenset()
        self._applied: list[Packet] = []  # in this stretch, since the last complete set
        # Whether the log shows, without a gap, that the set in use was right for the last group.
        self._confirmed = False
        if carried:
            self._restore(carried)

    def receive(self, packets: list[Packet], origin_m: float, nid_c: int) -> None:
        """Packet 3, with packet 203 if that came along. It replaces a waiting set (3.18.2.9)."""
        packet = packets[0]
        _read(packets, self.current)  # a packet that lacks a variable is refused now
        self._waiting = packets, frozenset(packet.every("NID_C") or (nid_c,))
        distance = packet["D_VALIDNV"]
        if distance in (0, UNLIMITED_DISTANCE):
            self.apply_waiting()
        else:
            self.waits_until_m = origin_m + distance * packet.scale_m

    def apply_waiting(self) -> None:
        """The estimated front end has reached the place of D_VALIDNV (3.18.2.3)."""
        if self._waiting:
            packets, self._countries = self._waiting
            self.current = replace(_read(packets, self.current), source=packets[0].record)
            self._confirmed = True
            kept = [] if "Q_NVLOCACC" in packets[0] else self._applied
            numbers = {packet.number for packet in packets}
            older = [p for p in kept if "Q_NVLOCACC" in p or p.number not in numbers]
            self._applied = [*older, *packets]
            self._keep([[p.number, p.names, p.codes] for p in self._applied])
        self._waiting, self.waits_until_m = None, inf

    def pass_group(self, nid_c: int) -> None:
        """A group of another country brings back the defaults (3.18.2.5)."""
        if nid_c in self._countries:
            self._confirmed = True
        elif self._countries and not (self._waiting and nid_c in self._waiting[1]):
            self._applied = []
            if self._confirmed:
                self.current, self._countries = fallen_back(), frozenset({nid_c})
            else:  # the values of this country may have come while nothing was recorded
                self.current, self._countries = self._supplied, frozenset()
            self._keep([])

    def miss_records(self) -> None:
        self._confirmed = False

    def _keep(self, packets: list[list[object]]) -> None:
        state = {"countries": sorted(self._countries), "packets": packets}
        self.state = json.dumps(state, separators=(",", ":"))

    def _restore(self, carried: str) -> None:
        state = json.loads(carried)
        self._countries = frozenset(state["countries"])
        if state["packets"]:
            packets = [Packet(number, -1, *rest) for number, *rest in state["packets"]]
            self.current = replace(_read(packets, self._supplied), origin="earlier")
        elif self._countries:
            self.current = fallen_back()


def fallen_back() -> National:
    """The default values, as an on-board holds them."""
    return National(DEFAULTS, DEFAULT_NATIONAL_VALUES, "default")


def _read(packets: list[Packet], stored: National | None) -> National:
    """What a packet of version 1 does not hold stays as it is stored (6.6.3.2.3)."""
    values = dict(stored.values if stored else {})
    curves = stored.curves if stored else None
    service_brake = curves.Q_NVSBTSMPERM if curves else True
    for packet in packets:
        own_values, own_curves = _decoded(tuple(packet.names), tuple(packet.codes))
        values |= own_values
        curves = own_curves or curves
        if packet.number == 3:
            service_brake = bool(packet["Q_NVSBTSMPERM"])
    if curves and service_brake != curves.Q_NVSBTSMPERM:
        curves = replace(curves, Q_NVSBTSMPERM=service_brake)
    return National(values, curves, "log")


@lru_cache(maxsize=256)  # a line sends the same values again and again
def _decoded(
    names: tuple[str, ...], codes: tuple[int, ...]
) -> tuple[dict[str, float], NationalValues | None]:
    packet = Packet(3, -1, list(names), list(codes))
    values = {name: _amount(packet, name) for name in DEFAULTS if name in packet}
    if "Q_NVKINT" not in packet:
        return values, None
    caps = (packet[f"A_NVMAXREDADH{number}"] for number in (1, 2, 3))
    curves = replace(
        DEFAULT_NATIONAL_VALUES,
        Q_NVINHSMICPERM=bool(packet["Q_NVINHSMICPERM"]),
        Q_NVGUIPERM=bool(packet["Q_NVGUIPERM"]),
        Q_NVSBFBPERM=bool(packet["Q_NVSBFBPERM"]),
        M_NVAVADH=packet["M_NVAVADH"] * _FACTOR_STEP,
        A_NVMAXREDADH=tuple(None if cap >= _NO_CAP_FROM else cap * _FACTOR_STEP for cap in caps),
    )
    return values, _with_correction_factors(curves, packet) if packet["Q_NVKINT"] else curves


def _amount(packet: Packet, name: str) -> float:
    if packet[name] == _UNLIMITED.get(name):
        return inf
    if name.startswith("V_"):
        return packet.speed_kmh(name)
    return packet[name] * (packet.scale_m if name.startswith("D_") else 1)


def _with_correction_factors(curves: NationalValues, packet: Packet) -> NationalValues:
    def kv(part: Packet, which: int) -> Steps:
        return tuple(
            (step.speed_kmh("V_NVKVINT") if at else 0, step.every("M_NVKVINT")[which] * _KV_STEP)
            for at, step in enumerate(part.rounds("V_NVKVINT"))
        )

    for part in packet.rounds("Q_NVKVINTSET"):
        if part["Q_NVKVINTSET"]:
            limits = part["A_NVP12"] * _FACTOR_STEP, part["A_NVP23"] * _FACTOR_STEP
            passenger = PassengerKv(kv(part, 0), kv(part, -1), *limits)
            curves = replace(curves, kv_int_passenger=passenger)
        else:
            curves = replace(curves, kv_int_freight=kv(part, 0))
    lengths = language("2.0").variables["L_NVKRINT"].table
    kr = tuple(
        (lengths[step["L_NVKRINT"]] if at else 0, step["M_NVKRINT"] * _FACTOR_STEP)
        for at, step in enumerate(packet.rounds("L_NVKRINT"))
    )
    return replace(curves, kr_int=kr, kt_int=packet["M_NVKTINT"] * _FACTOR_STEP)
