"""Rows of plain Python values as a terminal table, CSV, JSON Lines or a workbook."""

import csv
from collections.abc import Iterable, Sequence
from decimal import Decimal
from pathlib import Path
from typing import IO, Any

from zbms_cli.output.cells import csv_text, json_line, plain, text
from zbms_cli.output.messages import printable
from zbms_cli.output.streams import binary_output, text_output
from zbms_codec.errors import InputError

Rows = Iterable[Sequence[Any]]

XLSX_ROWS = 1_048_576
XLSX_CHARACTERS = 32_767
XLSX_EXACT = 10**15  # a spreadsheet keeps 15 digits of a number
MIN_WRAP = 24


def write_table(columns: Sequence[str], rows: Rows, fmt: str, out: Path | None = None) -> None:
    if fmt == "xlsx":
        with binary_output(out) as file:
            _workbook(columns, rows, file)
        return
    with text_output(out) as stream:
        if fmt == "csv":
            writer = csv.writer(stream, lineterminator="\n")
            writer.writerow(map(csv_text, columns))
            writer.writerows(map(csv_text, row) for row in rows)
        elif fmt == "json":
            keys = _distinct(columns)
            for row in rows:
                stream.write(json_line(dict(zip(keys, map(plain, row), strict=True))) + "\n")
        else:
            _aligned(columns, list(rows), stream)


def _distinct(columns: Sequence[str]) -> list[str]:
    """A query can give two columns one name; a JSON object would lose one of them."""
    names: list[str] = []
    for column in columns:
        name, count = column, 0
        while name in names or (count and name in columns):
            count += 1
            name = f"{column}_{count}"
        names.append(name)
    return names


def _aligned(columns: Sequence[str], rows: list[Sequence[Any]], stream: IO[str]) -> None:
    """Values are never cut. On a terminal, the widest column of prose is wrapped to fit."""
    import shutil
    import textwrap

    from rich.cells import cell_len

    lines = [[printable(name) for name in columns], *([text(v) for v in row] for row in rows)]
    places = range(len(columns))
    widths = [max(cell_len(line[i]) for line in lines) for i in places]
    numeric = [
        any(type(row[i]) in (int, float, Decimal) for row in rows)
        and not any(isinstance(row[i], str) for row in rows)
        for i in places
    ]
    prose = max(
        (i for i in places if any(" " in line[i] for line in lines)),
        key=widths.__getitem__,
        default=None,
    )
    if prose is not None and stream.isatty():
        room = shutil.get_terminal_size().columns - sum(widths) + widths[prose] - 2 * len(widths)
        widths[prose] = min(widths[prose], room) if room >= MIN_WRAP else widths[prose]
    lines.insert(1, ["-" * width for width in widths])
    for line in lines:
        cells = [
            textwrap.wrap(cell, width) if cell_len(cell) > width else [cell]
            for cell, width in zip(line, widths, strict=True)
        ]
        for level in range(max(map(len, cells), default=0)):
            parts = []
            for i in places:
                part = cells[i][level] if level < len(cells[i]) else ""
                gap = " " * (widths[i] - cell_len(part))
                parts.append(gap + part if numeric[i] else part + gap)
            stream.write("  ".join(parts).rstrip() + "\n")


def _workbook(columns: Sequence[str], rows: Rows, file: IO[bytes]) -> None:
    from itertools import islice

    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.utils import get_column_letter

    table = [[_sheet_value(v) for v in row] for row in (columns, *islice(rows, XLSX_ROWS))]
    if len(table) > XLSX_ROWS:
        raise InputError(f"a worksheet holds {XLSX_ROWS - 1:,} rows: use csv or parquet")
    book = Workbook(write_only=True)
    sheet = book.create_sheet("zbms")
    sheet.freeze_panes = "A2"
    for number, column in enumerate(zip(*table[:200], strict=True), 1):
        width = max(len(str(value)) for value in column)
        sheet.column_dimensions[get_column_letter(number)].width = min(width + 2, 60)
    for row in table:
        cells = [WriteOnlyCell(sheet, value) for value in row]
        for cell, value in zip(cells, row, strict=True):
            if isinstance(value, str):
                cell.data_type = "s"
        sheet.append(cells)
    book.save(file)


def _sheet_value(value: Any) -> Any:
    simple = plain(value)
    if simple is None or (isinstance(simple, int | float) and abs(simple) < XLSX_EXACT):
        return simple
    if len(cell := text(simple)) > XLSX_CHARACTERS:
        raise InputError(
            f"a worksheet cell holds {XLSX_CHARACTERS:,} characters: use csv or parquet"
        )
    return cell
