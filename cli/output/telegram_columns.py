"""The telegrams in the columns of a batch as a tree, JSON Lines or CSV.

Each function gives a `RowText`, which gives the bytes of any rows. They are the same bytes that
`telegrams` writes for one message; a test holds the two equal.
"""

import json
import re
from bisect import bisect_left
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import pyarrow.compute as pc

from zbms_cli.output import telegram_tree as tree_lines
from zbms_cli.output.cells import csv_text, readable_json as _json
from zbms_cli.output.telegram_tree import Tree
from zbms_codec.bulk.batches import Batch
from zbms_codec.bulk.columns import Columns
from zbms_codec.bulk.text import (
    FieldText,
    Piece,
    TelegramTexts,
    piece_of,
    piece_of_each,
    piece_of_ending,
)
from zbms_codec.bulk.wire_order import Part
from zbms_codec.language.documents import ending, length_and_fill, packet_title, problem_records
from zbms_codec.language.field_table import packet_heading, shown_field, shown_name
from zbms_codec.language.frame import END_PACKET
from zbms_codec.language.message import TELEGRAM_NAMES
from zbms_codec.language.summary import summary
from zbms_codec.layout import Field, Variable
from zbms_codec.layout.columnar.arrays import joined
from zbms_codec.provenance import Origin, Problem
from zbms_codec.wording import printable

RowText = Callable[[range], Iterator[bytes | memoryview]]

_BEYOND_ASCII = re.compile("[^\0-~]+")


def csv_lines(columns: Columns, batch: Batch) -> RowText:
    def cell(value: str) -> str:
        text = csv_text(value)
        return '"' + text.replace('"', '""') + '"' if '"' in text or "," in text else text

    text = FieldText(columns)
    return text.joined(
        text.by_telegram(piece_of_each([f"{number}," for number in batch.numbers])),
        text.by_offset(str),
        text.by_variable(lambda variable: f",{variable.bits},"),
        text.by_part(lambda part: f"{part.packet.number}" if part.packet else ""),
        text.by_code(
            lambda each: f",{each.name},{'' if each.opaque else each.raw},{cell(each.meaning)}\n",
            lambda name, raw, meaning: joined(",", name, ",", raw, ",", meaning, "\n"),
        ),
    ).of


def json_lines(columns: Columns, batch: Batch) -> RowText:
    def start_of_field(name: str) -> str:
        return f'{{"variable": "{name}", "bit_offset": '

    def opening(part: Part, is_first: bool) -> str:
        if part.packet is None:
            return start_of_field("Q_UPDOWN")
        title = packet_title(part.packet.number, part.packet.name, part.payload_name)
        before = '], "packets": [' if is_first else "]}, "
        start = _json(title | {"damaged": False, "fields": []}).removesuffix("]}")
        return before + start + start_of_field("NID_PACKET")

    def code(each: Field) -> str:
        return f'{"null" if each.opaque else each.raw}, "meaning": {_json(each.meaning)}}}'

    text = FieldText(columns)
    names = text.openings(opening, text.by_variable(lambda v: ", " + start_of_field(v.shown)))
    codes = text.by_code(code, lambda _, raw, meaning: joined(raw, ', "meaning": "', meaning, '"}'))
    rounds = text.by_round(lambda v, own: f', "bits": {v.bits}, "iteration": {[*own]}, "raw": ')
    starts = _json_starts(columns, batch)
    sizes = piece_of(columns.size.tolist(), lambda size: f'", "nbits": {size}, "header": [')
    texts = text.joined(
        names,
        text.by_offset(str),
        rounds,
        codes,
        before=[*starts, text.hex(), sizes],
        after=[_json_ends(columns, batch)],
    )
    # The other pieces are always in ASCII.
    return partial(_escaped, texts, text.unprintable_rows([names, codes], starts))


