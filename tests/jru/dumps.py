"""Synthetic dumps for tests, cut and changed with bit offsets from SUBSET-027 and none of zbms."""

import io
from datetime import datetime, timedelta
from pathlib import Path

from zbms_jru import editions
from zbms_jru.containers import Stream
from zbms_jru.framing import frame
from zbms_jru.ingestion import ingest
from zbms_jru.store import connect

DATA = Path(__file__).parents[1] / "data"
LEVEL1_FILE = DATA / "synthetic_330_level1.jru"
LEVEL2_FILE = DATA / "synthetic_400_level2.jru"
TIME_WIDTHS = (7, 4, 5, 5, 6, 6, 5)


def split(data):
    records, at = [], 0
    while at < len(data):
        length = data[at + 1] << 3 | data[at + 2] >> 5
        records.append(data[at : at + length])
        at += length
    return records


LEVEL1 = split(LEVEL1_FILE.read_bytes())
LEVEL2 = split(LEVEL2_FILE.read_bytes())


def get_bits(record, offset, width):
    return int.from_bytes(record) >> (len(record) * 8 - offset - width) & (1 << width) - 1


def set_bits(record, offset, width, value):
    change = (get_bits(record, offset, width) ^ value) << (len(record) * 8 - offset - width)
    return (int.from_bytes(record) ^ change).to_bytes(len(record))


def time_of(record):
    offsets = (19, 26, 30, 35, 40, 46, 52)
    year, *parts, ticks = (get_bits(record, *at) for at in zip(offsets, TIME_WIDTHS, strict=True))
    return datetime(2000 + year, *parts, ticks * 50_000)


def at_time(record, time):
    """None is the unknown time."""
    parts = (127, 15, 0, 31, 63, 63, 31)
    if time:
        parts = (time.year - 2000, *time.timetuple()[1:6], time.microsecond // 50_000)
    value = 0
    for part, width in zip(parts, TIME_WIDTHS, strict=True):
        value = value << width | part
    return set_bits(record, 19, 38, value)


def shifted(records, **delta):
    return [at_time(record, time_of(record) + timedelta(**delta)) for record in records]


def undated(records):
    return [at_time(record, None) for record in records]


def of_engine(records, engine):
    """For edition 3.3.0."""
    return [set_bits(record, 270, 24, engine) for record in records]


def resized(record, length):
    return set_bits(record[:length].ljust(length, b"\xff"), 8, 11, length)


def as_310(records):
    """The level 1 dump as 3.1.0 wrote it: version 2.0, message 20 a byte shorter, no 45 to 49."""
    kept = [set_bits(record, 294, 7, 0x20) for record in records if not 45 <= record[0] <= 49]
    return [resized(record, 46) if record[0] == 20 else record for record in kept]


# The widths of L_MESSAGE, DRIVER_ID and the vehicle or train number.
BASELINE_2 = {
    "2.3.0": (11, 384, 24),
    "2.2.9": (11, 64, 24),
    "2.2.9-h242": (11, 64, 32),
    "2.0.0": (10, 32, 32),
    "2.0.0-h257": (10, 80, 32),
}


def as_baseline_2(records, edition, vehicle=0x7011):
    """Messages 1, 3, 4 and 6 of the level 1 dump, behind a Baseline 2 header."""
    length_bits, driver_bits, vehicle_bits = BASELINE_2[edition]
    driver = int.from_bytes(b"T042".ljust(driver_bits // 8, b"\0"))
    converted = []
    for record in records:
        if record[0] in (1, 3, 4, 6):
            bits = f"{int.from_bytes(record):0{len(record) * 8}b}"
            speed = int(bits[132:142], 2) % 1023 // 5
            body = {1: "", 6: bits[308:1138]}.get(record[0], bits[308])
            rest = f"{bits[19:132]}{speed:07b}{driver:0{driver_bits}b}{vehicle:0{vehicle_bits}b}"
            rest += bits[301:308] + body
            size = -(-(8 + length_bits + len(rest)) // 8)
            whole = f"{bits[:8]}{size:0{length_bits}b}{rest}".ljust(size * 8, "1")
            converted.append(int(whole, 2).to_bytes(size))
    return converted


class Framing:
    """All that framing some bytes gives. `places` and `records` are in true order."""

    def __init__(self, data, edition=None):
        data = data if isinstance(data, bytes) else b"".join(data)
        stream = Stream("bare", io.BytesIO(data), len(data))
        with frame(stream, "dump", edition=edition and editions.edition(edition)) as framed:
            self.edition, self.warnings = framed.edition.name, framed.warnings
            self.newest_first, self.seam_offset = framed.newest_first, framed.seam_offset
            self.gaps = list(framed.gaps())
            self.places = [
                (origin + start, length)
                for _, origin, starts, lengths in framed.batches(500, 2**14)
                for start, length in zip(starts.tolist(), lengths.tolist(), strict=True)
            ]
            self.doubts = {offset: status.label for offset, status in framed.doubts.items()}
            ring = data + data[framed.split.rest.start :] if framed.split else data
        self.records = [ring[start : start + length] for start, length in self.places]
        self.reasons = [gap.reason for gap in self.gaps]


def write(folder, name, records):
    path = folder / name
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(records if isinstance(records, bytes) else b"".join(records))
    return path


def store_of(folder, *dumps, **options):
    """A store of these lists of records, whose files are named 0.jru, 1.jru, ..."""
    paths = [write(folder / "in", f"{at}.jru", records) for at, records in enumerate(dumps)]
    results = ingest(paths, folder / "store", **options)
    assert all(result.ok for result in results), results
    return folder / "store"


def rows(store, sql, **options):
    with connect(store, **options) as connection:
        return connection.execute(sql).fetchall()


def stored(store, **options):
    return [raw for (raw,) in rows(store, "SELECT raw FROM records ORDER BY seq", **options)]
