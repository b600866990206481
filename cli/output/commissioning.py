"""Findings and differences: as lines to read, or as rows. Shared by check, diff, rules and calc."""

from __future__ import annotations

import datetime
from collections import defaultdict
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from zbms_cli.options import Command
from zbms_cli.output.messages import complain, printable, tell
from zbms_cli.output.streams import text_output
from zbms_cli.output.tables import write_table
from zbms_codec.translation import LANGUAGES

if TYPE_CHECKING:
    from zbms_codec.commissioning import CheckResult, DiffResult, Finding
    from zbms_codec.commissioning.calculations import Figure
    from zbms_codec.commissioning.rule_list import RuleRow

FORMATS = ("table", "csv", "json", "xlsx")

_FINDING = ("rule", "severity", "nid_c", "nid_bg", "message", "clause", "measured", "allowed")
_FINDING_PLACE = ("n_pig", "nid_loop", "aspect", "place", "line", "track", "km")
_FINDING_STATE = ("row", "caused_by", "accepted_by", "accepted_reason")
_ENTRY = ("status", "nid_c", "nid_bg", "n_pig", "nid_loop", "aspect")
_CHANGE = ("packet", "variable", "design_raw", "design_meaning", "readback_raw", "readback_meaning")

_PROTOCOL_OPTIONS = (
    click.option(
        "--report",
        type=click.Path(dir_okay=False, path_type=Path),
        metavar="FILE.html",
        help="Also write a printable protocol.",
    ),
    click.option(
        "--language",
        type=click.Choice(LANGUAGES, case_sensitive=False),
        default="en",
        show_default=True,
        help="Language of the protocol. The translations are model-made.",
    ),
    click.option(
        "--site-name", metavar="TEXT", help="For the title block.  [default: the site list's title]"
    ),
    click.option(
        "--stage", metavar="TEXT", default="", help="For the title block: the project stage."
    ),
    click.option("--document-version", metavar="TEXT", default="", help="For the title block."),
    click.option("--date", metavar="TEXT", help="For the title block.  [default: today]"),
)


def protocol_options(command: Command) -> Command:
    """`--report`, and the options that `conclude` passes on to the protocol."""
    for option in reversed(_PROTOCOL_OPTIONS):
        command = option(command)
    return command


def write_findings(result: CheckResult, fmt: str, out: Path | None) -> None:
    if _keeps_older(result, out):
        fmt, out = "table", None
    if fmt == "table":
        _write_lines(_finding_lines(result), out)
    else:
        columns = _FINDING + _FINDING_PLACE + _FINDING_STATE
        write_table(columns, ([getattr(f, c) for c in columns] for f in result.findings), fmt, out)


def write_differences(result: DiffResult, fmt: str, out: Path | None) -> None:
    if _keeps_older(result, out):
        fmt, out = "table", None
    if fmt == "table":
        _write_lines(_difference_lines(result), out)
        return
    rows = (
        [
            *(getattr(entry, name) for name in _ENTRY),
            *(getattr(change, name, None) for name in _CHANGE),
            ".".join(map(str, change.iteration)) if change else "",
            "; ".join(entry.faults + entry.notes),
            entry.design,
            entry.readback,
        ]
        for entry in result.entries
        for change in entry.changes or (None,)
    )
    columns = (*_ENTRY, *_CHANGE, "iteration", "note", "design_place", "readback_place")
    write_table(columns, rows, fmt, out)


def write_rules(rules: list[RuleRow], fmt: str, out: Path | None, *, full: bool) -> None:
    if fmt != "table":
        write_table(rules[0]._fields, rules, fmt, out)
    elif full:
        _write_lines((line for rule in rules for line in _rule_lines(rule)), out)
    else:
        write_table(rules[0]._fields[:5], (rule[:5] for rule in rules), fmt, out)


