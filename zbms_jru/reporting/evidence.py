"""The records that a finding rests on, fetched from the store and decoded again."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cache

from zbms_codec.errors import ZbmsError
from zbms_codec.language import Layouts, load_layouts
from zbms_jru.analyses.settings import literal
from zbms_jru.record import Record, parse_record
from zbms_jru.reporting import phrases
from zbms_jru.reporting.decoded import Decoded, lay_out
from zbms_jru.reporting.findings import Finding, Key, key_of
from zbms_jru.reporting.phrases import Row
from zbms_jru.reporting.subject import Subject
from zbms_jru.reporting.trace import Piece

MOST_RECORDS = 10


@dataclass(frozen=True)
class Exhibit:
    """`name` is like 3.1: the first record of finding 3. `row` is from the `records` view."""

    name: str
    shows: str
    row: Row
    record: Record
    decoded: Decoded


def citations(finding: Finding, piece: Piece | None) -> dict[Key, list[str]]:
    """What each record shows, the most telling first."""
    cited: list[tuple[Key, str]] = []
    for brake in finding.brakes:
        cited.append((key_of(brake), f"{brake['brake']} brake commanded"))
        cited += [(key_of(each), each["what"]) for each in brake["evidence"]]
    for fault in finding.faults:
        name = phrases.group(fault)
        if not finding.brakes:
            first = "the error" if fault["recorded"] else "the first record to show the fault"
            cited.append((key_of(fault), first))
        if fault["announced_dump"]:
            cited.append(
                ((fault["announced_dump"], fault["announced_byte_offset"]), "announcement")
            )
        if piece and name and fault["kind"] != "missing":
            read = [row for _, row in piece.passages if phrases.group(row) == name]
            cited += [(key_of(row), f"group {name} passed") for row in read[-1:]]
    shown: dict[Key, list[str]] = {}
    for key, what in dict.fromkeys(cited):
        shown.setdefault(key, []).append(what)
    return shown


def exhibits(
    subject: Subject, cited: Mapping[Finding, Mapping[Key, Sequence[str]]], *, driver: bool
) -> dict[Finding, list[Exhibit]]:
    """Up to MOST_RECORDS for each finding, in the order in which they were written."""
    kept = {finding: list(keys)[:MOST_RECORDS] for finding, keys in cited.items()}
    rows = _fetch(subject, [key for keys in kept.values() for key in keys])
    layouts = cache(_layouts)
    found: dict[Finding, list[Exhibit]] = {finding: [] for finding in kept}
    for finding, keys in kept.items():
        for place, row in enumerate(sorted((rows[key] for key in keys), key=lambda r: r["seq"]), 1):
            record = parse_record(
                row["raw"],
                row["edition"],
                version=row["embedded_version"],
                layouts=layouts(row["layouts"], row["layouts_sha256"]),
            )
            shows = phrases.capital("; ".join(cited[finding][key_of(row)]))
            name = f"{finding.number}.{place}"
            found[finding].append(Exhibit(name, shows, row, record, lay_out(record, driver=driver)))
    return found


def _fetch(subject: Subject, keys: Sequence[Key]) -> dict[Key, Row]:
    if not keys:
        return {}
    dumps, offsets = (", ".join(map(literal, set(each))) for each in zip(*keys, strict=True))
    rows = subject.rows(
        f"""SELECT dump, byte_offset, seq, time, raw, r.edition, embedded_version, version_inferred,
            layouts, layouts_sha256
        FROM records r JOIN dumps ON sha256 = dump
        WHERE dump IN ({dumps}) AND byte_offset IN ({offsets})"""
    )
    return {key_of(row): row for row in rows}


def _layouts(name: str | None, sha256: str | None) -> Layouts | None:
    """Those given at ingest, if they are still the same. Otherwise packet 44 is shown raw."""
    try:
        layouts = load_layouts(name) if name else None
    except (ZbmsError, OSError):
        return None
    return layouts if layouts and layouts.sha256 == sha256 else None
