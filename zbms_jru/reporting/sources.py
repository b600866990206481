"""What a report rests on: the files, what is missing from them, and the layouts not verified."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import Any

from zbms_codec.translation import _, joined
from zbms_jru import editions
from zbms_jru.analyses.selection import Selection
from zbms_jru.record import parse_record
from zbms_jru.reporting.formatting import some
from zbms_jru.reporting.rows import Key, Row, among, key_of
from zbms_jru.reporting.subject import Subject
from zbms_jru.store.folder import file_sha256

MOST_ROWS = 100
# By the signals in the column `lacks` of the view `exports`.
_LACKS = {
    "time": _("no times"),
    "vehicle": _("no vehicle is named"),
    "speed": _("no speed"),
    "position": _("no position, so distances are worked out from the speed"),
    "groups": _("no balise groups, so only a group fault that is reported can show"),
    "mode": _("no mode, so a train trip does not show, and trips are not told apart"),
    "level": _("no level"),
    "brakes": _("no brake commands, so an intervention does not show"),
    "permitted_speed": _("no permitted speed"),
    "telegrams": _("no telegrams, so the authority and the curves cannot be replayed"),
    "regular_records": _("events only, so missing rows do not show"),
}
_SUPPLIED = {
    "site": _("Site list"),
    "national_values": _("National values"),
    "train_data": _("Train data"),
}


@dataclass(frozen=True)
class Sources:
    """`files` is by SHA-256, each with the `number` by which the page cites it.

    `lines` has the sheet and line of each cited record of an export. `supplied` gives the kind,
    name and SHA-256 of each other file that the user gave.
    """

    files: dict[str, Row]
    lines: dict[Key, Row]
    gaps: list[Row]
    log_gaps: list[Row]
    flagged: list[Row]
    conflicts: list[Row]
    unverified: list[Row]
    undated: int
    supplied: list[tuple[str, str, str]]


def gather(subject: Subject, cited: Iterable[Key], selection: Selection) -> Sources:
    """The files with records in the period, and those of the `cited` records beside them."""
    log_gaps, flagged = subject.rows("FROM _log_gaps"), subject.rows("FROM _flagged_records")
    conflicts = [row for row in subject.conflicts if row["wanted"]]
    keys = {*cited, *map(key_of, (*log_gaps[:MOST_ROWS], *flagged, *conflicts[:MOST_ROWS]))}
    keys |= {
        (row["other_dump"], row["other_byte_offset"])
        for row in subject.conflicts
        if key_of(row) in keys
    }
    named = {dump for dump, _offset in keys}
    listed = (f for f in subject.files if f["used"] or f["sha256"] in named or subject.everything)
    files = {row["sha256"]: {**row, "number": number} for number, row in enumerate(listed, 1)}
    gaps = subject.rows(
        "SELECT dump, byte_offset, bytes, reason, damage FROM gaps ORDER BY NOT damage, 1, 2"
    )
    gaps = [gap for gap in gaps if gap["dump"] in files]
    keys |= set(map(key_of, gaps[:MOST_ROWS]))
    exported = [key for key in keys if files[key[0]]["export_kind"]]
    lines = subject.rows(f"SELECT * EXCLUDE (text) FROM source_texts WHERE {among(exported)}")
    (undated,) = subject.rows("SELECT count(*) AS records FROM records WHERE time IS NULL")
    given: dict[str, Any] = dict(selection)
    return Sources(
        files=dict(files),
        lines={key_of(row): row for row in lines},
        gaps=gaps,
        log_gaps=log_gaps,
        flagged=flagged,
        conflicts=conflicts,
        unverified=[{**row, **_doubt(row)} for row in subject.rows("FROM _unverified_messages")],
        undated=undated["records"],
        supplied=[
            (kind, *_hashed(given[key])) for key, kind in _SUPPLIED.items() if given.get(key)
        ],
    )


def lacks(subject: Subject) -> Iterator[str]:
    """What the exports in the period do not have: a sentence for the files that lack the same."""
    files: dict[tuple[str, ...], list[str]] = {}
    for file in subject.files:
        if file["used"] and (signals := tuple(each for each in _LACKS if each in file["lacks"])):
            files.setdefault(signals, []).append(file["name"])
    for signals, names in files.items():
        lacking = joined(map(_LACKS.get, signals), "; ")
        yield _("{files}: {lacks}.", files=some(names), lacks=lacking)


def _doubt(row: Row) -> dict[str, str]:
    """The message's name, and what is in doubt in it and in its first record."""
    edition = editions.edition(row["edition"])
    message = edition.messages.get(row["nid_message"])
    doubts = [] if edition.verified else [f"header: {edition.note}"]
    doubts += [message.note] if message and not message.verified else []
    if row["raw"] is not None:
        record = parse_record(row["raw"], edition)
        embedded = record.embedded
        fields = (*record.header, *record.body, *(embedded.fields if embedded else ()))
        doubts += [f"{f.name}: {f.variable.note}" for f in fields if not f.variable.verified]
        problems = embedded.problems if embedded else ()
        doubts += [each.message for each in problems if each.code == "unverified_layout"]
    doubt = "; ".join(dict.fromkeys(each.rstrip(": ") for each in doubts))
    return {"name": message.name if message else "", "doubt": doubt}


def _hashed(file: str | PathLike[str]) -> tuple[str, str]:
    """Standard input cannot be read a second time."""
    path = Path(file)
    return path.name, file_sha256(path) if path.is_file() else ""
