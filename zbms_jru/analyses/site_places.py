"""The step `_site_places`: line kilometres and signals from a site list, for each LRBG of the log.

`Site.locate` is too slow to ask for every record. Beyond a group, the kilometre and the distance to
the nearest signal are linear in sections, so it is asked only until their ends are found.
"""

from collections.abc import Callable, Iterator, Mapping
from functools import cache
from typing import TYPE_CHECKING, Any, NamedTuple

from zbms_jru.analyses.settings import Settings, select_rows
from zbms_jru.analyses.terms import thresholds

if TYPE_CHECKING:
    import pyarrow as pa
    from duckdb import DuckDBPyConnection

    from zbms_codec.railway import Site

_COLUMNS = (
    "stretch BIGINT, bg INTEGER, from_seq BIGINT, to_seq BIGINT, facing INTEGER, from_m DOUBLE, "
    "to_m DOUBLE, kilometre_m DOUBLE, counting INTEGER, kilometre_side TEXT, line TEXT, "
    "track TEXT, signal TEXT, signal_m DOUBLE"
)
_STEP_M = 1  # the end of a section is found to this
_ROUNDED_M = 500  # the distance to cover is rounded up to this, so that passages share their work


class _Section(NamedTuple):
    """The amounts are those at the group, had the section reached back to it."""

    kilometre_m: float
    counting: int
    kilometre_side: str
    line: str | None
    track: str | None
    signal: str | None
    signal_m: float | None


def site_places(connection: "DuckDBPyConnection", settings: Settings) -> Mapping[str, "pa.Table"]:
    """One row for each time that a group is the LRBG, and each section that the train is in."""
    rows = list(_rows(connection, settings.site)) if settings.site else []
    return {"_site_places": connection.sql(select_rows(_COLUMNS, rows)).to_arrow_table()}


def _rows(connection: "DuckDBPyConnection", site: "Site") -> Iterator[dict[str, Any]]:
    @cache
    def sections(
        bg: int, facing: int, towards: int | None, low_m: int, high_m: int
    ) -> list[tuple[float, _Section]]:
        def at(ahead_m: float) -> _Section | None:
            return _section(site, bg, facing, towards, ahead_m)

        first, last = at(low_m), at(high_m)
        return [(low_m, first), *_changes(at, low_m, first, high_m, last)] if first and last else []

    periods = connection.sql("FROM _lrbg_periods")
    for values in periods.fetchall():
        period = dict(zip(periods.columns, values, strict=True))
        facing = period["orientation"]
        facing = _facing_by_neighbours(site, period) if facing is None else facing
        if facing is None or period["least_m"] is None:
            continue
        low_m = int(min(period["least_m"], 0) // _ROUNDED_M * _ROUNDED_M)
        high_m = int(period["most_m"] // _ROUNDED_M + 1) * _ROUNDED_M
        found = sections(period["bg"], facing, period["next_bg"], low_m, high_m)
        ends = [*(start_m for start_m, _ in found[1:]), high_m]
        for (from_m, section), to_m in zip(found, ends, strict=False):
            yield period | section._asdict() | {"facing": facing, "from_m": from_m, "to_m": to_m}


def _key(bg: int) -> tuple[int, int]:
    return divmod(bg, 1 << 14)


def _facing_by_neighbours(site: "Site", period: Mapping[str, Any]) -> int | None:
    """Where the log gives no orientation: 1 if the train came from the group's reverse side."""
    group = site.groups.get(_key(period["bg"]))
    for name, sign in (("next_bg", 1), ("previous_bg", -1)):
        if group and group.nominal and period[name] is not None:
            route = site.network.route(group, _key(period[name]))
            if route:
                return int(route.direction * sign == group.nominal)
    return None


def _section(
    site: "Site", bg: int, facing: int, towards: int | None, ahead_m: float
) -> _Section | None:
    next_group = None if towards is None else _key(towards)
    # The front end passes the next group, by the antenna's offset, before that becomes the LRBG.
    antenna_m = max(ahead_m - thresholds()["group_break_m"], min(ahead_m, 0))
    here, near, antenna = (
        site.locate(_key(bg), distance_m, nominal=bool(facing), towards=next_group)
        for distance_m in (ahead_m, ahead_m + _STEP_M / 100, antenna_m)
    )
    if here is None or near is None or antenna is None:
        return None
    counting = 1 if near.kilometre.metres > here.kilometre.metres else -1
    name = here.signal.name if here.signal else None
    return _Section(
        round(here.kilometre.metres - counting * ahead_m, 1),
        counting,
        here.kilometre.side,
        here.line or None,
        None if here.certain or (antenna.certain and next_group) else here.track,
        name,
        round((here.signal_m or 0) + ahead_m, 1) if name else None,
    )


def _changes(
    at: Callable[[float], _Section | None],
    low_m: int,
    low: _Section | None,
    high_m: int,
    high: _Section | None,
) -> Iterator[tuple[float, _Section]]:
    """Where each further section begins, by halving."""
    if low == high or high is None:
        return
    if high_m - low_m <= _STEP_M:
        yield high_m, high
        return
    middle_m = (low_m + high_m) // 2
    middle = at(middle_m)
    yield from _changes(at, low_m, low, middle_m, middle)
    yield from _changes(at, middle_m, middle, high_m, high)
