"""Decoded records of a store as text, JSON Lines or CSV."""

from collections.abc import Iterator, Sequence
from dataclasses import asdict
from pathlib import Path
from textwrap import wrap
from typing import TYPE_CHECKING, Any

from zbms_cli.output.cells import json_line, plain, time_text
from zbms_cli.output.messages import complain, printable
from zbms_cli.output.streams import text_output
from zbms_cli.output.tables import write_table

if TYPE_CHECKING:
    from zbms_jru.reporting.decoded import Value
    from zbms_jru.reporting.stored_record import StoredRecord

CSV_COLUMNS = ("dump", "byte_offset", "part", "bit_offset", "bits", "variable", "raw", "meaning")
_HEX_GROUP, _GROUPS_PER_LINE = 8, 8


def write_records(records: Sequence["StoredRecord"], fmt: str, out: Path | None) -> None:
    if fmt == "csv":
        write_table(CSV_COLUMNS, (row for each in records for row in _rows(each)), fmt, out)
    else:
        with text_output(out) as stream:
            if fmt == "json":
                stream.writelines(json_line(plain(asdict(each))) + "\n" for each in records)
            else:
                stream.writelines(printable(line).rstrip() + "\n" for line in _text(records))
    for record in records:
        for other in record.other_versions:
            complain(f"{_place(other.record)} has another version: {other.differences}", "warning")


def _rows(record: "StoredRecord") -> Iterator[tuple[Any, ...]]:
    for part in record.parts:
        for each in part.values:
            value = each.bit_offset, each.bits, _name(each), each.raw, each.meaning
            yield record.dump, record.byte_offset, part.title, *value


def _text(records: Sequence["StoredRecord"]) -> Iterator[str]:
    """The records of one row of a table share their source text, which comes last."""
    for number, record in enumerate(records):
        yield from [""] * bool(number)
        yield from _fields(record)
    yield from _evidence(records[-1])
    for other in (version for record in records for version in record.other_versions):
        used = "this one" if other.counts else "the one above"
        yield from ("", f"Another download has a different version. The analyses use {used}.")
        yield from (*_fields(other.record), *_evidence(other.record))


def _fields(record: "StoredRecord") -> Iterator[str]:
    number = "" if record.nid_message is None else f"Message {record.nid_message} "
    time = time_text(record.time) if record.time else "time unknown"
    vehicle = "" if record.nid_engine is None else f", vehicle {record.nid_engine}"
    yield f"{number}{record.name}, {time}{vehicle}"
    size = "" if record.hex is None else f", {len(record.hex) // 2} bytes, edition {record.edition}"
    yield f"{_place(record)}{size}; SHA-256 {record.dump[:12]}"
    remarks = (
        (record.status != "ok", f"Flagged: {record.status}"),
        (record.note, f"Not understood: {record.note}"),
        (record.split, "The ring buffer wrote its end at the start of the file"),
        (not record.verified, "The layout is not verified"),
        (record.version_inferred, "The system version of the message is inferred"),
    )
    yield from (remark for applies, remark in remarks if applies)
    for part in record.parts:
        yield from ("", part.title)
        for each in part.values:
            first = each.bit_offset
            bits = "" if first is None else f"{first:>5}-{first + (each.bits or 0) - 1:<5}"
            code = "" if each.raw is None else str(each.raw)
            meaning = "" if each.meaning == code else each.meaning
            yield f"{bits}  {_name(each):<28}{code:>10}  {meaning}"


def _evidence(record: "StoredRecord") -> Iterator[str]:
    if record.hex is None:
        yield from ("", "Source text. An export does not hold the recorder's bytes.")
        yield from [f"{'':>7}  {record.headings.expandtabs()}"] if record.headings else []
        for index, line in enumerate((record.text or "").split("\n")):
            number = (record.line or 0) + index if record.sheet is None else ""
            yield f"{number:>7}  " + line.removesuffix("\r").expandtabs()
        return
    ranges = ", ".join(f"{first}-{last}" for first, last in record.withheld)
    masked = f" (x: bits {ranges} could name the driver; --driver shows them)" if ranges else ""
    yield from ("", f"Hex{masked}")
    groups = wrap(record.hex, _HEX_GROUP)
    for start in range(0, len(groups), _GROUPS_PER_LINE):
        yield "  " + " ".join(groups[start : start + _GROUPS_PER_LINE])


def _name(value: "Value") -> str:
    return value.name + "".join(f"[{number}]" for number in value.iteration)


def _place(record: "StoredRecord") -> str:
    if record.line is None:
        return f"{record.file}, byte offset {record.byte_offset}"
    if record.sheet is None:
        return f"{record.file}, line {record.line}"
    return f"{record.file}, sheet {record.sheet}, row {record.line}"
