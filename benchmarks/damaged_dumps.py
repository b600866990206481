"""A seeded campaign of damaged, half-copied, rotated and overlapping dumps.

Each case is a stretch of a synthetic log under its own vehicle number, in one to three downloads.
The script knows which record each byte came from, and so which records are intact. It shares no
code with the framing. A case fails if an intact record is lost, if a record that the recorder did
not write passes without a flag or a warning, or if records are out of order without a warning.
"""

import sys
import tempfile
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from itertools import count
from pathlib import Path
from random import Random

from zbms_jru import ingest
from zbms_jru.store import connect

DATA = Path(__file__).parents[1] / "tests/data"
LOGS = {"3.3.0": "synthetic_330_level1.jru", "4.0.0": "synthetic_400_level2.jru"}
DUMPS = 4000
FAULTS = ("lost", "invented", "misplaced")
SHAPES = ("plain", "plain", "newest first", "ring", "ring", "ring with fill", "ring newest first")
HARMS = ("none", "noise", "fill between", "erased", "cut", "length", "reserved", "truncated", "bit")
TIME_WIDTHS = (7, 4, 5, 5, 6, 6, 5)  # YEAR to TTS, from bit 19 of a record on
CASES_IN_A_STORE = 100
FOREIGN = -1

# A byte of a file: its value, the number of the record that it is from, and its place in that.
Byte = tuple[int, int, int]


@dataclass
class Case:
    """`log` is what the recorder wrote. `intact` are the numbers of those in some download."""

    seed: int
    edition: str
    log: list[bytes]
    files: list[bytes] = field(default_factory=list)
    intact: set[int] = field(default_factory=set)
    story: list[str] = field(default_factory=list)


def split(data: bytes) -> list[bytes]:
    records, at = [], 0
    while at < len(data):
        records.append(data[at : at + (data[at + 1] << 3 | data[at + 2] >> 5)])
        at += len(records[-1])
    return records


RECORDS = {edition: split((DATA / name).read_bytes()) for edition, name in LOGS.items()}


def bits(record: bytes, offset: int, width: int) -> int:
    return int.from_bytes(record) >> (len(record) * 8 - offset - width) & (1 << width) - 1


def with_bits(record: bytes, offset: int, width: int, value: int) -> bytes:
    change = (bits(record, offset, width) ^ value) << (len(record) * 8 - offset - width)
    return (int.from_bytes(record) ^ change).to_bytes(len(record))


def engine_at(record: bytes, edition: str) -> int:
    return 270 if edition == "3.3.0" else 347 if bits(record, 132, 2) == 2 else 272


def time_of(record: bytes) -> datetime:
    year, month, day, hour, minute, second, ticks = (
        bits(record, 19 + sum(TIME_WIDTHS[:at]), width) for at, width in enumerate(TIME_WIDTHS)
    )
    return datetime(2000 + year, month, day, hour, minute, second, ticks * 50_000)


