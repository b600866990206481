"""Reads users' layouts files (docs/layouts.md)."""

import hashlib
import os
from collections.abc import Iterable
from pathlib import Path
from typing import overload

from zbms_codec.errors import InputError, LayoutError
from zbms_codec.files.entries import Entry
from zbms_codec.files.text import read_text
from zbms_codec.files.yaml_files import SPECS, load_yaml
from zbms_codec.language.catalogue import VERSIONS, language
from zbms_codec.language.payloads import Layouts, LayoutsFile
from zbms_codec.layout import groups_of, parse_variable

LayoutsSource = str | os.PathLike[str] | Layouts
LayoutsArgument = LayoutsSource | Iterable[LayoutsSource] | None

MAX_FILE_BYTES = 1 << 20
_MOST_PAYLOADS = 10_000


@overload
def load_layouts(source: LayoutsSource) -> Layouts: ...
@overload
def load_layouts(source: LayoutsArgument) -> Layouts | None: ...
def load_layouts(source: LayoutsArgument) -> Layouts | None:
    """Read and validate layouts for the data in packet 44.

    Every `layouts=` argument takes the same as `source`. Load once to use them in many calls.

    Args:
        source: A YAML file, the name of a bundled one ("ctcs"), the result of an earlier call, or
            a list of these. Each file has its own variables and groups. A file that is given
            twice counts once.

    Returns:
        The layouts of all files together; None if `source` is None or an empty list.

    Raises:
        InputError: A file cannot be read, or is not YAML.
        LayoutError: A file breaks the notation, or two layouts apply to the same packets.
    """
    if source is None or isinstance(source, Layouts):
        return source
    several = isinstance(source, Iterable) and not isinstance(source, str | bytes)
    files: dict[str, LayoutsFile] = {}
    for each in source if several else [source]:  # type: ignore[union-attr]
        for file in _files(each):
            files.setdefault(file.sha256, file)
    if not files:
        return None
    layouts = Layouts(tuple(files.values()))
    for version in VERSIONS:
        language(version, layouts)
    return layouts


def _files(source: object) -> Iterable[LayoutsFile]:
    if isinstance(source, Layouts):
        return source.files
    if not isinstance(source, str | os.PathLike):
        raise InputError(f"layouts are given as a file name, not as {type(source).__name__}")
    return map(_read, os.fspath(source).split("\n"))  # the lines of `Layouts.source`


def _read(name: str) -> LayoutsFile:
    bundled = {path.stem: path for path in (SPECS / "national").glob("*.yaml")}
    is_bundled = name in bundled and not Path(name).is_file()
    text = read_text(bundled[name] if is_bundled else Path(name), limit=MAX_FILE_BYTES)
    root = Entry(load_yaml(text, name), name, raises=LayoutError)
    if not root.mapping("variables", "groups", "payloads")["payloads"].given:
        raise root["payloads"].refusal("a list of layouts, each with nid_xuser and fields")
    return LayoutsFile(
        name=name,
        source=name if is_bundled else str(Path(name).absolute()),
        sha256=hashlib.sha256(text.encode()).hexdigest(),
        variables={
            key.value: parse_variable(key.value, entry) for key, entry in root["variables"].pairs()
        },
        groups=groups_of(root["groups"]),
        payloads=tuple(root["payloads"].items(most=_MOST_PAYLOADS)),
    )