def write_figures(figures: list[Figure], fmt: str, out: Path | None) -> None:
    if fmt != "table":
        rows = ((each.quantity, each.rounded(4), each.unit) for each in figures)
        write_table(("quantity", "value", "unit"), rows, fmt, out)
        return
    decimals = [0 if isinstance(each.value, int) else 2 for each in figures]
    shown = zip(figures, decimals, strict=True)
    _write_lines((f"{f.quantity}: {f.rounded(n):.{n}f} {f.unit}" for f, n in shown), out)


def conclude(
    result: CheckResult | DiffResult, report: Path | None, date: str | None, **protocol: Any
) -> None:
    """Tell the verdict, write the protocol, and end with status 1 if the verdict is failed."""
    for file in result.inputs:
        if file.note:
            complain(f"{file.name}: {file.note}", "info")
    tell(f"{result.verdict}: {result.summary}")
    if report and not _keeps_older(result, report):
        page = result.html(date=datetime.date.today() if date is None else date, **protocol)
        with text_output(report) as page_file:
            page_file.write(page)
        tell(f"protocol written to {report}")
    if not result.ok:
        raise SystemExit(1)


def _keeps_older(result: CheckResult | DiffResult, path: Path | None) -> bool:
    """An older file is not replaced if the inputs, or one side of them, gave no telegram."""
    roles = ("design", "read-back") if hasattr(result, "entries") else ("telegrams",)
    read = {file.role for file in result.inputs if file.telegrams}
    if keeps := path is not None and path.is_file() and not read.issuperset(roles):
        complain(f"{path}: left as it was, since no telegram could be read", "warning")
    return keeps


def _write_lines(lines: Iterable[str], out: Path | None) -> None:
    with text_output(out) as stream:
        stream.writelines(printable(line.rstrip()) + "\n" for line in lines)


def _finding_lines(result: CheckResult) -> Iterator[str]:
    """A symptom takes one line beneath its cause. Rules that lack the same thing share a line."""
    unchecked = defaultdict(list)
    for finding in result.findings:
        subject = finding.subject or finding.place
        text = f"{subject}: {finding.message}" if subject else finding.message
        allowed = f"; allowed: {finding.allowed}" if finding.allowed else ""
        values = f"measured: {finding.measured}{allowed}" if finding.measured else ""
        if finding.severity == "info":
            unchecked[text].append(finding.rule)
        elif finding.caused_by:
            yield f"{'':<12}symptom {finding.rule} {text}" + (f" ({values})" if values else "")
        else:
            state = "accepted" if finding.accepted_by else finding.severity
            yield f"{state:<7} {finding.rule} {text}"
            yield from (f"{'':<12}{each}" for each in (values, _where(finding)) if each)
        if deviation := result.deviations.get(finding.row):
            yield f"{'':<12}accepted by {deviation.author}: {deviation.reason}"
    for text, rules in unchecked.items():
        yield f"{'info':<8}{' '.join(rules)} {text}"


def _where(finding: Finding) -> str:
    on_plan = (finding.line, finding.km and f"track {finding.track}, km {finding.km}")
    parts = (finding.clause, finding.subject and finding.place, ", ".join(filter(None, on_plan)))
    return "; ".join(filter(None, parts))


def _difference_lines(result: DiffResult) -> Iterator[str]:
    for entry in result.entries:
        if entry.ok and not entry.notes:
            continue
        places = ", ".join(filter(None, (entry.design, entry.readback)))
        yield f"{entry.status:<12}" + "  ".join(filter(None, (entry.subject, places)))
        for change in entry.changes:
            yield f"{'':<12}{change.name}: {change.design_meaning} -> {change.readback_meaning}"
        yield from (f"{'':<12}{text}" for text in entry.faults + entry.notes)


def _rule_lines(rule: RuleRow) -> Iterator[str]:
    yield f"{rule.rule}  {rule.title}"
    for name in ("profile", "clause", "limits", "columns"):
        if value := getattr(rule, name):
            yield f"     {name + ':':<9}{value}"
