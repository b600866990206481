"""The dumps behind the paths that a user names: files, folders, and members of zip archives."""

import os
import stat
import zipfile
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from fnmatch import fnmatchcase
from pathlib import Path, PurePath, PurePosixPath

from zbms_codec.errors import InputError
from zbms_jru.containers import limits, refusals

ZIP_MAGIC = (b"PK\x03\x04", b"PK\x05\x06")
# What zipfile raises for a broken directory or member header.
ZIP_ERRORS = (zipfile.BadZipFile, NotImplementedError, EOFError, OverflowError, ValueError)
_SYSTEM_FILES = {"thumbs.db", "desktop.ini", "__macosx"}


@dataclass(frozen=True)
class Source:
    """A file, or a `member` of a zip file. `place` is its name in messages.

    A path that cannot be a dump is a source too, with `refusal` saying why. A file is `named` if
    the user gave its own path, and not that of a folder or an archive.
    """

    path: Path
    place: str
    member: zipfile.ZipInfo | None = None
    size: int = 0
    refusal: str = ""
    named: bool = False

    @property
    def name(self) -> str:
        return Path(self.place).name


def find_sources(
    paths: Iterable[Path], *, store: Path, exclude: str | Iterable[str] = ()
) -> list[Source]:
    """Every source, each once, in name order within a folder. The store itself is left out.

    So is every file, folder or archive member whose path ends in one of the patterns `exclude`.
    """
    patterns = [exclude] if isinstance(exclude, str) else list(exclude)
    found: dict[tuple[Path, int | None], Source] = {}
    for path in paths:
        if os.path.isdir(path):  # noqa: PTH112
            inside = list(_in_folder(path, store.resolve())) or [_refused(path, "holds no files")]
        else:
            inside = [replace(each, named=each.member is None) for each in in_file(path)]
        for source in inside:
            if not _is_excluded(source.place, len(path.parts), patterns):
                member = source.member.header_offset if source.member else None
                found.setdefault((source.path, member), source)
    return list(found.values())


def _is_excluded(place: str, given: int, patterns: list[str]) -> bool:
    """Whether a pattern fits the end of this path, or of a folder in it. Case does not matter.

    Only the last of the first `given` parts counts as such a folder: the user has asked for it.
    """
    parts = PurePath(place.casefold()).parts
    for pattern in patterns:
        wanted = PurePath(pattern.casefold().replace("**/", "")).parts
        for end in range(max(given, len(wanted), 1), len(parts) + 1) if wanted else ():
            if all(map(fnmatchcase, parts[end - len(wanted) : end], wanted)):
                return True
    return False


def in_file(path: Path, place: str = "") -> list[Source]:
    """The one source that a file is, or the members of a zip file."""
    place = place or _place(path)
    try:
        facts = path.stat()
        if not stat.S_ISREG(facts.st_mode):
            raise InputError("not a regular file")
        refusals.check_name(place)
        with path.open("rb") as file:
            if file.read(4) not in ZIP_MAGIC:
                return [Source(path.absolute(), place, size=facts.st_size)]
        return _in_zip(path, place, facts.st_size)
    except InputError as error:
        return [_refused(path, error.cause, place)]
    except FileNotFoundError:
        return [_refused(path, "no such file or folder", place)]
    except OSError as error:
        return [_refused(path, f"cannot be read: {error.strerror}", place)]


def _in_folder(top: Path, store: Path) -> Iterator[Source]:
    """Links to folders are followed, and each real folder is visited once."""
    seen, waiting = {store}, [top]
    while waiting:
        folder = waiting.pop()
        if (real := folder.resolve()) in seen:
            continue
        seen.add(real)
        try:
            entries = sorted(path for path in folder.iterdir() if not _is_system_file(path.name))
            folders = {path for path in entries if path.is_dir()}
        except OSError as error:
            yield _refused(folder, f"cannot be read: {error.strerror}")
            continue
        for path in entries:
            if path not in folders:
                yield from in_file(path)
        waiting += sorted(folders, reverse=True)


def _in_zip(path: Path, place: str, packed: int) -> list[Source]:
    try:
        with zipfile.ZipFile(path) as archive:
            members = archive.infolist()
    except ZIP_ERRORS as error:
        raise InputError(f"a damaged zip archive: {error}") from None
    if len(members) > limits.MAX_MEMBERS:
        raise InputError(f"holds more than the limit of {limits.MAX_MEMBERS:,} members")
    if any(member.filename == "[Content_Types].xml" for member in members):
        return [Source(path.absolute(), place, size=packed)]  # an office document is one source
    limits.check_expansion(packed, sum(member.file_size for member in members), place)
    sources = [
        Source(path.absolute(), f"{place}/{member.filename}", member, member.file_size)
        for member in members
        if not member.filename.endswith("/")
        and not any(map(_is_system_file, PurePosixPath(member.filename).parts))
    ]
    return sources or [_refused(path, "holds no files", place)]


def _is_system_file(name: str) -> bool:
    """What operating systems and copying tools leave in folders."""
    return (name.startswith(".") and name != "..") or name.lower() in _SYSTEM_FILES


def _place(path: Path) -> str:
    """The path as text that can be stored, even if its bytes are in no known encoding."""
    return str(path).encode("utf-8", "backslashreplace").decode("utf-8")


def _refused(path: Path, why: str, place: str = "") -> Source:
    return Source(path.absolute(), place or _place(path), refusal=why)
