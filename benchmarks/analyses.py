"""The analyses over a whole fleet's store, with no filter.

`--scale` multiplies the days. The baseline is the least that any of them must do: one process that
sorts the store's records by vehicle and order. Each result is held against the simulator's truth.
"""

import tempfile
from pathlib import Path

from measure import ZBMS, arguments, figure, run

from zbms_codec.files.yaml_files import load_yaml
from zbms_fixtures import __file__ as fixtures
from zbms_jru import ingest, simulate

SORT = "SELECT max(n) FROM (SELECT row_number() OVER (ORDER BY nid_engine, seq) n FROM records)"


def main() -> None:
    scale = arguments(__doc__).parse_args().scale
    path = Path(fixtures).parent / "scenarios" / "fleet.yaml"
    scenario = load_yaml(path.read_text(encoding="utf-8"), str(path))
    scenario["days"] = max(1, round(scenario["days"] * scale))
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        store, out = folder / "store", folder / "rows.json"
        dumps = simulate(scenario, folder)
        records = sum(result.records for result in ingest(folder / "dumps", store))
        print(f"{records:,} records in {len(dumps)} dumps")
        baseline = run([*ZBMS, "sql", "--store", store, SORT])
        for command in ("trips", "brakes", "linking", "odometry", "health", "violations"):
            took = run([*ZBMS, command, "--store", store, "--format", "json"], stdout=out)
            rows = len(out.read_bytes().splitlines())
            if command in dumps[0].truth:
                assert rows == sum(len(dump.truth[command]) for dump in dumps), command
            figure(
                f"zbms {command}, {rows:,} rows",
                f"{took.seconds:.1f} s, {took.cpu_seconds:.1f} s CPU, {took.peak_mb:.0f} MB",
                baseline=f"{baseline.seconds:.1f} s, ratio {took.seconds / baseline.seconds:.1f}",
            )


if __name__ == "__main__":
    main()
