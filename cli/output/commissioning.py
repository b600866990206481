"""Findings and differences: as lines to read, or as rows. Shared by check, diff, rules and calc."""

from __future__ import annotations

import os
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import TYPE_CHECKING

import click

from zbms_cli.options import Command
from zbms_cli.output.messages import complain, printable, tell
from zbms_cli.output.streams import text_output
from zbms_cli.output.tables import write_table
from zbms_codec.files.output import write_file
from zbms_codec.railway.profiles import BUNDLED

if TYPE_CHECKING:
    from zbms_codec.commissioning import CheckResult, DiffResult
    from zbms_codec.commissioning.calculations import Figure
    from zbms_codec.commissioning.catalogue import RuleRow

FORMATS = ("table", "csv", "json", "xlsx")

_FINDING = ("rule", "severity", "nid_c", "nid_bg", "message", "clause", "measured", "allowed")
_FINDING_PLACE = ("n_pig", "nid_loop", "aspect", "place")
_ENTRY = ("status", "nid_c", "nid_bg", "n_pig", "nid_loop", "aspect")
_CHANGE = ("packet", "variable", "design_raw", "design_meaning", "readback_raw", "readback_meaning")

report_option = click.option(
    "--report",
    type=click.Path(dir_okay=False, path_type=Path),
    metavar="FILE.html",
    help="Also write a printable protocol.",
)


def profile_option(default: str | None) -> Callable[[Command], Command]:
    def known(_context: click.Context, _option: click.Parameter, value: str | None) -> str | None:
        if (
            value
            and value.replace("-", "").isalnum()
            and value.lower() not in BUNDLED
            and not os.path.lexists(value)
        ):
            raise click.BadParameter(f"{value!r} is neither a file nor one of {', '.join(BUNDLED)}")
        return value

    return click.option(
        "--profile",
        metavar="|".join((*BUNDLED, "FILE")),
        default=default,
        show_default=True,
        callback=known,
        help="The railway whose rules apply: a bundled profile, or your own YAML file.",
    )


def write_findings(result: CheckResult, fmt: str, out: Path | None) -> None:
    if fmt == "table":
        _write_lines(_finding_lines(result), out)
    else:
        columns = _FINDING + _FINDING_PLACE
        write_table(columns, ([getattr(f, c) for c in columns] for f in result.findings), fmt, out)


def write_differences(result: DiffResult, fmt: str, out: Path | None) -> None:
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
    if fmt == "table":
        lines = (f"{q}: {v if isinstance(v, int) else f'{v:.2f}'} {unit}" for q, v, unit in figures)
        _write_lines(lines, out)
    else:
        write_table(
            figures[0]._fields, ((q, round(v, 4), unit) for q, v, unit in figures), fmt, out
        )


def conclude(result: CheckResult | DiffResult, report: Path | None) -> None:
    """Tell the verdict, write the protocol, and end with status 1 if the verdict is failed."""
    for file in result.inputs:
        if file.note:
            complain(f"{file.name}: {file.note}", "info")
    tell(f"{result.verdict}: {result.summary}")
    if report:
        write_file(report, result.html())
        tell(f"protocol written to {report}")
    if not result.ok:
        raise SystemExit(1)


def _write_lines(lines: Iterable[str], out: Path | None) -> None:
    with text_output(out) as stream:
        stream.writelines(printable(line.rstrip()) + "\n" for line in lines)


def _finding_lines(result: CheckResult) -> Iterator[str]:
    """Rules that lack the same thing share a line."""
    unchecked = defaultdict(list)
    for finding in result.findings:
        subject = finding.subject or finding.place
        text = f"{subject}: {finding.message}" if subject else finding.message
        if finding.severity == "info":
            unchecked[text].append(finding.rule)
            continue
        yield f"{finding.severity:<8}{finding.rule} {text}"
        if finding.measured:
            allowed = f"; allowed: {finding.allowed}" if finding.allowed else ""
            yield f"{'':<12}measured: {finding.measured}{allowed}"
        place = f"; {finding.place}" if finding.subject and finding.place else ""
        yield f"{'':<12}{finding.clause}{place}"
    for text, rules in unchecked.items():
        yield f"{'info':<8}{' '.join(rules)} {text}"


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
