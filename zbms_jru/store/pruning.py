"""Which dumps a question about one vehicle or one period needs."""

from collections.abc import Sequence
from datetime import UTC, datetime, timedelta
from itertools import groupby

from zbms_jru.store.manifest import Coverage

# A mission, a brake command or linking that began before the period, or ends after it.
CONTEXT = timedelta(hours=24)


def prune(
    catalogue: Sequence[Coverage], engine: int | None, start: datetime | None, end: datetime | None
) -> list[Coverage]:
    """Per vehicle: the dumps near the period, the next one on either side, and undated ones."""
    if engine is not None:
        catalogue = [each for each in catalogue if each.nid_engine == engine]
    start, end = _utc(start) or datetime.min, _utc(end) or datetime.max
    chosen = []
    for _, group in groupby(catalogue, lambda each: each.nid_engine):
        dumps = list(group)
        before = [
            (each.usual_to, each) for each in dumps if each.usual_to and each.usual_to < start
        ]
        after = [each for each in dumps if each.usual_from and each.usual_from > end]
        nearest = [max(before, key=lambda pair: pair[0])[1]] if before else []
        nearest += after[:1]
        chosen += [each for each in dumps if _is_near(each, start, end) or each in nearest]
    return chosen


def _is_near(dump: Coverage, start: datetime, end: datetime) -> bool:
    if dump.earliest is None or dump.latest is None:
        return True
    return dump.earliest - CONTEXT <= end and dump.latest + CONTEXT >= start


def _utc(time: datetime | None) -> datetime | None:
    return time.astimezone(UTC).replace(tzinfo=None) if time and time.tzinfo else time
