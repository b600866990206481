"""What a dry run says of a file. Users send it to others, so it holds no driver's identity."""

from collections import Counter
from collections.abc import Iterator
from pathlib import Path

import pyarrow.parquet as pq

from zbms_codec.wording import counted
from zbms_jru.containers import Content
from zbms_jru.importers.notes import Notes, Place, form_of
from zbms_jru.ingestion.decoding import Summary

_FORMS_SHOWN = 30
_VEHICLES_SHOWN = 10


def describe(summary: Summary, draft: Path) -> Iterator[str]:
    """What was recognised in a file that has been written to `draft`, and what was not."""
    encoding = summary.get("encoding")
    yield f"format: {summary['container']}" + (f", {encoding}" if encoding else "")
    if summary["first_time"]:
        first, last = (f"{summary[key]:%Y-%m-%d %H:%M:%S}" for key in ("first_time", "last_time"))
        yield f"time: {first} to {last} UTC"
    counts = _counts(draft, "nid_engine", "topic", "status")
    if engines := sorted(each for each in counts["nid_engine"] if each is not None):
        more = ", ..." if len(engines) > _VEHICLES_SHOWN else ""
        yield f"vehicles: {', '.join(map(str, engines[:_VEHICLES_SHOWN]))}{more}"
    yield f"messages: {_listed(counts['topic'])}"
    del counts["status"]["ok"]
    if counts["status"]:
        yield f"flagged: {_listed(counts['status'])}"
    if lacks := summary.get("lacks"):
        yield f"lacks: {', '.join(lacks)}"
    yield from summary.get("notes", ())


def line_forms(content: Content) -> Iterator[str]:
    """The forms of the lines at the start of a text that is of no known format."""
    forms = Notes()
    for number, line in enumerate((content.text_head or "").splitlines(), 1):
        if line.strip():
            forms.add(f"`{form_of(line)}`", Place(number))
    if found := list(forms):
        yield f"its start has {counted(len(found), 'form')} of line (a: letters, 9: digits)"
        commonest = sorted(found, key=lambda note: -note.count)[:_FORMS_SHOWN]
        yield from (str(note) for note in found if note in commonest)


def _counts(draft: Path, *names: str) -> dict[str, Counter[str | int | None]]:
    counts: dict[str, Counter[str | int | None]] = {name: Counter() for name in names}
    with pq.ParquetFile(draft / "records.parquet") as file:
        for batch in file.iter_batches(columns=list(names), use_threads=False):
            for name in names:
                for each in batch[name].value_counts().to_pylist():
                    counts[name][each["values"]] += each["counts"]
    return counts


def _listed(counts: Counter[str | int | None]) -> str:
    return ", ".join(f"{count:,} {name or 'unknown'}" for name, count in counts.most_common())
