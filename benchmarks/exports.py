"""Vendors' exports: rate and peak memory for Alstom text, and how a Hasler workbook's cost grows.

Both are look-alikes of the synthetic level 1 shift. Each copy of it has another day and other
distances, so that lines repeat no more than in a real log. At --scale 10 the text has 1 GB.
"""

import random
import re
import shutil
import tempfile
from datetime import date, timedelta
from itertools import count, islice
from pathlib import Path

from measure import ZBMS, Run, arguments, figure, run

from zbms_jru.simulator.exports import HASLER_TITLES, alstom_entry, hasler_row, records_of

SHIFT = Path(__file__).parents[1] / "tests/data/synthetic_330_level1.jru"
LAST_DAY = date(2035, 12, 31)
USUAL_ROWS = 10_000  # a vehicle's day
DISTANCES = 30_000  # nearly all codes of a distance


def write_text(path: Path, size: int) -> int:
    """Newest first, in Windows-1252 with CRLF. Returns the number of records."""
    entries = [alstom_entry(each) for each in records_of(SHIFT.read_bytes(), "3.3.0")][::-1]
    shift = "".join(f"Msg {{}}\n{entry}" for entry in entries)
    shift = re.sub(r"(DATE\.(\w+) : )\d+", r"\1<\2>", shift)
    parts, rng = re.split(r"((?:D_LRBG|D_TARGET) : ).*", shift), random.Random(1)
    with path.open("w", encoding="cp1252", newline="\r\n") as file:
        for copy in count():
            if file.tell() >= size:
                return copy * len(entries)
            codes = (rng.randrange(DISTANCES) for _ in parts)
            text = "".join(
                f"{part}{code}-->Value = {code}.00  m" if at % 2 else part
                for at, (part, code) in enumerate(zip(parts, codes, strict=True))
            )
            day = LAST_DAY - timedelta(days=copy)
            for name, value in (("YEAR", day.year % 100), ("MONTH", day.month), ("DAY", day.day)):
                text = text.replace(f"<{name}>", str(value))
            file.write(text.format(*range(copy * len(entries), (copy + 1) * len(entries))))
    raise AssertionError


def write_workbook(path: Path, rows: int) -> None:
    from openpyxl import Workbook

    shift = [hasler_row(0, each) for each in records_of(SHIFT.read_bytes(), "3.3.0")]
    book, rng = Workbook(write_only=True), random.Random(1)
    sheet = book.create_sheet("Records")
    sheet.append(HASLER_TITLES)
    copies = ((LAST_DAY + timedelta(days=copy), row) for copy in count() for row in shift)
    for number, (day, row) in enumerate(islice(copies, rows), 1):
        code = rng.randrange(DISTANCES)
        header = re.sub(r"(D_LRBG \(15\): ).*", rf"\g<1>{code},00 m [{code}]", str(row[6]))
        sheet.append([number, f"{day:%d/%m/%y}", *row[2:6], header, *row[7:]])
    book.save(path)


def ingest(path: Path) -> Run:
    """Exit status 0 shows that every line was understood."""
    shutil.rmtree(store := path.with_name("store"), ignore_errors=True)
    return run([*ZBMS, "ingest", path, "--store", store], one_core=True)


def text(folder: Path, scale: float) -> None:
    records = write_text(path := folder / "export.txt", int(1e8 * scale))
    megabytes, whole = path.stat().st_size / 1e6, ingest(path)
    rate = megabytes / whole.cpu_seconds
    figure(
        f"Alstom text, {megabytes:,.0f} MB, CPU time",
        f"{rate:.1f} MB/s, {records / whole.cpu_seconds:,.0f} records/s",
        target="20 MB/s",
        met=rate >= 20,
    )
    figure("  peak memory", f"{whole.peak_mb:.0f} MB", target="1 GB", met=whole.peak_mb < 1000)


def workbook(folder: Path, scale: float) -> None:
    """Its two sizes are the same at every scale from 1 on."""
    sizes = [int(USUAL_ROWS * min(scale, 1)) * factor for factor in (1, 10)]
    runs = []
    for rows in sizes:
        write_workbook(path := folder / "export.xlsx", rows)
        runs.append(ingest(path))
    usual, large = (each.cpu_seconds for each in runs)
    figure(f"Hasler workbook, {sizes[0]:,} rows, CPU time", f"{usual:.1f} s")
    figure(
        f"Hasler workbook, {sizes[1]:,} rows, CPU time",
        f"{large:.1f} s, {large / usual:.1f}x",
        target="10x",
        met=large <= 10 * usual,
    )
    figure("  peak memory", f"{runs[1].peak_mb:.0f} MB")


def main() -> None:
    parts = {"text": text, "workbook": workbook}
    parser = arguments(__doc__)
    parser.add_argument("--only", choices=parts, action="append", help="run just this part")
    options = parser.parse_args()
    for name in options.only or parts:
        with tempfile.TemporaryDirectory() as folder:
            parts[name](Path(folder), options.scale)


if __name__ == "__main__":
    main()
