"""Small scenarios, and the records of a dump as the single-record parser reads them."""

from pathlib import Path

from zbms_codec.errors import InputError
from zbms_jru.editions import edition
from zbms_jru.record import parse_record
from zbms_jru.simulator.run.causes import CAUSES
from zbms_jru.simulator.scenario.reader import read_scenario
from zbms_jru.simulator.track.faults import KINDS

SCENARIOS = Path(__file__).parents[3] / "fixtures" / "scenarios"
# Groups 1 to 6 at 100, 700, ... 3100 m. Group 4 trips a train, and 5 has no reaction.
GROUPS = [
    {"nid_bg": 1, "position_m": 100, "count": 3, "spacing_m": 600},
    {"nid_bg": 4, "position_m": 1900, "reaction": "trip"},
    {"nid_bg": 5, "position_m": 2500, "reaction": "none"},
    {"nid_bg": 6, "position_m": 3100},
]


def scenario(*faults, level=1, run=None, line=None, train=None, **top):
    """One run with these faults, up the line at 80 km/h."""
    return {
        "line": {"level": level, "groups": GROUPS, **(line or {})},
        "trains": {"nid_engine": 7, **(train or {})},
        "runs": [{"faults": list(faults), **(run or {})}],
        **top,
    }


def every_fault():
    for cause, script in CAUSES.items():
        yield {"brake": cause, "at_m": 900}
        for reaction in script.reactions[1:]:
            yield {"brake": cause, "at_m": 900, "reaction": reaction}
    for kind in KINDS:
        yield from ({"linking": kind, "group": group} for group in (3, 4, 5))
    yield {"linking": "unreadable", "at_m": 900}


def recordable(fault, name, level):
    try:
        read_scenario(scenario(fault, level=level), edition=name)
    except InputError:
        return False
    return True


def code(record, name):
    """The raw value of the first field of that name in the header or the body."""
    return next(each.raw for each in (*record.header, *record.body) if name in each.variable.names)


def split(data, name):
    """The records of an undamaged dump, by their L_MESSAGE."""
    shift, offset = 16 - edition(name).length_bits, 0
    while offset < len(data):
        length = int.from_bytes(data[offset + 1 : offset + 3]) >> shift
        yield data[offset : offset + length]
        offset += length


def records(dump):
    name = dump.truth["edition"]
    return [parse_record(raw, name) for raw in split(dump.path.read_bytes(), name)]
