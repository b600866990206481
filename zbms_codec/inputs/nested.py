"""Telegrams at any depth of a JSON or XML document, with the values around them as labels."""

from collections.abc import Iterator
from typing import NamedTuple

from zbms_codec.errors import InputError
from zbms_codec.inputs import length_checks
from zbms_codec.inputs.interface import Found, fault
from zbms_codec.inputs.named_values import Cell, from_cells, is_telegram_name, role_of
from zbms_codec.inputs.notation import resembles, spell
from zbms_codec.inputs.reading import ReadOptions

_MOST_LABELS = 32  # from enclosing nodes; each telegram below has a copy of them
_LONGEST_HASH = 64  # hex digits of SHA-256; longer hex is meant as a telegram

Route = tuple[str, ...]  # the names of the nodes from the root down


class Node(NamedTuple):
    """An object or element. `numbers` are the keys of those values that are not text."""

    name: str
    line: int | None
    values: dict[str, str]
    children: list["Node"]
    path: str = ""
    numbers: frozenset[str] = frozenset()


def find_telegrams(root: Node, place: str, options: ReadOptions, *words: str) -> Iterator[Found]:
    """A value is a telegram by its key, or because it is a whole one.

    Then the same key is one in every node of that kind, so that a damaged or missing telegram is
    reported. `words` are added to what was detected.
    """
    keys: dict[Route, dict[str, None]] = {}
    for route, node in _walk(root, ()):
        if found := _telegram_keys(node, options):
            keys.setdefault(route, {}).update(dict.fromkeys(found))

    def visit(node: Node, route: Route, around: dict[str, str]) -> Iterator[Found]:
        route += (node.name,)
        own = keys.get(route, {})
        labels = {key: text for key, text in node.values.items() if key not in own}
        for entry in _entries(node, own, around | labels, place, options):
            where = (f"at {node.path}",) if node.path else ()
            yield entry.noting(*words, *where) if entry.bits else _placed(entry, node.path)
        if node.children:
            around = around | dict(list(labels.items())[:_MOST_LABELS])
            for child in node.children:
                yield from visit(child, route, around)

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
    return resembles(text) or (len(text) > 4 and spell(text, options) is not None)


def _is_telegram(text: str, options: ReadOptions) -> bool:
    spelling = spell(text, options) if len(text) >= 12 else None  # a loop header and packet 255
    if spelling and length_checks.is_whole(spelling.bits, options):
        return True
    return len(text) > _LONGEST_HASH and resembles(text)


def _entries(
    node: Node, keys: dict[str, None], labels: dict[str, str], place: str, options: ReadOptions
) -> Iterator[Found]:
    """Keys that say what they hold are one telegram, as shaped bits and their user data are."""
    cells = [
        Cell(key, text)
        for key, text in node.values.items()
        if key in keys and text and key not in node.numbers
    ]
    if keys and not cells and not node.children:
        yield fault(place, node.line, f"no {' or '.join(list(keys)[:3])} in this entry", labels)
    together = all(is_telegram_name(cell.column) for cell in cells)
    for group in [cells] if together and cells else [[cell] for cell in cells]:
        own = labels | ({"key": group[0].column} if len(cells) > len(group) else {})
        try:
            yield from_cells(place, node.line, group, own, options)
        except InputError as error:
            yield fault(place, node.line, error.cause, own)


def _placed(found: Found, path: str) -> Found:
    """JSON has no line for each object, so the message says where it is."""
    if not path:
        return found
    return fault(found.place, found.line, f"{path}: {found.problems[0].message}", found.labels)
