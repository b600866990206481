"""`zbms check` and `zbms diff` on a large network, against decoding the same telegrams.

The network is the synthetic station repeated, so every rule has work to do and none may fail.
"""

import copy
import csv
import tempfile
from pathlib import Path

from bitarray.util import int2ba
from measure import ZBMS, arguments, figure, run

import zbms_fixtures
from zbms_codec.airgap import fill, shape_many
from zbms_codec.api import air_gap_bits, build_message
from zbms_codec.bits import to_hex
from zbms_codec.commissioning import read_site
from zbms_codec.encoding import build_file
from zbms_codec.files.yaml_files import load_yaml_documents

STATION = Path(zbms_fixtures.__file__).parent / "station"
TELEGRAMS, TARGET_S = 10_000, 30
DIFF_TELEGRAMS = 100_000
IDENTITY = slice(25, 49)  # NID_C and NID_BG in the header of a balise telegram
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
    return int(number) % 100 + 80 * (station % 200)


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
    """Each station lies on lines of its own."""
    lines = (STATION / "site.csv").read_text("utf-8").splitlines()[2:]
    rows = list(csv.DictReader(lines, delimiter=";"))
    with path.open("w", encoding="utf-8", newline="") as file:
        writer = csv.DictWriter(file, rows[0], delimiter=";")
        writer.writeheader()
        for station in range(stations):
            for row in map(dict, rows):
                for name, cell in row.items():
                    if cell and name in ("nid_bg", "loop_id", "link_to", "announces_loop"):
                        row[name] = "|".join(str(identity(n, station)) for n in cell.split("|"))
                    elif cell and name in ("line", "to_line"):
                        row[name] = f"{cell} {station}"
                writer.writerow(row | {"nid_c": nid_c(station)})


def write_sides(design: Path, readback: Path, count: int) -> None:
    """The station's balise telegrams under new identities: as user data, and shaped."""
    messages = [each for each in build_file(STATION / "design.yaml") if each.kind == "balise"]
    rows = []
    for number in range(count):
        station, message = divmod(number, len(messages))
        bits = fill(messages[message].bits).copy()
        group = station * 100 + messages[message].header["NID_BG"].raw % 100
        bits[IDENTITY] = int2ba(group, 24)
        rows.append((messages[message].origin.labels.get("aspect", ""), bits))
    shaped = (each.shaped for each in shape_many(bits for _, bits in rows))
    for path, column in ((design, (bits for _, bits in rows)), (readback, shaped)):
        lines = (f"{row[0]};{to_hex(bits)}\n" for row, bits in zip(rows, column, strict=True))
        path.write_text("aspect;telegram\n" + "".join(lines), "utf-8")


def compare(folder: Path, count: int) -> None:
    design, readback = folder / "design.csv", folder / "readback.csv"
    write_sides(design, readback, count)
    decoding = run([ZBMS[0], "-c", DECODE_ONLY, readback])
    result = run([*ZBMS, "diff", design, readback])
    figure(
        f"diff, {count:,} telegrams on each side",
        f"{result.seconds:.1f} s, {result.peak_mb:.0f} MB",
        baseline=f"{result.cpu_seconds / decoding.cpu_seconds:.1f} x the CPU of decoding one side",
    )


def main() -> None:
    scale = arguments(__doc__).parse_args().scale
    stations = int(TELEGRAMS * scale) // 62 + 1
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
        with_protocol = [*check, "--report", folder / "p.html"]
        for title, command in (("check", check), ("check with protocol", with_protocol)):
            result = run(command)
            figure(
                f"{title}, {count:,} telegrams",
                f"{result.seconds:.1f} s, {result.peak_mb:.0f} MB",
                baseline=f"{result.cpu_seconds / decoding.cpu_seconds:.1f} x the CPU of decoding",
                target=f"under {TARGET_S * scale:g} s",
                met=result.seconds < TARGET_S * scale,
            )
        compare(folder, int(DIFF_TELEGRAMS * scale))


if __name__ == "__main__":
    main()
