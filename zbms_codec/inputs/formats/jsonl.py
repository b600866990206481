"""JSON objects with a key such as `hex` or `shaped_hex`, as `zbms vectors` writes them."""

import json
import re
from collections.abc import Iterator

from zbms_codec.errors import InputError
from zbms_codec.files.tables import split_lines
from zbms_codec.inputs.formats.interface import Found, Source, fault
from zbms_codec.inputs.named_values import Cell, from_cells, is_telegram_name

_OBJECT = re.compile(r'^[ \t\[]*+\{\s*+"', re.MULTILINE)


def recognises(source: Source) -> bool:
    return _OBJECT.search(source.text, 0, 4096) is not None


def read(source: Source) -> Iterator[Found]:
    text, place, options = source.text, source.place, source.options
    for line, value in _values(text, place):
        labels: dict[str, str] = {}
        try:
            if not isinstance(value, dict):
                raise InputError("not a JSON object")
            labels = {k: str(v) for k, v in value.items() if isinstance(v, str | int | float)}
            wanted = options.get("column")
            texts = (key for key in labels if isinstance(value[key], str))
            keys = [key for key in texts if (key == wanted if wanted else is_telegram_name(key))]
            cells = [Cell(key, bits) for key in keys if (bits := labels.pop(key))]
            if not cells:
                raise InputError(f"no {wanted or 'hex or shaped_hex'} in this JSON object")
            yield from_cells(place, line, cells, labels, options)
        except InputError as error:
            yield fault(place, line, error.cause, labels)


def _values(text: str, place: str) -> Iterator[tuple[int | None, object]]:
    """One document, which may be a list; or else one on each line."""
    lines = split_lines(text, place)
    if (document := _parse(text)) is not None and len(lines) > 2:
        items = document if isinstance(document, list) else [document]
        yield from ((None, item) for item in items)
        return
    for number, line in enumerate(lines, 1):
        if line.strip() and not line.lstrip().startswith(("#", "//", "```")):
            value = _parse(line.rstrip(" ,"))
            yield from ((number, item) for item in (value if isinstance(value, list) else [value]))


def _parse(text: str) -> object:
    try:
        return json.loads(text)
    except (ValueError, RecursionError):
        return None
