"""The inputs of a check or a comparison, with the hash of every file they came from."""

import hashlib
import os
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import groupby, islice
from pathlib import Path
from typing import Protocol

from bitarray import bitarray

from zbms_codec.bulk import decode_readings
from zbms_codec.encoding import build_file
from zbms_codec.errors import InputError
from zbms_codec.files.text import read_bytes
from zbms_codec.inputs import Input, ReadOptions, read
from zbms_codec.language import LayoutsArgument, Message, load_layouts
from zbms_codec.provenance import Origin, Problem
from zbms_codec.railway.site import Site

Inputs = Input | Message | Iterable[Input | Message]
SiteSource = str | os.PathLike[str] | Site | None

_DESIGN_SUFFIXES = (".yaml", ".yml")
# The decoder needs about 10 kB for each telegram of a batch, and is no faster with larger ones.
_BATCH = 4000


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


class Settings(Protocol):
    """A site list, a profile or a file of deviations."""

    @property
    def file(self) -> str: ...
    @property
    def sha256(self) -> str: ...
    @property
    def note(self) -> str: ...


def settings_file(role: str, source: Settings) -> InputFile:
    return InputFile(role=role, name=source.file, sha256=source.sha256, note=source.note)


class InputSet:
    """The telegrams of one role. A YAML file is a design, and is built; all else is read.

    `files` and `designs` are complete once the telegrams have been gone through. `designs` are the
    files in a format that only a design tool writes.
    """

    def __init__(
        self, role: str, inputs: Inputs, layouts: LayoutsArgument, options: ReadOptions
    ) -> None:
        single = isinstance(inputs, str | os.PathLike | bytes | bytearray | bitarray | Message)
        self._items: Iterable[Input | Message] = [inputs] if single else inputs  # type: ignore[list-item, assignment]
        self._role, self._options = role, options
        self._counts: Counter[tuple[str, str]] = Counter()
        self.layouts = load_layouts(layouts)
        self.designs: dict[str, None] = {}

    @property
    def files(self) -> list[InputFile]:
        return [
            InputFile(role=self._role, name=name, sha256=sha256, telegrams=count)
            for (name, sha256), count in self._counts.items()
        ]

    def __iter__(self) -> Iterator[Message]:
        """Raises InputError if there is nothing at all."""
        empty = True
        for name, sha256, message in self._named():
            empty = False
            if sha256 or message.kind:
                self._counts[name, sha256] += message.kind is not None
            yield message
        if empty:
            raise InputError(f"no telegrams are given as {self._role}")

    def _named(self) -> Iterator[tuple[str, str, Message]]:
        for to_read, run in groupby(self._items, key=_is_to_read):
            if to_read:  # together, so that the air gap and the decoder work in batches
                yield from self._read([item for item in run if not isinstance(item, Message)])
                continue
            for item in run:
                if isinstance(item, Message):
                    yield "", "", item
                else:
                    yield from self._design(Path(str(item)))

    def _read(self, items: list[Input]) -> Iterator[tuple[str, str, Message]]:
        readings = iter(read(items, **self._options))
        while batch := list(islice(readings, _BATCH)):
            for reading, message in decode_readings(batch, layouts=self.layouts):
                origin = reading.origin
                name = origin.file if reading.sha256 else ""
                if "xml" in origin.detected and origin.labels.keys() & {"leu", "name"}:
                    self.designs[name] = None
                yield name, reading.sha256, message

    def _design(self, path: Path) -> Iterator[tuple[str, str, Message]]:
        try:
            sha256 = hashlib.sha256(read_bytes(path)).hexdigest()
            self.designs[str(path)] = None
            encoding = self._options.get("encoding")
            for message in build_file(path, layouts=self.layouts, encoding=encoding):
                yield str(path), sha256, message
        except InputError as error:
            problem = Problem("unreadable", "error", error.cause)
            yield "", "", Message(problems=(problem,), origin=Origin(error.place))


def _is_to_read(item: object) -> bool:
    design = isinstance(item, str | Path) and str(item).lower().endswith(_DESIGN_SUFFIXES)
    return not (design or isinstance(item, Message))
