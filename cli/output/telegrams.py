"""Decoded messages as a tree, JSON Lines, YAML or CSV."""

from collections.abc import Iterable, Iterator
from itertools import groupby
from pathlib import Path
from typing import IO, Any

import yaml
from rich.console import Console
from rich.text import Text
from rich.tree import Tree

from zbms_cli.output.cells import json_line
from zbms_cli.output.messages import complain, printable
from zbms_cli.output.streams import text_output
from zbms_cli.output.tables import write_table
from zbms_codec.language import Message
from zbms_codec.language.documents import to_document, to_record
from zbms_codec.language.summary import summary
from zbms_codec.layout import Field

CSV_COLUMNS = ("telegram", "bit_offset", "bits", "packet", "variable", "raw", "meaning")
_COLOURS = {"error": "bold red", "warning": "yellow", "info": "dim"}


def report_problems(message: Message, number: int) -> None:
    place = str(message.origin) if message.origin.file else f"telegram {number}"
    for problem in message.problems:
        complain(f"{place}: {problem}", problem.severity)


def write_messages(messages: Iterable[Message], fmt: str, out: Path | None = None) -> bool:
    """Whether all were free of errors. Problems go to standard error as well as into the output."""
    verdicts: list[bool] = []

    def reported() -> Iterator[tuple[int, Message]]:
        for message in messages:
            if message.kind is None and message.ok:  # passed over, like a footer row
                report_problems(message, len(verdicts) + 1)
                continue
            verdicts.append(message.ok)
            number = len(verdicts)
            yield number, message
            # The tree shows them in place; there, only errors are worth saying twice.
            if fmt != "tree" or not message.ok:
                report_problems(message, number)

    if fmt == "csv":
        write_table(CSV_COLUMNS, (row for pair in reported() for row in _rows(*pair)), fmt, out)
        return all(verdicts)
    with text_output(out) as stream:
        console = Console(file=stream, width=1 << 15, highlight=False)
        for number, message in reported():
            if fmt == "json":
                stream.write(json_line({"telegram": number} | to_record(message)) + "\n")
            elif fmt == "yaml":
                _write_yaml(message, stream)
            elif message.kind:
                console.print(_tree(message))
    return all(verdicts)


def _rows(number: int, message: Message) -> Iterator[tuple[Any, ...]]:
    packets = {id(each): packet.number for packet in message.packets for each in packet}
    for each in message.fields:
        raw = None if each.opaque else each.raw
        yield (
            number,
            each.bit_offset,
            each.bits,
            packets.get(id(each)),
            each.name,
            raw,
            each.meaning,
        )


def _write_yaml(message: Message, stream: IO[str]) -> None:
    stream.write(f"--- # {summary(message)}\n")
    document = to_document(message)
    readable = all(text.isprintable() for text in _texts(document))
    yaml.dump(document, stream, _Dumper, sort_keys=False, allow_unicode=readable, width=200)


def _texts(value: Any) -> Iterator[str]:
    if isinstance(value, str):
        yield value
    elif isinstance(value, dict | list):
        for each in [*value, *value.values()] if isinstance(value, dict) else value:
            yield from _texts(each)


class _Dumper(yaml.SafeDumper):
    """Indents lists, and quotes every run of digits, which an edit could turn into a number."""

    def increase_indent(self, flow: bool = False, indentless: bool = False) -> None:
        super().increase_indent(flow, False)

    def ignore_aliases(self, data: Any) -> bool:
        return True


_Dumper.add_representer(
    str,
    lambda dumper, text: dumper.represent_scalar(
        "tag:yaml.org,2002:str", text, "'" if text.isdigit() else None
    ),
)


def _tree(message: Message) -> Tree:
    title = Text(summary(message), "bold")
    if not message.ok:
        title.append("  NOT SOUND", _COLOURS["error"])
    tree, origin = Tree(title, guide_style="dim"), message.origin
    labels = ", ".join(f"{name} {label}" for name, label in origin.labels.items())
    source = [str(origin) if origin.file else "", labels, ", ".join(origin.detected)]
    if any(source):
        tree.add(Text(printable("; ".join(filter(None, source))), "dim"))
    for problem in message.problems:
        tree.add(Text(printable(f"{problem.severity}: {problem}"), _COLOURS[problem.severity]))
    blocks: list[tuple[str, Iterable[Field]]] = (
        [("Header", message.header)] if message.header else []
    )
    for packet in message.packets:
        notes = [packet.payload, "DAMAGED" if packet.damaged else None]
        blocks.append(
            (", ".join(filter(None, [f"Packet {packet.number} {packet.name}", *notes])), packet)
        )
    if message.undecoded:
        blocks.append(("Not decoded", [message.undecoded]))
    for heading, fields in blocks:
        lines = Text(printable(heading), "cyan")
        tree.add(Text.assemble(lines, "\n", "\n".join(_lines(fields))))
    return tree


def _lines(fields: Iterable[Field]) -> Iterator[str]:
    """Bit offset, name, raw code, meaning. A run of characters is one line."""

    def line(first: Field, name: str, raw: object, meaning: str) -> str:
        return f"{first.bit_offset:>4}  {name:<28}{raw!s:>6}  {printable(meaning)}".rstrip()

    for is_text, run in groupby(fields, lambda each: each.variable.kind == "latin1"):
        if is_text:
            characters = list(run)
            text = "".join(each.meaning for each in characters)
            yield line(characters[0], characters[0].name, "", f'"{text}"')
            continue
        for each in run:
            name = each.name + "".join(f"[{number}]" for number in each.iteration)
            if each.opaque:
                yield line(each, name, "", f"{each.bits} bits: {each.meaning}")
            else:
                yield line(
                    each, name, each.raw, "" if each.meaning == str(each.raw) else each.meaning
                )
