"""One vehicle's records in one dump: their period, their order, and which of them overlap."""

from collections.abc import Iterable, Sequence
from datetime import UTC, datetime, timedelta
from functools import reduce
from typing import NamedTuple

from zbms_jru.editions.model import UNKNOWN_IDENTITY

UNKNOWN = -1  # a vehicle or a time, in arrays of whole numbers
TIMES = ("earliest", "latest", "usual_from", "usual_to", "first", "last")
_EPOCH = datetime(1970, 1, 1)
_MILLISECOND = timedelta(milliseconds=1)
# A record without a vehicle that is dated further from the others has a clock that was reset.
USUAL_MARGIN = timedelta(days=1)
# Even the shortest start-up writes more than three records. So a vehicle with no more, beside one
# with ten times as many, is likelier a changed bit in NID_ENGINE.
_FEW, _MANY = 3, 30


class Coverage(NamedTuple):
    """One vehicle's records in one dump. Times are UTC, and None if no record has one.

    `earliest` and `latest` bound all times. The other four leave out dates more than a year from
    the dump's median, as a clock that was reset gives them: `usual_from` and `usual_to` bound the
    rest, and `first` and `last` are its ends in record order.

    `name` is that of the source file. `revision` changes whenever the dump is stored again.
    """

    sha256: str
    nid_engine: int | None
    records: int
    earliest: datetime | None
    latest: datetime | None
    usual_from: datetime | None
    usual_to: datetime | None
    first: datetime | None
    last: datetime | None
    undated_start: bool
    undated_end: bool
    name: str = ""
    revision: str = ""


def to_milliseconds(time: datetime | None) -> int:
    """Since 1970, or UNKNOWN. A time without a zone is UTC."""
    if time is None:
        return UNKNOWN
    return (time - (_EPOCH.replace(tzinfo=UTC) if time.tzinfo else _EPOCH)) // _MILLISECOND


def from_milliseconds(milliseconds: int) -> datetime | None:
    """The reverse of `to_milliseconds`."""
    return None if milliseconds == UNKNOWN else _EPOCH + milliseconds * _MILLISECOND


def logs_of(vehicles: Sequence[Coverage]) -> tuple[Coverage, ...]:
    """One dump's vehicles, without those that are none. Their records go to the one with most.

    Older stores list an unknown vehicle under the NID_ENGINE of all ones.
    """
    named = [each for each in vehicles if each.nid_engine not in (None, UNKNOWN_IDENTITY)]
    if not named:
        return tuple(each._replace(nid_engine=None) for each in vehicles)
    main = max(named, key=lambda each: each.records)
    others = [each for each in vehicles if each not in named or is_changed_bit(each, main)]
    kept = [each for each in named if each not in others]
    return tuple(reduce(_widened, others, each) if each is main else each for each in kept)


def is_stray(vehicle: Coverage, main: Coverage) -> bool:
    """Whether a vehicle has so few records in a dump that its NID_ENGINE may be damaged."""
    return vehicle.records <= _FEW and main.records >= _MANY


def is_changed_bit(vehicle: Coverage, main: Coverage) -> bool:
    """Whether a stray vehicle has one record, and differs from the main one in a single bit."""
    if vehicle.nid_engine is None or main.nid_engine is None or not is_stray(vehicle, main):
        return False
    return vehicle.records == 1 and (vehicle.nid_engine ^ main.nid_engine).bit_count() == 1


def _widened(own: Coverage, other: Coverage) -> Coverage:
    both = own._replace(
        records=own.records + other.records,
        earliest=min(filter(None, (own.earliest, other.earliest)), default=None),
        latest=max(filter(None, (own.latest, other.latest)), default=None),
    )
    if not (own.usual_from and own.usual_to):
        return both
    low, high = own.usual_from - USUAL_MARGIN, own.usual_to + USUAL_MARGIN
    near = [time for time in (other.usual_from, other.usual_to) if time and low <= time <= high]
    return both._replace(
        usual_from=min([own.usual_from, *near]), usual_to=max([own.usual_to, *near])
    )


def in_order(coverages: Iterable[Coverage]) -> list[Coverage]:
    """By vehicle, then by time. Of overlapping dumps, the earlier one supplies a shared record."""
    return sorted(
        coverages,
        key=lambda each: (
            UNKNOWN if each.nid_engine is None else each.nid_engine,
            (each.usual_from, -each.records) if each.usual_from else (datetime.max, 0),
            each.name,
            each.sha256,
        ),
    )


def overlap_groups(coverages: Iterable[Coverage]) -> list[list[Coverage]]:
    """Dumps of one vehicle that may share records, or whose records may interleave.

    The dumps of a group must be opened together for each record to count once. `coverages` are in
    the order of the catalogue.
    """
    groups: list[list[Coverage]] = []
    reach, open_end = datetime.min, False
    for each in coverages:
        same_vehicle = bool(groups) and groups[-1][0].nid_engine == each.nid_engine
        # To the second, since an export may state no more.
        meets = each.usual_from is not None and each.usual_from.replace(microsecond=0) <= reach
        if not (same_vehicle and (meets or (open_end and each.undated_start))):
            groups.append([])
            reach = datetime.min
        groups[-1].append(each)
        if each.usual_to is None or each.usual_to >= reach:
            reach, open_end = each.usual_to or reach, each.undated_end
    return groups
