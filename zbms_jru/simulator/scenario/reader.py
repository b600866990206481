"""From a file or a mapping to a `Scenario`, within stated limits."""

from collections.abc import Mapping
from dataclasses import replace
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

from zbms_codec.files.entries import Entry
from zbms_codec.files.text import place_of, read_text
from zbms_codec.files.yaml_files import load_yaml
from zbms_jru import editions
from zbms_jru.simulator.damage import ONCE, SIZES
from zbms_jru.simulator.log.recorder import GENERAL_S
from zbms_jru.simulator.scenario.lines import read_line
from zbms_jru.simulator.scenario.runs import Setting, read_run
from zbms_jru.simulator.scenario_model import Damage, Line, Run, Scenario, Train

MAX_FILE_BYTES = 1 << 20
MAX_RUNS = 500
MAX_DUMPS = 200_000
MAX_DUMP_RECORDS = 20_000_000
MAX_RECORDS = 2_000_000_000
MAX_ERROR_PCT = 20

_KEYS = ("edition", "seed", "start", "days", "pause_s", "line", "trains", "runs", "damage")
# The lowest value, the highest and the default.
_TRAIN_FIGURES = {
    "antenna_m": (2, 12, 4),  # SUBSET-040 4.1.2.2
    "acceleration_ms2": (0.1, 3, 0.6),
    "service_ms2": (0.3, 3, 0.8),
    "emergency_ms2": (0.3, 3, 1.1),
    "doubt_pct": (0, 5, 2),  # SUBSET-041 5.3.1.1
    "odometry_error_pct": (-MAX_ERROR_PCT, MAX_ERROR_PCT, 0),
    "odometry_drift_pct": (-MAX_ERROR_PCT, MAX_ERROR_PCT, 0),
}


def read_scenario(
    source: str | Path | Mapping[str, Any], *, edition: str | None = None, seed: int | None = None
) -> Scenario:
    """`edition` and `seed` stand in for the scenario's own."""
    if isinstance(source, Mapping):
        top, folder = Entry(source, "scenario"), Path()
    else:
        text, place = read_text(source, limit=MAX_FILE_BYTES), place_of(source)
        top, folder = Entry(load_yaml(text, place), place), Path(source).parent
    top.mapping(*_KEYS)
    given = {key: v for key, v in (("edition", edition), ("seed", seed)) if v is not None}
    top = replace(top, value={**top.value, **given})
    chosen = editions.edition(top["edition"].choice(editions.EDITIONS, "3.3.0"))
    days = top["days"].whole(1, 3660, 1)
    line, trains = read_line(top["line"], chosen, folder), _trains(top["trains"], days)
    setting = Setting(chosen, line, {train.nid_engine for train in trains}, days)
    runs = enumerate(top["runs"].items(least=1, most=MAX_RUNS), 1)
    scenario = Scenario(
        edition=chosen,
        seed=top["seed"].whole(0, 2**63 - 1, 0),
        start=_start(top["start"]),
        days=days,
        pause_s=top["pause_s"].number(20, 86_400, 300),
        line=line,
        trains=trains,
        runs=tuple(read_run(entry, setting, number) for number, entry in runs),
        damage=_damage(top["damage"]),
        place=top.place,
    )
    each = sum(run.repeat * _estimated_records(run, line) for run in scenario.runs)
    for what, count, most in (
        ("a dump", each, MAX_DUMP_RECORDS),
        ("the scenario", each * days * len(trains), MAX_RECORDS),
    ):
        if count > most:
            raise top["runs"].error(f"{what} would hold about {count:,} records; allowed: {most:,}")
    return scenario


def _estimated_records(run: Run, line: Line) -> int:
    low, high = sorted((run.from_m, run.to_m))
    seconds = (high - low) / (run.speed_kmh / 3.6) + 100 * (len(run.stops_m) + 1)
    balises = sum(len(each.balises) + 2 for each in run.groups if low <= each.position_m <= high)
    return round(seconds / GENERAL_S * line.level) + balises


def _start(entry: Entry) -> datetime:
    form = "a time from 2000 to 2099, such as 2026-03-12T06:00:00Z"
    if not entry.given:
        return datetime(2026, 3, 12, 6, tzinfo=UTC)
    try:
        text = str(entry.value) if isinstance(entry.value, datetime) else entry.text(form)
        start = datetime.fromisoformat(text)
        start = start.astimezone(UTC) if start.tzinfo else start.replace(tzinfo=UTC)
        if 0 <= start.year - editions.CENTURY < 100 and not start.microsecond:
            return start
    except (ValueError, OverflowError):
        pass
    raise entry.error(f"allowed: {form}")


def _trains(trains: Entry, days: int) -> tuple[Train, ...]:
    found: dict[int, Train] = {}
    for entry in trains.items(least=1, most=MAX_DUMPS):
        entry.mapping("nid_engine", "count", "length_m", *_TRAIN_FIGURES)
        count = entry["count"].whole(1, MAX_DUMPS, 1)
        if (len(found) + count) * days > MAX_DUMPS:
            raise entry.error(f"vehicles times days make more than {MAX_DUMPS:,} dumps")
        first = entry["nid_engine"].whole(0, (1 << 24) - count)
        figures = {key: entry[key].number(*limits) for key, limits in _TRAIN_FIGURES.items()}
        train = Train(first, entry["length_m"].whole(5, 4095, 75), **figures)
        if abs(train.error_pct(days)) > MAX_ERROR_PCT:
            raise entry["odometry_drift_pct"].error(f"the error would pass {MAX_ERROR_PCT} %")
        for engine in range(first, first + count):
            if engine in found:
                raise entry["nid_engine"].error(f"vehicle {engine} is given twice")
            found[engine] = replace(train, nid_engine=engine)
    return tuple(found.values())


def _damage(damage: Entry) -> tuple[Damage, ...]:
    found: list[Damage] = []
    for item in damage.items(most=100):
        long = isinstance(item.value, Mapping)
        entry = item.mapping("kind", "count", "bytes") if long else replace(item, value=None)
        kind = (entry["kind"] if long else item).choice((*SIZES, *ONCE))
        if entry["bytes"].given and not SIZES.get(kind):
            raise entry["bytes"].error(f"leave it out: it does not apply to {kind}")
        if kind in ONCE and any(each.kind == kind for each in found):
            raise item.error(f"a dump can have {kind} only once")
        count = entry["count"].whole(1, 1 if kind in ONCE else 100, 1)
        size = entry["bytes"].whole(1, 1 << 16, SIZES.get(kind) or 1)
        found.append(Damage(kind, count, size, item.place))
    return tuple(found)