def _json_starts(columns: Columns, batch: Batch) -> list[Piece]:
    """For each row, what stands before its hex."""
    files, lines, labels, detected = batch.origins()
    places = [
        f'{"null" if line is None else line}, "labels": {_json(dict(own)) if own else "{}"}'
        for line, own in zip(lines, labels, strict=True)
    ]
    about = zip(detected, columns.kind, columns.version, batch.problems(), strict=True)
    return [
        piece_of_each([f'{{"telegram": {number}' for number in batch.numbers]),
        piece_of(files, lambda file: f', "file": {_json(file or None)}, "line": '),
        piece_of_each(places),
        piece_of(about, lambda each: f', {_about(*each)}, "hex": "'),
    ]


def _json_ends(columns: Columns, batch: Batch) -> Piece:
    """For each row, what stands after its last field."""
    messages = {t.row: t.message for t in batch.singles if t.row is not None and t.message}

    def text(row: int) -> str:
        if message := messages.get(row):
            own = ending(message)
        else:
            own = length_and_fill(columns.kind[row], columns.bits(row), int(columns.end[row]))
        return "]}]" + "".join(f', "{key}": {_json(each)}' for key, each in own.items()) + "}\n"

    return piece_of_ending(columns, text, messages)


def _escaped(
    texts: TelegramTexts, unprintable: list[int], rows: range
) -> Iterator[bytes | memoryview]:
    """As `json_line` does, an `unprintable` row is written in ASCII alone."""
    done = rows.start
    for row in unprintable[bisect_left(unprintable, done) : bisect_left(unprintable, rows.stop)]:
        yield from texts.of(range(done, row))
        line = b"".join(texts.of(range(row, row + 1))).decode("utf-8", "surrogatepass")
        yield _BEYOND_ASCII.sub(lambda found: json.dumps(found[0])[1:-1], line).encode()
        done = row + 1
    yield from texts.of(range(done, rows.stop))


def _about(
    detected: tuple[str, ...], kind: str, version: str, problems: tuple[Problem, ...]
) -> str:
    """The keys from `detected` to `problems`, which most telegrams have in common."""
    keys = {"detected": detected, "kind": kind, "name": TELEGRAM_NAMES[kind], "version": version}
    return _json(keys | {"ok": True, "problems": problem_records(problems)})[1:-1]


def tree_text(columns: Columns, batch: Batch, tree: Tree) -> RowText:
    def opening(part: Part, _: bool) -> str:
        if part.packet is None:
            return tree.heading("Header", False) + tree.indent(False)
        heading = packet_heading(part.packet.number, part.packet.name, part.payload_name)
        last = part.packet.number == END_PACKET
        return tree.heading(heading, last) + tree.indent(last)

    def name(variable: Variable, rounds: tuple[int, ...]) -> str:
        text = tree_lines.name_text(shown_name(variable, rounds))
        return text + " " * tree_lines.RAW_WIDTH + '  "' if variable.kind == "latin1" else text

    def code(each: Field) -> str:
        if each.variable.kind == "latin1":
            return printable(each.meaning)
        return tree_lines.code_text(shown_field(each)).rstrip() + "\n"

    def number(_: Any, raw: Any, meaning: Any) -> Any:
        padded = pc.ascii_lpad(raw, tree_lines.RAW_WIDTH)
        both = joined(padded, "  ", meaning)
        return joined(pc.if_else(pc.equal(raw, meaning), padded, both), "\n")

    text = FieldText(columns)
    opens_line, ends_text = text.characters()
    return text.joined(
        text.openings(opening, text.constant(tree.indent(False))).where(opens_line),
        text.by_offset(tree_lines.offset_text).where(opens_line),
        text.by_round(name).where(opens_line),
        text.by_code(code, number),
        text.constant('"\n').where(ends_text),
        before=[piece_of_each(_tree_tops(columns, batch, tree))],
    ).of


def _tree_tops(columns: Columns, batch: Batch, tree: Tree) -> list[str]:
    """For each row, the lines above its header."""
    contents = columns.header_codes(), columns.packet_numbers()
    titles = (
        summary(kind, TELEGRAM_NAMES[kind], version, header, numbers, complete=True)
        for kind, version, header, numbers in zip(
            columns.kind, columns.version, *contents, strict=True
        )
    )
    return list(map(tree.top, titles, map(Origin, *batch.origins()), batch.problems()))
