"""A record of the store with its source and every field: what `zbms show` and a report print."""

import operator
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from datetime import datetime, tzinfo
from functools import cache
from os import PathLike, fspath
from pathlib import PurePath
from typing import Any

from zbms_codec.errors import InputError, ZbmsError
from zbms_codec.language import Layouts, load_layouts
from zbms_codec.wording import spelling_hint
from zbms_jru import editions
from zbms_jru.analyses.results import zoned
from zbms_jru.analyses.selection import time_zone, zone_name
from zbms_jru.analyses.settings import literal
from zbms_jru.record import parse_record
from zbms_jru.reporting.decoded import HEADER_COLUMNS, Part, decode_bytes, decode_export
from zbms_jru.reporting.rows import Key, Query, Row, among, key_of, rows_of
from zbms_jru.store import Catalogue, connect, overlap_groups

_SHORTEST_HASH = 8  # hex digits; a shorter word is more likely a part of a name
_MOST_NAMED = 5
# The base views by their full name, as a record that is cited may be older than the train chosen.
_ALL = "memory.main"
_LARGEST_PLACE = 2**62


@dataclass(frozen=True)
class StoredRecord:
    """One record: where it is, and what it holds.

    `dump` is the SHA-256 of the source `file`; with `byte_offset` it is the key in every view.
    `name` is that of message `nid_message`. `status` and `verified` are as in the view `records`.
    `parts` holds every field, in wire order.

    A record from the recorder's bytes has `hex`. A digit of it is x where the driver's identity may
    lie, and `withheld` gives the first and the last bit of each such range. A record is `split`
    if a ring buffer wrote its end at the start of the file.

    A record from an export has no bytes. Its evidence is `text`, which starts at `line` of the
    file, or is that row of `sheet`. `headings` is the line of headings of a table, and `note` says
    what in the text was not understood.

    `other_versions` are those of the same record in other downloads that disagree with this one.
    """

    dump: str
    byte_offset: int
    file: str
    time: datetime | None
    nid_engine: int | None
    edition: str
    nid_message: int | None
    name: str
    topic: str | None
    status: str
    verified: bool
    version_inferred: bool
    parts: list[Part]
    hex: str | None
    withheld: list[tuple[int, int]]
    split: bool = False
    sheet: str | None = None
    line: int | None = None
    text: str | None = None
    headings: str | None = None
    note: str | None = None
    other_versions: list["OtherVersion"] = field(default_factory=list)


@dataclass(frozen=True)
class OtherVersion:
    """`counts` says whether the analyses use this version. `differences` is as in `conflicts`."""

    record: StoredRecord
    counts: bool
    differences: str


def show(
    store: str | PathLike[str],
    dump: str | None = None,
    byte_offset: int | None = None,
    *,
    line: int | None = None,
    sheet: str | None = None,
    driver: bool = False,
    tz: str | tzinfo | None = None,
) -> list[StoredRecord]:
    """Decode the record at one place of a source file, in full.

    Args:
        store: The folder that `ingest` wrote, or a `Store`.
        dump: The source file: its name, or its SHA-256, of which eight digits are enough. It may be
            left out if the store has only one.
        byte_offset: The record's offset, as every view gives it, or any byte within the record.
        line: In place of `byte_offset`, for an export: any line of the record, or its row.
        sheet: The sheet that has this row, if several have it.
        driver: Show the driver's identity. Without it, the identity is masked in the fields, in
            the hex and in the source text.
        tz: The zone of the record's time. The default is UTC.

    Returns:
        The record, in a list. A row of a table of signals can give several.

    Raises:
        InputError: The store cannot be read, `dump` names no file or several, or there is no
            record at that place.
    """
    if (byte_offset is None) == (line is None):
        raise InputError("give either a byte offset or a line")
    place = operator.index(byte_offset if line is None else line)  # type: ignore[arg-type]
    zone, catalogue = time_zone(tz), Catalogue(store)
    sha256, name = _source_file(catalogue, dump)
    place = min(max(place, -1), _LARGEST_PLACE)
    with _opened(store, [sha256], zone) as query:
        if line is None:
            offsets, where = _at_offset(query, place), f"{name}, byte offset {byte_offset}"
        elif query("FROM exports"):
            offsets, where = _at_line(query, place, sheet, name), f"{name}, line {line}"
        else:
            raise InputError("this is a binary dump and has no lines: give a byte offset", name)
        found = read_records(query, [(sha256, offset) for offset in offsets], driver=driver)
        if not found:
            raise InputError(_why_no_record(query, offsets[0] if offsets else None), where)
    engines = {each.nid_engine for each in found.values()}
    logs = catalogue.coverage(engines.pop() if len(engines) == 1 else None)
    groups = ({each.sha256 for each in group} for group in overlap_groups(logs))
    overlapping = set().union(*(group for group in groups if sha256 in group))
    if len(overlapping) > 1:
        with _opened(store, overlapping, zone) as query:
            found = with_other_versions(store, found, query("FROM conflicts"), zone, driver=driver)
    return list(found.values())


