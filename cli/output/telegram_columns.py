"""The telegrams in the columns of a batch as a tree, JSON Lines or CSV.

Each function gives the bytes of one telegram after the other. They are the same bytes that
`telegrams` writes for one message; a test holds the two equal.
"""

import json
from collections.abc import Iterator
from functools import lru_cache
from typing import Any

import pyarrow.compute as pc

from zbms_cli.output import telegram_tree as tree_lines
from zbms_cli.output.cells import csv_text, json_line
from zbms_cli.output.telegram_tree import Tree
from zbms_codec.bits import to_hex
from zbms_codec.bulk.batches import Telegram
from zbms_codec.bulk.columns import Columns
from zbms_codec.bulk.text import FieldText
from zbms_codec.bulk.wire_order import Part
from zbms_codec.language.documents import ending, length_and_fill, packet_title, problem_records
from zbms_codec.language.field_table import packet_heading, shown_field, shown_name
from zbms_codec.language.frame import END_PACKET
from zbms_codec.language.message import TELEGRAM_NAMES
from zbms_codec.language.summary import summary
from zbms_codec.layout import Field, Variable
from zbms_codec.layout.columnar.arrays import joined
from zbms_codec.provenance import Problem
from zbms_codec.wording import printable

_json = json.JSONEncoder(ensure_ascii=False).encode
_repeated_json = lru_cache(maxsize=1024)(_json)


def csv_lines(columns: Columns, telegrams: list[Telegram]) -> Iterator[memoryview]:
    def cell(value: str) -> str:
        text = csv_text(value)
        return '"' + text.replace('"', '""') + '"' if '"' in text or "," in text else text

    text = FieldText(columns)
    return text.joined(
        text.by_telegram([f"{each.number}," for each in telegrams]),
        text.by_offset(str),
        text.by_variable(lambda variable: f",{variable.bits},"),
        text.by_part(lambda part: f"{part.packet.number}" if part.packet else ""),
        text.by_code(
            lambda each: f",{each.name},{'' if each.opaque else each.raw},{cell(each.meaning)}\n",
            lambda name, raw, meaning: joined(",", name, ",", raw, ",", meaning, "\n"),
        ),
    )


def json_lines(columns: Columns, telegrams: list[Telegram]) -> Iterator[bytes]:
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
    fields = text.joined(
        text.openings(opening, text.by_variable(lambda each: ", " + start_of_field(each.shown))),
        text.by_offset(str),
        text.by_round(
            lambda variable, rounds: f', "bits": {variable.bits}, "iteration": {[*rounds]}, "raw": '
        ),
        text.by_code(code, lambda _, raw, meaning: joined(raw, ', "meaning": "', meaning, '"}')),
    )
    rows = zip(telegrams, columns.kind, columns.version, columns.end, fields, strict=True)
    for (number, reading, _, message), kind, version, end, own in rows:
        origin, bits = reading.origin, reading.user_bits
        assert bits is not None
        labels = _json(dict(origin.labels)) if origin.labels else "{}"
        about = _about(origin.detected, kind, version, (message or reading).problems)
        start = (
            f'{{"telegram": {number}, "file": {_repeated_json(origin.file or None)}, '
            f'"line": {"null" if origin.line is None else origin.line}, "labels": {labels}, '
            f'{about}, "hex": "{to_hex(bits)}", "nbits": {len(bits)}, "header": ['
        )
        keys = ending(message) if message else length_and_fill(kind, bits, end)
        finish = "]}]"
        for key, value in keys.items():
            finish += f', "{key}": {_json(value)}'
        line = b"".join((start.encode("utf-8", "surrogatepass"), own, finish.encode(), b"}\n"))
        if not line.isascii() or b"\x7f" in line:
            whole = line[:-1].decode("utf-8", "surrogatepass")
            if not whole.isprintable():
                line = (json_line(json.loads(whole)) + "\n").encode()
        yield line


@lru_cache(maxsize=1024)
def _about(
    detected: tuple[str, ...], kind: str, version: str, problems: tuple[Problem, ...]
) -> str:
    """The keys from `detected` to `problems`, which most telegrams have in common."""
    keys = {"detected": detected, "kind": kind, "name": TELEGRAM_NAMES[kind], "version": version}
    return _json(keys | {"ok": True, "problems": problem_records(problems)})[1:-1]


def tree_text(columns: Columns, telegrams: list[Telegram], tree: Tree) -> Iterator[bytes]:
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
    fields = text.joined(
        text.openings(opening, text.constant(tree.indent(False))).where(opens_line),
        text.by_offset(tree_lines.offset_text).where(opens_line),
        text.by_round(name).where(opens_line),
        text.by_code(code, number),
        text.constant('"\n').where(ends_text),
    )
    contents = columns.header_codes(), columns.packet_numbers()
    rows = zip(telegrams, columns.kind, columns.version, *contents, fields, strict=True)
    for telegram, kind, version, header, numbers, own in rows:
        title = summary(kind, TELEGRAM_NAMES[kind], version, header, numbers, complete=True)
        yield tree.top(title, telegram.origin, telegram.problems).encode() + own
