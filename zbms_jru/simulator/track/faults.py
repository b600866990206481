"""Linking faults as changes to the track. What is logged follows from what the train meets."""

from zbms_jru.editions import Edition
from zbms_jru.simulator.scenario_model import Fault, Group, Line
from zbms_jru.simulator.track.passages import Reading, patched

KINDS = (
    "missing",
    "early",
    "late",
    "wrong_direction",
    "incomplete",
    "inconsistent",
    "double_repositioning",
    "unknown",  # a linking error for which the log shows no reason
)
_NEED_TWO_BALISES = ("wrong_direction", "incomplete", "double_repositioning")


def refusal(kind: str, group: Group, edition: Edition, line: Line) -> str | None:
    """Why this fault cannot be planted here."""
    if kind in _NEED_TWO_BALISES and len(group.balises) < 2:
        return "it needs a group of at least two balises"
    if kind == "double_repositioning" and (line.from_site or not group.linked):
        return "it needs a linked group whose telegrams the simulator writes"
    if kind == "double_repositioning" and edition.name < "3":
        return f"edition {edition.name} cannot record it (it has no M_ERROR 8); 3.1.0 and later can"
    return None


def changed(readings: list[Reading], fault: Fault, beyond_window_m: float) -> list[Reading]:
    """The balises of a group, in order of N_PIG, as the fault leaves them."""
    if fault.name == "missing" or not readings:
        return []
    if fault.name in ("early", "late"):
        shift = (fault.by_m or beyond_window_m) * (1 if fault.name == "late" else -1)
        return [(place + shift, bits) for place, bits in readings]
    if fault.name == "wrong_direction":
        return [(2 * readings[0][0] - place, bits) for place, bits in readings]
    if fault.name == "incomplete":
        return readings[:-1]
    if fault.name == "inconsistent":
        first = 1 if len(readings) > 1 else 254  # 254 agrees with nothing (SUBSET-026 3.16.2.4.7)
        return [
            (place, patched(bits, "M_MCOUNT", first + n_pig))
            for n_pig, (place, bits) in enumerate(readings)
        ]
    return readings
