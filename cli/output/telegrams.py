"""Decoded messages in each format of `decode`. Problems also go to standard error."""

import csv
import io
import os
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from pathlib import Path
from typing import IO, TYPE_CHECKING, Any

import click

from zbms_cli.output.cells import csv_text, json_line
from zbms_cli.output.messages import complain
from zbms_cli.output.streams import binary_output, text_output
from zbms_cli.output.tables import XLSX_ROWS, write_table
from zbms_cli.output.telegram_tree import Tree
from zbms_cli.output.telegram_yaml import yaml_text
from zbms_codec.bulk.batches import Batch, Telegram
from zbms_codec.errors import InputError
from zbms_codec.language import Message
from zbms_codec.language.documents import to_record

if TYPE_CHECKING:
    from zbms_cli.output.telegram_columns import RowText

FORMATS = ("tree", "json", "yaml", "csv", "parquet", "xlsx")
CSV_COLUMNS = ("telegram", "bit_offset", "bits", "packet", "variable", "raw", "meaning")


def report_problems(message: Message | Telegram, number: int) -> None:
    place = str(message.origin) if message.origin.file else f"telegram {number}"
    for problem in message.problems:
        complain(f"{place}: {problem}", problem.severity)


def write_messages(batches: Iterable[Batch], fmt: str, out: Path | None = None) -> bool:
    """Whether all were free of errors. If no input gave a message, an older `out` stays."""
    outcome = _Outcome()
    if fmt == "parquet":
        with binary_output(out, failed=outcome.is_empty) as file:
            _write_parquet(batches, file, outcome)
    elif fmt == "xlsx":
        _write_workbook(batches, out, outcome)
    else:
        with text_output(out, failed=outcome.is_empty) as stream:
            _write_text(batches, fmt, stream, outcome)
    return outcome.ok


class _Outcome:
    """What the telegrams so far came to."""

    def __init__(self) -> None:
        self.ok, self._decoded = True, False

    def is_empty(self) -> bool:
        return not self._decoded

    def note(self, batch: Batch) -> None:
        kinds = (each.message and each.message.kind for each in batch.singles)
        self._decoded = self._decoded or bool(batch.columns) or any(kinds)
        self.ok = self.ok and all(each.ok for each in batch.singles)


def _report(telegram: Telegram) -> None:
    report_problems(telegram, telegram.number or telegram.counted + 1)


def _write_text(batches: Iterable[Batch], fmt: str, stream: IO[str], outcome: _Outcome) -> None:
    tree = Tree(stream)
    write = _writer(stream, tree.coloured)
    if fmt == "csv":
        write(_csv([CSV_COLUMNS]).encode())
    for batch in batches:
        outcome.note(batch)
        for each in _texts(batch, fmt, tree):
            if not isinstance(each, Telegram):
                write(each)
            # The tree shows problems in place, so only errors are said twice.
            elif fmt != "tree" or not (each.number and each.ok):
                stream.flush()  # so that the output and the problems keep their order
                _report(each)
        del batch  # before the next is read, so that memory holds only one


def _texts(batch: Batch, fmt: str, tree: Tree) -> Iterator[bytes | memoryview | Telegram]:
    """The text in pieces. A telegram that has problems follows its own text."""
    of_rows = _row_text(batch, fmt, tree)
    for each in batch.in_order():
        if isinstance(each, range):
            yield from of_rows(each)
            continue
        if each.row is not None:
            yield from of_rows(range(each.row, each.row + 1))
        elif each.number and each.message:
            yield _text(each.number, each.message, fmt, tree).encode("utf-8", "backslashreplace")
        if each.problems:
            yield each


def _writer(stream: IO[str], coloured: bool) -> Callable[[bytes | memoryview], object]:
    """Bytes go straight to the file. A terminal, and line ends on Windows, need the text layer."""
    if isinstance(stream, io.TextIOWrapper) and os.linesep == "\n" and not stream.isatty():
        return partial(_write_all, stream.buffer)
    return lambda data: click.echo(str(data, "utf-8"), stream, nl=False, color=coloured)


def _write_all(file: IO[bytes], data: bytes | memoryview) -> None:
    """Under PYTHONUNBUFFERED, a signal can end a write to a pipe early."""
    while data:
        data = data[file.write(data) :]


def _text(number: int, message: Message, fmt: str, tree: Tree) -> str:
    if fmt == "json":
        return json_line({"telegram": number} | to_record(message)) + "\n"
    if fmt == "csv":
        return _csv(_rows(number, message))
    if fmt == "yaml":
        return yaml_text(message)
    return tree.of(message) if message.kind else ""


def _row_text(batch: Batch, fmt: str, tree: Tree) -> "RowText":
    if batch.columns is None:
        return lambda rows: iter(())
    from zbms_cli.output import telegram_columns

    if fmt == "tree":
        return telegram_columns.tree_text(batch.columns, batch, tree)
    lines = telegram_columns.csv_lines if fmt == "csv" else telegram_columns.json_lines
    return lines(batch.columns, batch)


def _rows(number: int, message: Message) -> Iterator[tuple[Any, ...]]:
    for packet, _, each in message.placed_fields():
        raw = None if each.opaque else each.raw
        yield number, each.bit_offset, each.bits, packet, each.name, raw, each.meaning


def _csv(rows: Iterable[tuple[Any, ...]]) -> str:
    text = io.StringIO()
    cells = ([csv_text(each) if isinstance(each, str) else each for each in row] for row in rows)
    csv.writer(text, lineterminator="\n").writerows(cells)
    return text.getvalue()


def _tables(batches: Iterable[Batch], outcome: _Outcome) -> Iterator[Any]:
    """The rows of the CSV. Its columns come first, and the others of `decode_table` follow."""
    from zbms_codec.bulk.table import batch_table

    for batch in batches:
        table = batch_table(batch)
        outcome.note(batch)
        for telegram in batch.singles:
            _report(telegram)
        yield table.filter(table["name"].is_valid()) if table["name"].null_count else table
        del batch, table  # before the next is read, so that memory holds only one


def _write_parquet(batches: Iterable[Batch], file: IO[bytes], outcome: _Outcome) -> None:
    import pyarrow.parquet as pq

    from zbms_codec.bulk.table import SCHEMA

    names = [*CSV_COLUMNS, *SCHEMA.names[len(CSV_COLUMNS) :]]
    schema = SCHEMA.empty_table().rename_columns(names).schema
    with pq.ParquetWriter(file, schema, compression="zstd") as writer:
        for table in _tables(batches, outcome):
            writer.write_table(table.rename_columns(names))
            del table


def _write_workbook(batches: Iterable[Batch], out: Path | None, outcome: _Outcome) -> None:
    tables, count = [], 0
    for table in _tables(batches, outcome):
        tables.append(table.columns[: len(CSV_COLUMNS)])
        if (count := count + len(table)) >= XLSX_ROWS:
            cause = f"a worksheet holds {XLSX_ROWS - 1:,} rows, and there are more fields"
            raise InputError(f"{cause}: use csv or parquet")
    if not (outcome.is_empty() and out and out.is_file()):
        lists = ([column.to_pylist() for column in columns] for columns in tables)
        rows = (row for columns in lists for row in zip(*columns, strict=True))
        write_table(CSV_COLUMNS, rows, "xlsx", out)