def set_back(record: bytes, step: timedelta) -> bytes:
    time, value = time_of(record) - step, 0
    parts = (time.year - 2000, *time.timetuple()[1:6], time.microsecond // 50_000)
    for part, width in zip(parts, TIME_WIDTHS, strict=True):
        value = value << width | part
    return with_bits(record, 19, sum(TIME_WIDTHS), value)


def make_case(seed: int) -> Case:
    """The vehicle's number is the seed."""
    random = Random(seed)
    edition = random.choice(list(LOGS))
    size = random.randint(60, 300)
    first = random.randrange(len(RECORDS[edition]) - size)
    log = [with_bits(r, engine_at(r, edition), 24, seed) for r in RECORDS[edition][first:][:size]]
    case = Case(seed, edition, log)
    if random.random() < 0.15:
        # Half of the steps are about as long as the log: those look most like a ring's seam.
        whole = (time_of(log[-1]) - time_of(log[0])).seconds + random.randint(0, 60)
        seconds, at = random.choice([whole, random.randint(6, 3600)]), random.randrange(1, size)
        log[at:] = [set_back(each, timedelta(seconds=seconds)) for each in log[at:]]
        case.story.append(f"clock set back {seconds} s at {at}")
    downloads = random.choice([1, 1, 2, 2, 3])
    middle = random.randint(20, size - 20)  # every download holds the 40 records around this
    for number in range(downloads):
        start = random.randint(0, middle - 20) if downloads > 1 else 0
        stop = random.randint(middle + 20, size) if downloads > 1 else size
        add_download(case, range(start, stop), random, last=0 < number == downloads - 1)
    return case


def add_download(case: Case, numbers: range, random: Random, *, last: bool) -> None:
    shape, harm = random.choice(SHAPES), random.choice(HARMS)
    order = numbers[::-1] if "newest first" in shape else numbers
    records = {n: [(value, n, at) for at, value in enumerate(case.log[n])] for n in order}
    # One download alone cannot show a changed bit, so another must hold that record whole.
    shared = sorted(case.intact.intersection(numbers[1:-1])) if last else []
    if harm == "bit" and shared:
        record = records[random.choice(shared)]
        flip(record, random.randrange(len(record) * 8))
    for number in random.sample(numbers[::2], random.choice([1, 1, 2, 5])):
        records[number] = harmed(records[number], harm, random)
    file = [byte for record in records.values() for byte in record]
    if "fill" in shape:  # the ring has erased the start of its oldest record
        file = file[random.randrange(39) :] + filled(
            random.choice([0, 255]), random.randint(0, 300)
        )
    if "ring" in shape:
        cut = random.randrange(len(file))
        file = file[cut:] + file[:cut]
    at = random.randrange(len(file) // 2, len(file))
    if harm == "erased":
        size = min(random.choice([256, 512]), len(file) - at)  # a page of flash memory
        file[at : at + size] = overwritten(file[at : at + size], random.choice([0, 255]))
    elif harm in ("reserved", "truncated"):
        file[at:] = overwritten(file[at:], 0) if harm == "reserved" else []
    case.files.append(bytes(value for value, _, _ in file))
    case.intact |= whole_records(file * 2 if "ring" in shape else file, case.log)
    case.story.append(f"{numbers.start}-{numbers.stop} {shape}, {harm}")


def filled(value: int, size: int) -> list[Byte]:
    return [(value, FOREIGN, 0)] * size


def overwritten(part: Sequence[Byte], value: int) -> list[Byte]:
    """A byte that had this value already is still its record's."""
    return [byte if byte[0] == value else (value, FOREIGN, 0) for byte in part]


def harmed(record: list[Byte], harm: str, random: Random) -> list[Byte]:
    size = random.choice([1, 2, 4, 16, 39, 64, random.randint(1, 2000)])
    if harm == "noise":
        return [(value, FOREIGN, 0) for value in random.randbytes(size)] + record
    if harm == "fill between":
        return filled(random.choice([0, 255]), size) + record
    if harm == "cut":
        at = random.randrange(2, len(record) - 1)
        return random.choice([record[:at], record[at:]])
    if harm == "length":
        flip(record, 8 + random.randrange(11))
    return record


def flip(record: list[Byte], bit: int) -> None:
    record[bit // 8] = (record[bit // 8][0] ^ 128 >> bit % 8, FOREIGN, 0)


def whole_records(file: Sequence[Byte], log: Sequence[bytes]) -> set[int]:
    found = set()
    for start, (_, number, place) in enumerate(file):
        if number != FOREIGN and place == 0:
            held = [byte[1:] for byte in file[start : start + len(log[number])]]
            if held == [(number, at) for at in range(len(log[number]))]:
                found.add(number)
    return found


def run_cases(cases: Sequence[Case], folder: Path) -> Iterator[tuple[Case, Counter[str]]]:
    """Each case with its counts. Those named in FAULTS must be 0."""
    owners, warned = {}, set()
    for case in cases:
        paths = [folder / f"{case.seed}_{at}.jru" for at in range(len(case.files))]
        for path, data in zip(paths, case.files, strict=True):
            path.write_bytes(data)
        # A short stretch of 3.3.0 may hold nothing that tells it from 3.1.0.
        for result in ingest(paths, folder / "store", edition=case.edition):
            owners[result.sha256] = case.seed
            warned |= {case.seed} if result.warnings else set()
    stored: dict[int, list[tuple[bytes, bool]]] = {case.seed: [] for case in cases}
    shown: dict[int, set[bytes]] = {case.seed: set() for case in cases}
    with connect(folder / "store") as connection:
        query = "SELECT dump, raw, status <> 'ok' OR conflict FROM records ORDER BY seq"
        for dump, raw, marked in connection.execute(query).fetchall():
            stored[owners[dump]].append((raw, marked))
        for dump, raw in connection.execute("SELECT dump, other_raw FROM conflicts").fetchall():
            shown[owners[dump]].add(raw)
    for case in cases:
        yield case, judge(case, stored[case.seed], shown[case.seed], warned=case.seed in warned)


def judge(
    case: Case, stored: Sequence[tuple[bytes, bool]], shown: set[bytes], *, warned: bool
) -> Counter[str]:
    """`stored` says of each record whether it is marked; `shown` are the other versions."""
    held = Counter(raw for raw, _ in stored)
    needed = Counter(case.log[number] for number in case.intact)
    surplus = held - Counter(case.log)
    excused = Counter(raw for raw, marked in stored if marked)
    unmarked = (surplus - excused).total()
    rest = iter(case.log)
    in_order = all(raw in rest for raw, _ in stored if raw not in surplus)
    counts = {
        "intact records": needed.total(),
        "lost": (needed - held - Counter(shown)).total(),
        "invented, with a warning" if warned else "invented": unmarked,
        "misplaced, with a warning" if warned else "misplaced": int(not in_order),
        "changed records that are marked": (surplus & excused).total(),
        "intact records that are marked": (excused & needed).total(),
        "conflicts": len(shown),
        "cases with a warning": int(warned),
    }
    return Counter(counts)


def campaign(dumps: int, first_seed: int = 1) -> Iterator[tuple[Case, Counter[str]]]:
    """Cases until they hold so many dumps."""
    seeds = count(first_seed)
    while dumps > 0:
        cases: list[Case] = []
        while dumps > 0 and len(cases) < CASES_IN_A_STORE:
            cases.append(make_case(next(seeds)))
            dumps -= len(cases[-1].files)
        with tempfile.TemporaryDirectory() as folder:
            yield from run_cases(cases, Path(folder))


def main() -> None:
    from measure import arguments, figure

    parser = arguments(__doc__)
    parser.add_argument("--seed", type=int, default=1, help="of the first case")
    options = parser.parse_args()
    total: Counter[str] = Counter()
    for case, counts in campaign(round(DUMPS * options.scale), options.seed):
        total.update(counts + Counter({"dumps": len(case.files), "cases": 1}))
        if faults := {name: counts[name] for name in FAULTS if counts[name]}:
            print(f"seed {case.seed}: {faults}: {'; '.join(case.story)}", file=sys.stderr)
    for name in sorted(total.keys() - set(FAULTS)):
        figure(f"damaged dumps: {name}", f"{total[name]:,}")
    for name in FAULTS:
        figure(f"damaged dumps: {name}", f"{total[name]:,}", target="0", met=not total[name])


if __name__ == "__main__":
    main()
