"""The front door: a scenario to dumps and their truth."""

import json
from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import timedelta
from pathlib import Path
from random import Random
from typing import Any

from zbms_codec.files.output import write_file
from zbms_jru.simulator.damage import damaged
from zbms_jru.simulator.run.shift import record_shift
from zbms_jru.simulator.scenario.reader import read_scenario
from zbms_jru.simulator.scenario_model import Scenario, Train
from zbms_jru.simulator.track.routes import Routes


@dataclass(frozen=True)
class SimulatedDump:
    """One vehicle's day. `truth` is the content of the file at `truth_path`."""

    path: Path
    truth_path: Path
    truth: Mapping[str, Any] = field(repr=False)

    def __str__(self) -> str:
        counts = ", ".join(f"{k} {len(v):,}" for k, v in self.truth.items() if isinstance(v, list))
        edition, records = self.truth["edition"], self.truth["records"]
        return f"{self.path.as_posix()}: edition {edition}, records {records:,}, {counts}"


def simulate(
    scenario: str | Path | Mapping[str, Any],
    out: str | Path,
    *,
    edition: str | None = None,
    seed: int | None = None,
) -> list[SimulatedDump]:
    """Write a synthetic dump for each vehicle and day to `out/dumps`, and its truth to `out/truth`.

    `scenario` is a YAML file, or the same as a mapping. `edition` and `seed` stand in for its own.
    The same scenario and seed give the same bytes.

    Raises `InputError`, naming file and path, for a scenario that is wrong, is past a limit, or
    plants what the edition cannot record.
    """
    read = read_scenario(scenario, edition=edition, seed=seed)
    routes = Routes(read.line)
    return [
        _write(read, routes, train, day, Path(out))
        for train in read.trains
        for day in range(1, read.days + 1)
        if any(run.selection.holds(train.nid_engine, day) for run in read.runs)
    ]


def _write(scenario: Scenario, routes: Routes, train: Train, day: int, out: Path) -> SimulatedDump:
    recorder = record_shift(scenario, routes, train, day)
    start = scenario.start + timedelta(days=day - 1)
    name = f"{train.nid_engine}_{start.date()}"
    data: bytes | bytearray = recorder.data
    truth = {
        "edition": scenario.edition.name,
        "nid_engine": train.nid_engine,
        "records": len(recorder.edges) - 1,
        "odometry_error_pct": train.error_pct(day),
        **recorder.truth.tables(start),
    }
    if scenario.damage:
        random = Random(f"{scenario.seed} {name} damage")
        data, truth["records"], truth["damage"] = damaged(recorder, scenario.damage, random)
    dump = SimulatedDump(
        out / "dumps" / f"{name}.jru", out / "truth" / f"{name}.expected.json", truth
    )
    text = json.dumps(truth, indent=1) + "\n"
    for path, content in ((dump.path, data), (dump.truth_path, text.encode())):
        path.parent.mkdir(parents=True, exist_ok=True)
        write_file(path, content)
    return dump