@contextmanager
def _opened(store: str | PathLike[str], dumps: Iterable[str], zone: tzinfo) -> Iterator[Query]:
    """Opened alone, a file shows all its records, also those that count in another download."""
    with connect(store, dumps=dumps) as connection:
        yield lambda sql: rows_of(zoned(connection.sql(sql).to_arrow_table(), zone_name(zone)))


def with_other_versions(
    store: str | PathLike[str],
    records: Mapping[Key, StoredRecord],
    conflicts: Sequence[Row],
    zone: tzinfo,
    *,
    driver: bool,
) -> dict[Key, StoredRecord]:
    """The records, each with the versions of it that these rows of `conflicts` name."""
    pairs = []
    for row in conflicts:
        counted, other = key_of(row), (row["other_dump"], row["other_byte_offset"])
        pairs += [(counted, other, False, row), (other, counted, True, row)]
    pairs = [pair for pair in pairs if pair[0] in records]
    versions: dict[Key, StoredRecord] = {}
    for dump in {other[0] for _own, other, *_rest in pairs}:
        with _opened(store, [dump], zone) as query:
            keys = (other for _own, other, *_rest in pairs if other[0] == dump)
            versions |= read_records(query, keys, driver=driver)
    found = dict(records)
    for own, other, counts, row in pairs:
        version = OtherVersion(versions[other], counts, row["differences"])
        found[own] = replace(found[own], other_versions=[*found[own].other_versions, version])
    return found


def read_records(query: Query, keys: Iterable[Key], *, driver: bool) -> dict[Key, StoredRecord]:
    """The records with these keys, in the order in which they were written."""
    wanted = set(keys)
    rows = query(
        f"""SELECT
            dump, byte_offset, name, container, layouts, layouts_sha256, time, r.edition, topic,
            bytes, status, verified, raw, embedded_version, version_inferred,
            {", ".join(HEADER_COLUMNS)}
        FROM {_ALL}.records r JOIN dumps ON sha256 = dump WHERE {among(wanted)} ORDER BY seq"""
    )
    rows = [row for row in rows if key_of(row) in wanted]
    exported = _exported(query, [row for row in rows if row["raw"] is None], driver)
    layouts = cache(_layouts)
    return {
        key_of(row): exported.get(key_of(row))
        or _from_bytes(row, layouts(row["layouts"], row["layouts_sha256"]), driver=driver)
        for row in rows
    }


def _from_bytes(row: Row, layouts: Layouts | None, *, driver: bool) -> StoredRecord:
    record = parse_record(
        row["raw"], row["edition"], version=row["embedded_version"], layouts=layouts
    )
    split = row["byte_offset"] + len(record.raw) > row["bytes"]
    return StoredRecord(
        **_identified(row), **vars(decode_bytes(record, driver=driver)), split=split
    )


def _exported(query: Query, rows: Sequence[Row], driver: bool) -> dict[Key, StoredRecord]:
    if not rows:
        return {}
    from zbms_jru.reporting import source_text  # it loads every importer

    condition = among(map(key_of, rows))
    texts = {key_of(row): row for row in query(f"FROM source_texts WHERE {condition}")}
    fields: dict[Key, list[Row]] = {}
    for row in query(f"FROM {_ALL}.fields WHERE {condition} ORDER BY bit_offset"):
        fields.setdefault(key_of(row), []).append(row)
    headings_of = cache(lambda dump: source_text.heading_line(_above_rows(query, dump)))
    found = {}
    for row in rows:
        key = key_of(row)
        source = texts[key]
        is_csv_table = row["container"] == "signal_table" and source["sheet"] is None
        headings = headings_of(row["dump"]) if is_csv_table else None
        text = source["text"].rstrip("\r\n")
        if not driver:
            text = source_text.masked(text, row["container"], row["driver_id"], headings)
        found[key] = StoredRecord(
            **_identified(row),
            **vars(decode_export(row, fields.get(key, ()), driver=driver)),
            **{name: source[name] for name in ("sheet", "line", "note")},
            text=text,
            headings=headings,
        )
    return found


