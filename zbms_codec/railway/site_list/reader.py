"""Read a site list from CSV or xlsx, with its title rows, sections and several sheets."""

import hashlib
import os
from typing import NamedTuple

from zbms_codec.errors import InputError
from zbms_codec.files.tables import Row, Table, parse_csv, parse_workbook
from zbms_codec.files.text import decode_text, guessed_encoding, place_of, read_bytes
from zbms_codec.files.workbooks import is_workbook
from zbms_codec.railway.site import Site, Unused
from zbms_codec.railway.site_list.group_rows import completed, read_group, rows_by_group
from zbms_codec.railway.site_list.header import REQUIRED, find_column, read_header
from zbms_codec.railway.site_list.rows import PROFILE_COLUMNS, SiteRow, holds_data, read_rows
from zbms_codec.railway.site_list.track_rows import read_jumps, read_plan
from zbms_codec.railway.tracks import TrackPlan
from zbms_codec.translation import _

MAX_BYTES = 32 * 2**20
MAX_ROWS = 100_000

_SHOWN = 20  # problems in one error, and line numbers in one note
_TITLE_ROWS = 50  # above the header of a sheet without groups
_LINE_COLUMNS = (("group", "line"), ("track", "to_line"))
_TRACK_COLUMNS = {"km_jump", "to_line", "to_track", *PROFILE_COLUMNS}


class _Sheet(NamedTuple):
    """`columns` is None for a sheet that has no groups."""

    rows: list[SiteRow]
    unused: list[Unused]
    columns: set[str] | None = None
    title: str = ""


def read_site(
    path: str | os.PathLike[str], *, encoding: str | None = None, strict: bool = True
) -> Site:
    """Read a site list from a CSV file or an xlsx workbook; `-` is standard input.

    Every sheet with a column nid_bg is part of it, and every sheet of jumps, points or profiles.
    `encoding` is the code page of a CSV file without a byte-order mark; it is guessed if not given.
    Whatever was not used is named in `Site.unused`.

    Raises `InputError` if the file is no site list, or if a row cannot be read. With `strict=False`
    the error of a row is kept in `Site.problems` instead, and the value is left out; if it is a
    required one, its whole group.
    """
    data, place = read_bytes(path, limit=MAX_BYTES), place_of(path)
    if workbook := is_workbook(data):
        tables = parse_workbook(data, place)
    else:
        tables = [parse_csv(decode_text(data, place, encoding), place)]
    if sum(len(table.rows) for table in tables) > MAX_ROWS:
        raise InputError(f"more than the limit of {MAX_ROWS:,} rows", place)
    sheets = [_read_sheet(table, workbook) for table in tables]
    if not (with_groups := [sheet.columns for sheet in sheets if sheet.columns is not None]):
        needed = ", ".join(REQUIRED)
        raise InputError(f"no header row: a site list has the columns {needed} (or km)", place)
    rows = [row for sheet in sheets for row in sheet.rows]
    if all(row.describes_track for row in rows):
        raise InputError("no balises under the header row", place)
    _name_lines(sheets)
    jumps, by_group = TrackPlan(read_jumps(rows)), rows_by_group(rows)
    groups = {key: g for key, own in by_group.items() if (g := read_group(key, own, jumps))}
    plan = read_plan(rows, jumps, groups)
    groups = completed(groups, by_group, plan)
    problems = [problem for row in rows for problem in row.problems]
    if problems and (strict or not groups):
        raise _summary(problems)
    left_out = (key for key in by_group if key not in groups)
    refused = {key: next(row for row in by_group[key] if not row.usable) for key in left_out}
    # An empty cell can mean "there is none" only where every sheet has the column.
    columns = set.intersection(*with_groups)
    columns.update(name for name, each in PROFILE_COLUMNS.items() if plan.has(each))
    words = "".join(f"{group.name}{group.track}{group.line}" for group in groups.values())
    guess = None if workbook or words.isascii() else guessed_encoding(data, encoding)
    return Site(
        groups=groups,
        columns=frozenset(columns),
        file=place,
        sha256=hashlib.sha256(data).hexdigest(),
        problems=tuple(problems),
        refused=frozenset(refused),
        refused_at={row.place: key for key, row in refused.items()},
        note=_("names taken as {guess} (--encoding settles it)", guess=guess) if guess else "",
        plan=plan,
        unused=tuple(each for sheet in sheets for each in sheet.unused),
        title=next((sheet.title for sheet in sheets if sheet.title), ""),
    )


def _read_sheet(table: Table, workbook: bool) -> _Sheet:
    found = table.below(["nid_bg"]) or _below_track_header(table)
    if found is None:
        text = _("the sheet is not used: it has no column nid_bg, and no jumps, points or profiles")
        return _Sheet([], [Unused(table.place, text)])
    first, rows = found
    place = f"{table.place}:{first.line}"
    header = read_header(first, rows, place)
    has_groups = "nid_bg" in header.names
    if missing := [n for n in REQUIRED if has_groups and n != "n_pig" and n not in header.names]:
        listed = ", ".join(missing).replace("position_m", "position_m (or km)")
        hints = "".join(f"; {each.message}" for each in header.unused if each.suspect)
        raise InputError(f"required column missing: {listed}{hints}", place)
    data = [row for row in rows if holds_data(row, header)]
    unused = header.unused
    if skipped := sorted({row.line for row in rows} - {row.line for row in data}):
        lines = ", ".join(map(str, skipped[:_SHOWN])) + (", ..." if len(skipped) > _SHOWN else "")
        unused.append(Unused(table.place, _("rows without data are not used: {rows}", rows=lines)))
    read = read_rows(data, header, table.place, workbook=workbook)
    if not has_groups:
        return _Sheet(read, unused)
    above = table.rows[0]
    title = "" if above is first else " ".join(filter(None, above.cells))[:200]
    return _Sheet(read, unused, header.names, title)


def _below_track_header(table: Table) -> tuple[Row, list[Row]] | None:
    for index, row in enumerate(table.rows[:_TITLE_ROWS]):
        names = {found[0].name for found in map(find_column, row.cells[:100]) if found}
        if names & _TRACK_COLUMNS and names & {"km_jump", "position_m"}:
            return row, [other for other in table.rows[index + 1 :] if other.cells != row.cells]
    return None


def _name_lines(sheets: list[_Sheet]) -> None:
    """Give every row its line. An empty cell continues the one above it, as merged cells do."""
    rows = [row for sheet in sheets for row in sheet.rows]
    spellings: dict[str, str] = {}  # `Main Line` and `MAIN LINE` are one line
    for values, name in ((r.values[of], n) for r in rows for of, n in _LINE_COLUMNS):
        if name in values:
            values[name] = spellings.setdefault(values[name].casefold(), values[name])
    named = {row.values["group"]["line"] for row in rows if "line" in row.values["group"]}
    only = None if len(named) > 1 else min(named, default="")
    if any(row.values["track"].get("to_line") for row in rows):
        only = None  # there are two lines, whether both are named or not
    for sheet in sheets:
        above = only
        for row in sheet.rows:
            above = row.values["group"].get("line", above)
            row.values["group"]["line"] = above or ""
            if above is None and row.usable:
                row.refuse(_("no value for {columns}", columns="line"))


def _summary(problems: list[InputError]) -> InputError:
    lines = [problems[0].cause, *map(str, problems[1:_SHOWN])]
    if len(problems) > _SHOWN:
        lines.append(f"and {len(problems) - _SHOWN} more")
    return InputError("\n".join(lines), problems[0].place)
