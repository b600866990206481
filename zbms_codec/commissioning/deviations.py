"""Accepted deviations: findings that somebody has signed for, each with a reason.

A deviation names its finding by rule, subject and values. When the values change, it lapses.
"""

import hashlib
import os
from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

from zbms_codec.commissioning.aspects import aspect_name
from zbms_codec.commissioning.findings import Finding, identity
from zbms_codec.errors import InputError
from zbms_codec.files.entries import Entry
from zbms_codec.files.tables import column_key, parse_csv, parse_workbook
from zbms_codec.files.text import decode_text, guessed_encoding, place_of, read_bytes
from zbms_codec.files.workbooks import is_unsaved_formula, is_workbook
from zbms_codec.files.yaml_files import load_yaml_documents
from zbms_codec.railway.profiles import all_rules
from zbms_codec.translation import _

MAX_BYTES = 8 * 2**20
MAX_DEVIATIONS = 10_000

_NUMBERS = {"nid_c": 1023, "nid_bg": 16383, "n_pig": 7, "nid_loop": 16383}
_TEXTS = ("aspect", "message", "measured", "allowed", "date")
_KEYS = ("rule", *_NUMBERS, *_TEXTS, "reason", "author")
# The rows that `zbms check` writes have these two columns ready to be filled in.
_HEADINGS = {column_key(key): key for key in _KEYS} | {
    "acceptedby": "author",
    "acceptedreason": "reason",
}


@dataclass(frozen=True, kw_only=True)
class Deviation:
    """One accepted finding. `place` is where it stands in its file."""

    rule: str
    nid_c: int | None
    nid_bg: int | None
    n_pig: int | None
    nid_loop: int | None
    aspect: str
    message: str
    measured: str
    allowed: str
    reason: str
    author: str
    date: str
    place: str

    @property
    def subject(self) -> str:
        return identity(self.nid_c, self.nid_bg, self.n_pig, self.nid_loop, self.aspect)

    def covers(self, finding: Finding) -> bool:
        """A finding without values can be named only by its message."""
        values = (self.measured, self.allowed) == (
            _plain(finding.measured),
            _plain(finding.allowed),
        )
        named = self.message == _plain(finding.message)
        return values and (named or (not self.message and bool(finding.measured)))


class Deviations(NamedTuple):
    """A file of accepted deviations. `note` says if its encoding is a guess."""

    entries: tuple[Deviation, ...]
    file: str
    sha256: str
    note: str


class Decision(NamedTuple):
    """`accepted` are the findings that are covered. `lapsed` are the other deviations, and why."""

    accepted: dict[Finding, Deviation]
    lapsed: list[tuple[Deviation, str]]


def read_deviations(path: str | os.PathLike[str], encoding: str | None = None) -> Deviations:
    """Read a YAML list, or a table whose rows with a reason or an author are deviations.

    Raises `InputError` for a deviation without a rule, a subject, a reason or an author.
    """
    data, place = read_bytes(path, limit=MAX_BYTES), place_of(path)
    if place.lower().endswith((".yaml", ".yml", ".json")):
        documents = load_yaml_documents(decode_text(data, place, encoding), place)
        entries = [e for each in documents for e in Entry(each, place).items(most=MAX_DEVIATIONS)]
    else:
        entries = list(_rows(data, place, encoding))
    if len(entries) > MAX_DEVIATIONS:
        raise InputError(f"more than the limit of {MAX_DEVIATIONS:,} deviations", place)
    read = tuple(map(_deviation, entries))
    plain = is_workbook(data) or all((each.reason + each.author).isascii() for each in read)
    guess = None if plain else guessed_encoding(data, encoding)
    note = _("names taken as {guess} (--encoding settles it)", guess=guess) if guess else ""
    return Deviations(read, place, hashlib.sha256(data).hexdigest(), note)


def decide(deviations: Iterable[Deviation], findings: Iterable[Finding]) -> Decision:
    candidates = defaultdict(list)
    for finding in findings:
        if finding.severity != "info":
            candidates[_named(finding)].append(finding)
    decision = Decision({}, [])
    unused = []
    for deviation in deviations:
        covered = [each for each in candidates[_named(deviation)] if deviation.covers(each)]
        if len({each.message for each in covered}) > 1:
            decision.lapsed.append((deviation, _("it fits several findings: add the message")))
        elif covered:
            decision.accepted.update(dict.fromkeys(covered, deviation))
        else:
            unused.append(deviation)
    for deviation in unused:
        changed = any(each not in decision.accepted for each in candidates[_named(deviation)])
        why = (
            _("the finding's values or message have changed")
            if changed
            else _("there is no such finding")
        )
        decision.lapsed.append((deviation, why))
    return decision


def _named(each: Finding | Deviation) -> Hashable:
    return each.rule, each.nid_c, each.nid_bg, each.n_pig, each.nid_loop, each.aspect


def _rows(data: bytes, place: str, encoding: str | None) -> Iterator[Entry]:
    workbook = is_workbook(data)
    tables = (
        parse_workbook(data, place)
        if workbook
        else [parse_csv(decode_text(data, place, encoding), place)]
    )
    found = [(table.place, below) for table in tables if (below := table.below(["rule"]))]
    if not found:
        raise InputError(
            "no header row: accepted deviations have the columns " + ", ".join(_KEYS), place
        )
    for sheet, (header, rows) in found:
        keys = [_HEADINGS.get(column_key(heading)) for heading in header.cells]
        if missing := [key for key in ("reason", "author") if key not in keys]:
            raise InputError(
                f"required column missing: {', '.join(missing)}", f"{sheet}:{header.line}"
            )
        for row in rows:
            cells = {key: cell for key, cell in zip(keys, row.cells, strict=False) if key and cell}
            entry = Entry(cells, f"{sheet}:{row.line}")
            if formula := next((key for key in cells if is_unsaved_formula(cells[key])), None):
                raise entry[formula].error("a formula without a saved value")
            if cells.keys() & {"reason", "author"}:
                yield entry


def _deviation(entry: Entry) -> Deviation:
    entry.mapping(*_KEYS)
    numbers = {
        key: entry[key].whole(0, most) if entry[key].given else None
        for key, most in _NUMBERS.items()
    }
    if numbers["nid_c"] is None or (numbers["nid_bg"] is None) == (numbers["nid_loop"] is None):
        raise entry.error(
            "a deviation is for one group or loop: give nid_c, and nid_bg or nid_loop"
        )
    texts = {key: _plain(entry[key].text("text")) if entry[key].given else "" for key in _TEXTS}
    for key, what in (("reason", "why it is accepted"), ("author", "who accepts it")):
        texts[key] = entry[key].text(what)
        if not texts[key]:
            raise entry[key].error(f"empty; say {what}")
    texts["aspect"] = aspect_name(texts["aspect"])
    return Deviation(rule=entry["rule"].choice(all_rules()), place=entry.place, **numbers, **texts)  # type: ignore[arg-type]


def _plain(text: str) -> str:
    """Without the apostrophe that keeps a spreadsheet from taking text for a formula."""
    return " ".join(text.removeprefix("'").split())
