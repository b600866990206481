"""The arguments of a request, and the two kinds of reply."""

import json
from collections.abc import Collection
from math import isfinite
from typing import Any, TypeVar

from flask import Response, request

from zbms_cli.output.cells import plain
from zbms_cli.web.guards import DOCUMENT_POLICY
from zbms_codec.errors import InputError

Word = TypeVar("Word", bound=str)
_LARGEST = 2**53  # what a script counts exactly


def as_json(value: Any, status: int = 200) -> Response:
    return Response(json.dumps(value, default=plain), status, mimetype="application/json")


def as_document(html: str | bytes) -> Response:
    return Response(
        html, mimetype="text/html", headers={"Content-Security-Policy": DOCUMENT_POLICY}
    )


def text(name: str) -> str | None:
    return request.values.get(name) or None


def number(name: str) -> float | None:
    if (given := text(name)) is None:
        return None
    try:
        if isfinite(value := float(given)) and abs(value) < _LARGEST:
            return value
    except ValueError:
        pass
    raise InputError("not a number", name)


def whole(name: str) -> int | None:
    return None if (value := number(name)) is None else int(value)


def choice(name: str, choices: Collection[Word]) -> Word:
    """The first is the default."""
    given = text(name)
    for each in choices:
        if given in (None, each):
            return each
    raise InputError(f"allowed: {', '.join(choices)}", name)
