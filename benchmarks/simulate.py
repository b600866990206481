"""The simulator: a level 2 fleet of a million records, against building each from its layout."""

import json
import tempfile
import time
from pathlib import Path

import yaml
from measure import ZBMS, arguments, figure, run

import zbms_fixtures
from zbms_codec.files.yaml_files import load_yaml
from zbms_jru.editions import edition
from zbms_jru.record import build_record
from zbms_jru.simulator.record_templates import fitted

FLEET = Path(zbms_fixtures.__file__).parent / "scenarios" / "fleet.yaml"
VEHICLES = 37


def built_per_second() -> float:
    """General messages, the shortest records, built one by one."""
    header = fitted(edition("3.3.0").header, {}) | {"NID_MESSAGE": 1}
    start = time.process_time()
    for _ in range(1000):
        build_record("3.3.0", header)
    return 1000 / (time.process_time() - start)


def main() -> None:
    scale = arguments(__doc__).parse_args().scale
    scenario = load_yaml(FLEET.read_text(encoding="utf-8"), "fleet")
    scenario["trains"] = {"nid_engine": 8001, "count": max(4, round(VEHICLES * scale))}
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "fleet.yaml").write_text(yaml.safe_dump(scenario), encoding="utf-8")
        done = run([*ZBMS, "simulate", folder / "fleet.yaml", "--out", folder], one_core=True)
        records = sum(json.loads(path.read_bytes())["records"] for path in folder.glob("truth/*"))
    rate, baseline = records / done.cpu_seconds, built_per_second()
    figure(
        f"simulate {records:,} records",
        f"{rate:,.0f}/s ({rate / baseline:.0f} times)",
        baseline=f"{baseline:,.0f}/s built one by one",
    )
    figure("simulate, peak memory", f"{done.peak_mb:.0f} MB")


if __name__ == "__main__":
    main()