def _identified(row: Row) -> dict[str, Any]:
    same = ("dump", "byte_offset", "time", "nid_engine", "edition", "nid_message", "topic")
    message = editions.edition(row["edition"]).messages.get(row["nid_message"])
    return {name: row[name] for name in (*same, "status", "verified")} | {
        "file": row["name"],
        "name": message.name if message else (row["topic"] or "unknown message").upper(),
        "version_inferred": bool(row["version_inferred"]),
    }


def _above_rows(query: Query, dump: str) -> list[str]:
    above = query(
        f"""SELECT text FROM source_texts JOIN gaps USING (dump, byte_offset)
        WHERE dump = {literal(dump)} AND reason = 'file_start' ORDER BY byte_offset"""
    )
    return [row["text"] for row in above]


def _layouts(name: str | None, sha256: str | None) -> Layouts | None:
    """Those given at ingest, if they are still the same. Otherwise packet 44 is shown raw."""
    try:
        layouts = load_layouts(name) if name else None
    except (ZbmsError, OSError):
        return None
    return layouts if layouts and layouts.sha256 == sha256 else None


def _source_file(catalogue: Catalogue, given: str | None) -> tuple[str, str]:
    """The SHA-256 and the name of the one file that is meant."""
    files = found = list({each.sha256: each.name for each in catalogue.coverage()}.items())
    if not files:
        raise InputError("the store holds no records", catalogue.folder.place)
    if given is not None:
        given, digits = fspath(given), fspath(given).lower().ljust(_SHORTEST_HASH)
        found = (
            [(sha256, name) for sha256, name in files if name == given]
            or [(sha, name) for sha, name in files if PurePath(name).name == PurePath(given).name]
            or [(sha256, name) for sha256, name in files if sha256.startswith(digits)]
        )
    if not found:
        hint = spelling_hint(given, (name for _sha256, name in files))
        raise InputError(f"no file in the store has this name or SHA-256{hint}", str(given))
    if len(found) > 1:
        names = ", ".join(f"{name} ({sha256[:12]})" for sha256, name in found[:_MOST_NAMED])
        cause = f"{len(found)} files fit; give the name or the SHA-256 of one: {names}"
        raise InputError(cause + ", ..." * (len(found) > _MOST_NAMED), given or "show")
    return found[0]


def _at_offset(query: Query, offset: int) -> list[int]:
    """The start of the record or gap that has this byte."""
    rows = query(
        f"""SELECT byte_offset FROM (
            SELECT byte_offset, coalesce(octet_length(raw), 1) AS bytes FROM records
            UNION ALL SELECT byte_offset, bytes FROM gaps
        ) WHERE {offset} BETWEEN byte_offset AND byte_offset + bytes - 1
        ORDER BY byte_offset DESC LIMIT 1"""
    )
    return [row["byte_offset"] for row in rows]


def _at_line(query: Query, line: int, sheet: str | None, name: str) -> list[int]:
    """The key of each record or gap whose text has this line."""
    rows = query(
        f"""SELECT byte_offset, sheet FROM source_texts
        WHERE line <= {line} AND sheet IS NOT DISTINCT FROM coalesce({literal(sheet)}, sheet)
            AND {line} - line < if(sheet IS NULL, len(split(rtrim(text, chr(10)), chr(10))), 1)
        ORDER BY byte_offset"""
    )
    offsets = [row["byte_offset"] for row in rows]
    listed = literal(offsets)[1:-1] or "NULL"
    records = query(f"SELECT byte_offset FROM records WHERE byte_offset IN ({listed})")
    with_record = {row["byte_offset"] for row in records}
    sheets = dict.fromkeys(row["sheet"] for row in rows if row["byte_offset"] in with_record)
    if len(sheets) > 1:
        raise InputError(f"give the sheet: row {line} is in {', '.join(map(repr, sheets))}", name)
    return offsets


def _why_no_record(query: Query, offset: int | None) -> str:
    for gap in query(f"SELECT reason FROM gaps WHERE byte_offset = {literal(offset)} LIMIT 1"):
        return f"this is no record, but a gap ({gap['reason'].replace('_', ' ')})"
    return "there is no record here: `zbms records` lists them"
