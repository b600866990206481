"""Files of several documents: YAML, JSON or JSON Lines. A bad one spoils no other."""

import json
import re
from collections.abc import Iterator
from typing import Any

from zbms_codec.errors import InputError
from zbms_codec.files.yaml_files import load_yaml_documents

_DOCUMENT_START = re.compile(r"^(?=---(?:\s|$))", re.MULTILINE)


def read_documents(text: str, file: str) -> Iterator[tuple[str, Any | InputError]]:
    """Each document with its file and line, or in its place the error that it could not be read."""
    lines = text.split("\n")
    if any(line.startswith('{"') and line.rstrip().endswith("}") for line in lines[:5]):
        for number, line in enumerate(lines, 1):
            if line.strip() and not line.lstrip().startswith("#"):
                yield f"{file}:{number}", _json(line, f"{file}:{number}")
        return
    if text.lstrip()[:1] in ("{", "[") and not isinstance(whole := _json(text, file), InputError):
        yield file, whole
        return
    number = 1
    for part in _DOCUMENT_START.split(text):
        try:
            documents = load_yaml_documents(part, file, number)
        except InputError as error:
            documents = [error]
        yield from ((f"{file}:{number}", document) for document in documents)
        number += part.count("\n")


def _json(text: str, place: str) -> Any:
    def unique(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        if len(mapping := dict(pairs)) < len(pairs):
            raise ValueError("a key occurs twice in one object")
        return mapping

    try:
        return json.loads(text, object_pairs_hook=unique)
    except (ValueError, RecursionError) as error:
        return InputError(f"not valid JSON: {getattr(error, 'msg', error)}", place)
