"""JSON Lines and JSON: objects with a key such as `hex`, as `zbms vectors` writes them.

The telegrams may lie at any depth, and under any key.
"""

import json
import re
from collections.abc import Iterator
from typing import Any

from zbms_codec.errors import InputError
from zbms_codec.inputs.interface import Found, Source, fault
from zbms_codec.inputs.named_values import is_telegram_name
from zbms_codec.inputs.nested import Node, find_telegrams

MAX_DEPTH = 100

_SAMPLE = 4096  # characters; enough for a few comment lines
_SAMPLE_LINES = 100
_NO_JSON = ("#", "//", "```")  # comments, and the fence around pasted text
_FIRST_CHARACTER = re.compile(r"[^\s,]")
_NEXT_DOCUMENT = re.compile(r"^[{\[]", re.MULTILINE)
_OBJECT = re.compile(r'^[ \t\[]*+\{\s*+"|\A\s*+\[[\s\[]*+"[^"\n]*+"\s*+[,\]]', re.MULTILINE)
# What `decode` and `vectors` write beside a telegram. These describe it, and hold no other.
_DESCRIPTIONS = {
    "header",
    "packets",
    "fields",
    "undecoded",
    "fill",
    "problems",
    "labels",
    "received",
}


def recognises(source: Source) -> bool:
    return _OBJECT.search(source.text, 0, _SAMPLE) is not None


def read(source: Source) -> Iterator[Found]:
    place, options = source.place, source.options
    for line, value in _documents(source):
        try:
            if isinstance(value, InputError):
                raise value
            root = _node("", {"": value} if isinstance(value, list) else value, line, "", 0)
        except InputError as error:
            yield fault(place, line, error.cause)
            continue
        entries = list(find_telegrams(root, place, options))
        cause = f"no {options.get('column') or 'hex or shaped_hex'} in this JSON object"
        yield from entries or [fault(place, line, cause, root.values)]


def _documents(source: Source) -> Iterator[tuple[int | None, Any]]:
    """One document, one on each line, or several in turn. A list of objects gives each of them."""
    if len(source.lines) > 2 and not isinstance(whole := _parse(source.text), InputError):
        yield from ((None, item) for item in _items(whole))
        return
    lines = ["" if line.lstrip().startswith(_NO_JSON) else line for line in source.lines]
    if not any(isinstance(_parse(line.rstrip(" ,")), dict) for line in lines[:_SAMPLE_LINES]):
        yield from _in_turn("\n".join(lines))
        return
    for number, line in enumerate(lines, 1):
        if line.strip():
            yield from ((number, item) for item in _items(_parse(line.rstrip(" ,"))))


def _in_turn(text: str) -> Iterator[tuple[int, Any]]:
    """After a fault, the next document begins where a line begins with a bracket."""
    decoder, line, counted = json.JSONDecoder(), 1, 0
    start = _FIRST_CHARACTER.search(text)
    while start:
        at = start.start()
        line, counted = line + text.count("\n", counted, at), at
        following = _NEXT_DOCUMENT.search(text, at + 1)
        stop = following.start() if following else len(text)
        try:
            value, size = decoder.raw_decode(text[at:stop])
        except (ValueError, RecursionError) as error:
            yield line + getattr(error, "lineno", 1) - 1, _invalid(error)
            start = following
        else:
            yield from ((line, item) for item in _items(value))
            start = _FIRST_CHARACTER.search(text, at + size)


def _items(value: Any) -> list[Any]:
    if isinstance(value, list) and all(isinstance(item, dict) for item in value):
        return value
    return [
        value if isinstance(value, dict | list | InputError) else InputError("not a JSON object")
    ]


def _parse(text: str) -> Any:
    try:
        return json.loads(text)
    except (ValueError, RecursionError) as error:
        return _invalid(error)


def _invalid(error: Exception) -> InputError:
    return InputError(f"not valid JSON: {getattr(error, 'msg', 'too deep, or a number too long')}")


def _node(name: str, given: dict[str, Any], line: int | None, path: str, depth: int) -> Node:
    values, numbers, nested = {}, set(), {}
    for key, value in given.items():
        if isinstance(value, str):
            values[key] = value
        elif isinstance(value, dict | list):
            nested[key] = value
        elif value is not None:
            values[key] = str(value)
            numbers.add(key)
    node = Node(name, line, values, [], path, numbers)
    if nested:
        is_document = "header" in given and "packets" in given
        is_telegram = is_document or any(map(is_telegram_name, values.keys() - numbers))
        for key, value in nested.items():
            if not (is_telegram and key in _DESCRIPTIONS):
                node.children.extend(
                    _children(key, value, line, f"{path}.{key}".lstrip("."), depth)
                )
    return node


def _children(name: str, value: Any, line: int | None, path: str, depth: int) -> Iterator[Node]:
    """Lists count from 1. Text in a list is a value under the list's own key."""
    if depth > MAX_DEPTH:
        raise InputError(f"more than the limit of {MAX_DEPTH} objects and lists inside one another")
    if isinstance(value, list):
        for number, item in enumerate(value, 1):
            if isinstance(item, list) and not any(isinstance(each, dict | list) for each in item):
                item = {f"column {index}": each for index, each in enumerate(item, 1)}  # a row
            yield from _children(name, item, line, f"{path}[{number}]", depth + 1)
    elif isinstance(value, dict | str):
        given = value if isinstance(value, dict) else {name or "hex": value}
        yield _node(name, given, line, path, depth + 1)
