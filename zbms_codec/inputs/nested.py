"""Telegrams at any depth of a JSON or XML document, with the values around them as labels."""

from collections.abc import Collection, Iterator
from itertools import islice
from typing import NamedTuple

from zbms_codec.errors import InputError
from zbms_codec.inputs import length_checks
from zbms_codec.inputs.interface import Found, fault
from zbms_codec.inputs.named_values import Cell, from_cells, is_telegram_name, role_of
from zbms_codec.inputs.notation import resembles, spell
from zbms_codec.inputs.prefixed_lines import split_line
from zbms_codec.inputs.reading import ReadOptions

_MOST_LABELS = 32  # that several telegrams share; each has a copy of them
_LONGEST_HASH = 64  # hex digits of SHA-256; longer hex is meant as a telegram

Route = tuple[str, ...]  # the names of the nodes from the root down


class Node(NamedTuple):
    """An object or element. `numbers` are the keys of those values that are not text."""

    name: str
    line: int | None
    values: dict[str, str]
    children: list["Node"]
    path: str = ""
    numbers: Collection[str] = ()


def find_telegrams(root: Node, place: str, options: ReadOptions, *words: str) -> Iterator[Found]:
    """A value is a telegram by its key, or because it is a whole one.

    Then the same key is one in every node of that kind, so that a damaged or missing telegram is
    reported. `words` are added to what was detected.
    """
    if not root.children:  # as on each line of a large file
        return _entries(root, _telegram_keys(root, options), {}, place, options, words)
    keys: dict[Route, dict[str, None]] = {}
    for route, node in _walk(root, ()):
        if found := _telegram_keys(node, options):
            keys.setdefault(route, {}).update(dict.fromkeys(found))

    def visit(node: Node, route: Route, around: dict[str, str]) -> Iterator[Found]:
        route += (node.name,)
        own = keys.get(route, {})
        yield from _entries(node, own, around, place, options, words)
        labels = islice(((k, v) for k, v in node.values.items() if k not in own), _MOST_LABELS)
        below = around | dict(labels)
        for child in node.children:
            yield from visit(child, route, below)

    return visit(root, (), {})


def _walk(node: Node, route: Route) -> Iterator[tuple[Route, Node]]:
    route += (node.name,)
    yield route, node
    for child in node.children:
        yield from _walk(child, route)


def _telegram_keys(node: Node, options: ReadOptions) -> list[str]:
    texts = {key: text for key, text in node.values.items() if text and key not in node.numbers}
    if wanted := options.get("column"):
        return [wanted] if wanted in texts else []
    named = [key for key in texts if is_telegram_name(key)]
    # Beside a key that holds bits, `telegram` may be a name or a number.
    with_bits = [key for key in named if role_of(key) or _looks_like_bits(texts[key], options)]
    return (
        with_bits
        or [key for key, text in texts.items() if _is_telegram(text, options)]
        or ([] if node.children else named)
    )


def _looks_like_bits(text: str, options: ReadOptions) -> bool:
    if len(text) in length_checks.HEX_LENGTHS:
        return True
    return (len(text) > 4 and spell(text, options) is not None) or resembles(text)


def _is_telegram(text: str, options: ReadOptions) -> bool:
    spelling = spell(text, options) if len(text) >= 12 else None  # a loop header and packet 255
    if spelling and length_checks.is_whole(spelling.bits, options):
        return True
    return (len(text) > _LONGEST_HASH and resembles(text)) or _in_text(text, options) is not None


def _in_text(text: str, options: ReadOptions) -> tuple[str, str] | None:
    """The one whole telegram in a line of a log, and the text beside it."""
    parts = split_line(text, options) if " " in text and not spell(text, options) else []
    if len(whole := [part.text for part in parts if part.spelling]) != 1:
        return None
    return whole[0], " ".join(part.text for part in parts if not part.spelling)


def _entries(
    node: Node,
    keys: Collection[str],
    around: dict[str, str],
    place: str,
    options: ReadOptions,
    words: tuple[str, ...],
) -> Iterator[Found]:
    """Keys that say what they hold are one telegram, as shaped bits and their user data are."""
    cells, labels = [], dict(around)
    for key, text in node.values.items() if keys else ():
        if key not in keys or key in node.numbers:
            labels[key] = text
        elif inner := _in_text(text, options):
            cells.append(Cell(key, inner[0]))
            labels["prefix"] = inner[1]
        elif text:
            cells.append(Cell(key, text))
    where = f"{node.path}: " if node.path else ""  # JSON has no line for each object
    words += (f"at {node.path}",) if node.path else ()
    if keys and not cells and not node.children:
        cause = f"{where}no {' or '.join(islice(keys, 3))} in this entry"
        yield fault(place, node.line, cause, labels)
    are_named = all(is_telegram_name(cell.column) for cell in cells)
    for group in [cells] if cells and are_named else [[cell] for cell in cells]:
        own = labels
        if len(cells) > len(group):
            own = dict(islice(labels.items(), _MOST_LABELS), key=group[0].column)
        try:
            found = from_cells(place, node.line, group, own, options)
            yield found.noting(*words) if words else found
        except InputError as error:
            yield fault(place, node.line, where + error.cause, own)
