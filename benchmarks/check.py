"""`zbms check` and `zbms diff` on a long line, against decoding the same telegrams.

The line is the synthetic station repeated, so every rule has work to do and none may fail.
"""

import copy
import csv
import tempfile
from pathlib import Path

from measure import ZBMS, arguments, figure, run

import zbms_fixtures
from zbms_codec.api import air_gap_bits, build_message
from zbms_codec.bits import to_hex
from zbms_codec.commissioning import read_site
from zbms_codec.files.yaml_files import load_yaml_documents

STATION = Path(zbms_fixtures.__file__).parent / "station"
TELEGRAMS, TARGET_S = 10_000, 30
PITCH_M = 4000
DECODE_ONLY = "import sys, zbms_codec; all(m.ok for m in zbms_codec.decode_all(sys.argv[1]))"


def renumbered(value: object, station: int) -> None:
    """Give a copy of a document the identities of its station."""
    if isinstance(value, dict):
        for name, each in value.items():
            if name == "NID_C":
                value[name] = nid_c(station)
            elif name in ("NID_BG", "NID_LOOP"):
                value[name] = identity(each, station)
            else:
                renumbered(each, station)
    elif isinstance(value, list):
        for each in value:
            renumbered(each, station)


def nid_c(station: int) -> int:
    return 452 + station // 200


def identity(number: int | str, station: int) -> int:
    return int(number) % 100 + 70 * (station % 200)


def write_telegrams(path: Path, stations: int) -> int:
    documents = load_yaml_documents((STATION / "design.yaml").read_text("utf-8"), "design")
    messages, aspects = [], []
    for station in range(stations):
        for document in copy.deepcopy(documents):
            renumbered(document, station)
            messages.append(build_message(document))
            aspects.append(document["labels"].get("aspect", ""))
    rows = zip(aspects, map(to_hex, air_gap_bits(messages)), strict=True)
    path.write_text("aspect;shaped\n" + "".join(f"{a};{h}\n" for a, h in rows), "utf-8")
    return len(messages)


def write_site(path: Path, stations: int) -> None:
    lines = (STATION / "site.csv").read_text("utf-8").splitlines()[2:]
    rows = list(csv.DictReader(lines, delimiter=";"))
    lengths = ("accuracy_m", "link_distance_m", "loop_jumper_m")
    with path.open("w", encoding="utf-8", newline="") as file:
        writer = csv.DictWriter(file, rows[0], delimiter=";")
        writer.writeheader()
        for station in range(stations):
            for row in map(dict, rows):
                for name, cell in row.items():
                    if cell and name in ("nid_bg", "loop_id", "link_to", "announces_loop"):
                        row[name] = "|".join(str(identity(n, station)) for n in cell.split("|"))
                    elif cell and name.endswith("_m") and name not in lengths:
                        metres = float(cell.replace("'", "").replace(",", "."))
                        row[name] = f"{metres + PITCH_M * station:.1f}".replace(".", ",")
                track = "1" if row["track"] == "1" else f"loop {station}"
                writer.writerow(row | {"nid_c": nid_c(station), "track": track})


def main() -> None:
    scale = arguments(__doc__).parse_args().scale
    stations = int(TELEGRAMS * scale) // 58 + 1
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        telegrams, site, profile = (folder / each for each in ("t.csv", "s.csv", "p.yaml"))
        count = write_telegrams(telegrams, stations)
        write_site(site, stations)
        regions = sorted({group.nid_c for group in read_site(site).groups.values()})
        profile.write_text(
            f"extends: zbms\nrules: {{Z10: {{limits: {{nid_c: {regions}}}}}}}", "utf-8"
        )
        decoding = run([ZBMS[0], "-c", DECODE_ONLY, telegrams])
        check = [*ZBMS, "check", telegrams, "--site", site, "--profile", profile]
        for title, command, target in (
            ("check", check, TARGET_S * scale),
            ("check with protocol", [*check, "--report", folder / "p.html"], TARGET_S * scale),
            ("diff", [*ZBMS, "diff", telegrams, telegrams], None),
        ):
            result = run(command)
            figure(
                f"{title}, {count:,} telegrams",
                f"{result.seconds:.1f} s, {result.peak_mb:.0f} MB",
                baseline=f"{result.cpu_seconds / decoding.cpu_seconds:.1f} x the CPU of decoding",
                target=f"under {target:g} s" if target else "",
                met=result.seconds < target if target else None,
            )


if __name__ == "__main__":
    main()
