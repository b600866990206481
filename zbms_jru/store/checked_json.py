"""JSON files that are derived from the dumps. Each has its own hash, so damage is noticed."""

import hashlib
import json
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any


def checked_bytes(content: Mapping[str, Any]) -> bytes:
    return json.dumps([_hash(content), content]).encode()


def read_checked(path: Path) -> dict[str, Any]:
    """A file that is absent or damaged is empty."""
    with suppress(OSError, ValueError, TypeError, RecursionError):
        check, content = json.loads(path.read_bytes())
        if check == _hash(content):
            return dict(content)
    return {}


def _hash(content: Mapping[str, Any]) -> str:
    return hashlib.sha256(json.dumps(content).encode()).hexdigest()[:32]
