"""Decoded messages in each format of `decode`. Problems also go to standard error."""

import csv
import io
import os
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from itertools import chain
from pathlib import Path
from typing import IO, Any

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

FORMATS = ("tree", "json", "yaml", "csv", "parquet", "xlsx")
CSV_COLUMNS = ("telegram", "bit_offset", "bits", "packet", "variable", "raw", "meaning")

_TELEGRAMS_A_WRITE = 64  # some 100 kB: few calls of the system, and the text is still in the cache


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
        self.ok, self._decoded, self._count = True, False, 0

    def is_empty(self) -> bool:
        return not self._decoded

    def note(self, telegram: Telegram, *, report: bool = True) -> None:
        number, _, row, message = telegram
        self._count = number or self._count
        self._decoded = self._decoded or row is not None or bool(message and message.kind)
        if report and telegram.problems:
            self.ok = self.ok and telegram.ok
            report_problems(telegram, number or self._count + 1)


def _write_text(batches: Iterable[Batch], fmt: str, stream: IO[str], outcome: _Outcome) -> None:
    tree = Tree(stream)
    write = _writer(stream, tree.coloured)
    waiting: list[bytes | memoryview] = [_csv([CSV_COLUMNS]).encode()] if fmt == "csv" else []
    for telegram, text in chain.from_iterable(map(partial(_texts, fmt, tree), batches)):
        waiting.append(text)
        # The tree shows problems in place, so only errors are said twice.
        report = bool(telegram.problems) and (
            fmt != "tree" or not (telegram.number and telegram.ok)
        )
        if report or len(waiting) >= _TELEGRAMS_A_WRITE:
            write(b"".join(waiting))
            stream.flush()  # so that the output and the problems keep their order
            waiting.clear()
        outcome.note(telegram, report=report)
    write(b"".join(waiting))


def _texts(fmt: str, tree: Tree, batch: Batch) -> Iterator[tuple[Telegram, bytes | memoryview]]:
    in_columns = _column_texts(batch, fmt, tree)
    for telegram in batch.telegrams:
        number, _, row, message = telegram
        if row is not None:
            yield telegram, next(in_columns)
        else:
            text = _text(number, message, fmt, tree) if number and message else ""
            yield telegram, text.encode("utf-8", "backslashreplace")


def _writer(stream: IO[str], coloured: bool) -> Callable[[bytes], object]:
    """Bytes go straight to the file. A terminal, and line ends on Windows, need the text layer."""
    if isinstance(stream, io.TextIOWrapper) and os.linesep == "\n" and not stream.isatty():
        return lambda data: stream.buffer.write(data)
    return lambda data: click.echo(data.decode(), stream, nl=False, color=coloured)


def _text(number: int, message: Message, fmt: str, tree: Tree) -> str:
    if fmt == "json":
        return json_line({"telegram": number} | to_record(message)) + "\n"
    if fmt == "csv":
        return _csv(_rows(number, message))
    if fmt == "yaml":
        return yaml_text(message)
    return tree.of(message) if message.kind else ""


def _column_texts(batch: Batch, fmt: str, tree: Tree) -> Iterator[bytes | memoryview]:
    if batch.columns is None:
        return iter(())
    from zbms_cli.output import telegram_columns

    telegrams = [each for each in batch.telegrams if each.row is not None]
    if fmt == "tree":
        return telegram_columns.tree_text(batch.columns, telegrams, tree)
    lines = telegram_columns.csv_lines if fmt == "csv" else telegram_columns.json_lines
    return lines(batch.columns, telegrams)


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
        for telegram in batch.telegrams:
            outcome.note(telegram)
        yield table.filter(table["name"].is_valid()) if table["name"].null_count else table


def _write_parquet(batches: Iterable[Batch], file: IO[bytes], outcome: _Outcome) -> None:
    import pyarrow.parquet as pq

    from zbms_codec.bulk.table import SCHEMA

    names = [*CSV_COLUMNS, *SCHEMA.names[len(CSV_COLUMNS) :]]
    schema = SCHEMA.empty_table().rename_columns(names).schema
    with pq.ParquetWriter(file, schema, compression="zstd") as writer:
        for table in _tables(batches, outcome):
            writer.write_table(table.rename_columns(names))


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
