"""Telegrams for a check or a comparison, with the hash of every file they came from."""

import hashlib
import os
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import groupby
from pathlib import Path

from bitarray import bitarray

from zbms_codec.api import LayoutsArgument, decode_reading
from zbms_codec.commissioning.telegrams import Telegram
from zbms_codec.encoding import build_file
from zbms_codec.errors import InputError
from zbms_codec.files.text import read_bytes
from zbms_codec.inputs import ReadOptions, read
from zbms_codec.inputs.model import Input
from zbms_codec.language import Layouts, Message, load_layouts
from zbms_codec.provenance import Origin, Problem
from zbms_codec.railway.profiles import Profile
from zbms_codec.railway.site import Site

Inputs = Input | Message | Iterable[Input | Message]

_DESIGN_SUFFIXES = (".yaml", ".yml")


@dataclass(frozen=True, kw_only=True)
class InputFile:
    """One file that a result rests on. Literals and decoded messages have no name or hash.

    `note` is what was guessed in reading it.
    """

    role: str
    name: str
    sha256: str
    telegrams: int | None = None
    note: str = ""


def settings_file(role: str, source: Site | Profile) -> InputFile:
    return InputFile(role=role, name=source.file, sha256=source.sha256, note=source.note)


def load(
    inputs: Inputs, role: str, layouts: LayoutsArgument, options: ReadOptions
) -> tuple[list[Telegram], list[InputFile]]:
    """A YAML file is a design, and is built. Everything else goes through the input reader."""
    single = isinstance(inputs, str | os.PathLike | bytes | bytearray | bitarray | Message)
    items: Iterable[Input | Message] = [inputs] if single else inputs  # type: ignore[list-item, assignment]
    loaded = None if layouts is None else load_layouts(layouts)
    telegrams = []
    counts: Counter[tuple[str, str]] = Counter()
    for name, sha256, message in _messages(items, loaded, options):
        telegrams.append(Telegram(message))
        if sha256 or message.kind:
            counts[name, sha256] += message.kind is not None
    if not telegrams:
        raise InputError(f"no telegrams are given as {role}")
    files = [InputFile(role=role, name=n, sha256=s, telegrams=c) for (n, s), c in counts.items()]
    return telegrams, files


def _messages(
    items: Iterable[Input | Message], layouts: Layouts | None, options: ReadOptions
) -> Iterator[tuple[str, str, Message]]:
    for plain, run in groupby(items, key=lambda i: not (isinstance(i, Message) or _is_design(i))):
        if plain:  # read together, so that the air gap works in batches
            for reading in read([i for i in run if not isinstance(i, Message)], **options):
                name = reading.origin.file if reading.sha256 else ""
                yield name, reading.sha256, decode_reading(reading, layouts=layouts)
            continue
        for item in run:
            if isinstance(item, Message):
                yield "", "", item
            else:
                yield from _design(Path(str(item)), layouts, options.get("encoding"))


def _is_design(item: object) -> bool:
    return isinstance(item, str | Path) and str(item).lower().endswith(_DESIGN_SUFFIXES)


def _design(
    path: Path, layouts: Layouts | None, encoding: str | None
) -> Iterator[tuple[str, str, Message]]:
    try:
        sha256 = hashlib.sha256(read_bytes(path)).hexdigest()
        for message in build_file(path, layouts=layouts, encoding=encoding):
            yield str(path), sha256, message
    except InputError as error:
        problem = Problem("unreadable", "error", error.cause)
        yield "", "", Message(problems=(problem,), origin=Origin(error.place))
