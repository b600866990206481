"""The records that a finding rests on, and what each of them shows."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import chain

from zbms_codec.translation import _, joined
from zbms_jru.reporting import formatting
from zbms_jru.reporting.findings import Finding
from zbms_jru.reporting.phrase_book import recognised
from zbms_jru.reporting.rows import Key, key_of
from zbms_jru.reporting.stored_record import StoredRecord, read_records, with_other_versions
from zbms_jru.reporting.subject import Subject
from zbms_jru.reporting.trace import Piece

MOST_RECORDS = 10
_COMMANDED = {"service": _("service brake commanded"), "emergency": _("emergency brake commanded")}


@dataclass(frozen=True)
class Exhibit:
    """`name` is like 3.1: the first record of finding 3."""

    name: str
    shows: str
    record: StoredRecord

    @property
    def key(self) -> Key:
        return self.record.dump, self.record.byte_offset


def citations(finding: Finding, piece: Piece | None) -> dict[Key, list[str]]:
    """What each record shows, the most important first."""
    cited: list[tuple[Key, str]] = [(key_of(b), _COMMANDED[b["brake"]]) for b in finding.brakes]
    cited += [(key_of(trip), _("train tripped")) for trip in finding.trips]
    cited += [(key_of(each), recognised(each["what"])) for each in finding.evidence]
    for fault in finding.faults:
        name = formatting.group(fault)
        if fault is finding.first:
            first = _("the error") if fault["recorded"] else _("the first record to show the fault")
            cited.append((key_of(fault), first))
        if fault["announced_dump"]:
            announcement = fault["announced_dump"], fault["announced_byte_offset"]
            cited.append((announcement, _("announcement")))
        if piece and name and fault["kind"] != "missing":
            read = [row for _index, row in piece.passages if formatting.group(row) == name]
            cited += [(key_of(row), _("group {name} passed", name=name)) for row in read[-1:]]
    shown: dict[Key, list[str]] = {}
    for key, what in dict.fromkeys(cited):
        shown.setdefault(key, []).append(what)
    # A record in doubt is never the one that is left out for size.
    in_doubt = {key_of(row) for row in (*finding.conflicts, *finding.flagged)}
    for key in in_doubt - shown.keys():
        shown[key] = [_("a record in doubt")]
    return dict(sorted(shown.items(), key=lambda item: item[0] not in in_doubt))


def exhibits(
    subject: Subject, cited: Mapping[Finding, Mapping[Key, Sequence[str]]], *, driver: bool
) -> dict[Finding, list[Exhibit]]:
    """Up to MOST_RECORDS for each finding, in the order in which they were written."""
    kept = {finding: list(keys)[:MOST_RECORDS] for finding, keys in cited.items()}
    records = read_records(subject.rows, chain(*kept.values()), driver=driver)
    records = with_other_versions(
        subject.store, records, subject.conflicts, subject.zone, driver=driver
    )
    return {
        finding: [
            Exhibit(f"{finding.number}.{place}", joined(cited[finding][key], "; "), records[key])
            for place, key in enumerate((key for key in records if key in keys), 1)
        ]
        for finding, keys in kept.items()
    }
