"""What a report rests on: the files, what is missing from them, and the layouts not verified."""

from dataclasses import dataclass
from os import PathLike
from pathlib import Path

from zbms_jru import editions
from zbms_jru.record import parse_record
from zbms_jru.reporting.phrases import Row
from zbms_jru.reporting.subject import Subject
from zbms_jru.store.folder import file_sha256


@dataclass(frozen=True)
class Sources:
    """`dumps` is by SHA-256, each with the `number` by which the page cites it.

    `site` is the name and SHA-256 of the site list.
    """

    dumps: dict[str, Row]
    gaps: list[Row]
    holes: list[Row]
    flagged: list[Row]
    unverified: list[Row]
    undated: int
    site: tuple[str, str] | None


def gather(subject: Subject, cited: set[str], site: str | PathLike[str] | None) -> Sources:
    """The dumps with records in the period, and the `cited` ones beside them."""
    holes = _holes(subject)
    cited = cited | {hole["dump"] for hole in holes}
    dumps = [
        row
        for row in subject.rows(
            """SELECT d.*, coalesce(used, 0) AS used FROM dumps d
            LEFT JOIN (
                SELECT dump, count(*) AS used FROM records WHERE in_period(time) GROUP BY dump
            ) ON dump = sha256
            ORDER BY first_time, name, sha256"""
        )
        if row["used"] or row["sha256"] in cited or subject.everything
    ]
    numbered: dict[str, Row] = {
        row["sha256"]: {**row, "number": number} for number, row in enumerate(dumps, 1)
    }
    gaps = subject.rows(
        "SELECT dump, byte_offset, bytes, reason, damage FROM gaps ORDER BY NOT damage, 1, 2"
    )
    (undated,) = subject.rows("SELECT count(*) AS records FROM records WHERE time IS NULL")
    return Sources(
        dumps=numbered,
        gaps=[gap for gap in gaps if gap["dump"] in numbered],
        holes=holes,
        flagged=subject.rows(
            """SELECT dump, status, count(*) AS records, min(byte_offset) AS byte_offset
            FROM _log WHERE in_period(time) AND status <> 'ok' GROUP BY ALL ORDER BY ALL"""
        ),
        unverified=_unverified(subject),
        undated=undated["records"],
        site=None if site is None else _fingerprint(Path(site)),
    )


def _holes(subject: Subject) -> list[Row]:
    """Those while the train moves come first."""
    return subject.rows(
        """SELECT
            nid_engine, time, dump, byte_offset, lag(time) OVER w AS since,
            (epoch_ms(time) - epoch_ms(since)) / 1000 AS seconds,
            NOT coalesce(speed_kmh = 0 AND lag(speed_kmh) OVER w = 0, false) AS moving
        FROM running
        WINDOW w AS (PARTITION BY nid_engine, stretch ORDER BY record_no)
        QUALIFY after_hole AND (
            in_period(time) OR in_period(since) OR (since < period_start() AND time >= period_end())
        )
        ORDER BY NOT moving, time, nid_engine"""
    )


def _unverified(subject: Subject) -> list[Row]:
    rows = subject.rows(
        """SELECT edition, nid_message, count(*) AS records, arg_min(raw, seq) AS raw
        FROM records WHERE in_period(time) AND NOT verified GROUP BY ALL ORDER BY 1, 2"""
    )
    return [{**row, **_doubt(row)} for row in rows]


def _doubt(row: Row) -> dict[str, str]:
    """The message's name, and what is in doubt in its first such record."""
    edition = editions.edition(row["edition"])
    record = parse_record(row["raw"], edition)
    message = edition.messages.get(row["nid_message"])
    fields = (*record.header, *record.body, *(record.embedded.fields if record.embedded else ()))
    doubts = [] if edition.verified else [f"header: {edition.note}"]
    doubts += [message.note] if message and not message.verified else []
    doubts += [f"{f.name}: {f.variable.note}" for f in fields if not f.variable.verified]
    problems = record.embedded.problems if record.embedded else ()
    doubts += [each.message for each in problems if each.code == "unverified_layout"]
    return {"name": record.name, "doubt": "; ".join(dict.fromkeys(d.rstrip(": ") for d in doubts))}


def _fingerprint(path: Path) -> tuple[str, str]:
    """Standard input cannot be read a second time."""
    return path.name, file_sha256(path) if path.is_file() else ""
