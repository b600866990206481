"""The one way to write a user's file: to a temporary file beside it, renamed on success.

An error, a full disk or Ctrl-C leaves the older file as it was.
"""

import errno
import os
import stat
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from io import TextIOWrapper
from pathlib import Path
from typing import BinaryIO, TextIO

from zbms_codec.errors import OutputIsInputError

FilePath = str | os.PathLike[str]
Identity = tuple[int, int]  # device and inode: the same by any path, hard link or symbolic link

_inputs: ContextVar[set[Identity] | None] = ContextVar("inputs", default=None)


@contextmanager
def replacing(path: FilePath, *, failed: Callable[[], bool] = bool) -> Iterator[BinaryIO]:
    """A binary file that takes the place of `path` when the block ends without an error.

    `failed` is asked at the end. If it is true, as when no input gave a result, an older file
    stays. A symbolic link is followed. A device or a pipe is written directly.
    """
    given = Path(path)
    if given.exists() and not given.is_file():
        with given.open("wb") as file:
            yield file
        return
    refuse_if_input(given)
    target = Path(os.path.realpath(given))
    if target.exists() and not os.access(target, os.W_OK):
        raise PermissionError(errno.EACCES, os.strerror(errno.EACCES), str(given))
    # The leading dot keeps the file out of a folder that is being read as input.
    draft = target.with_name(f".zbms-{os.urandom(6).hex()}.tmp")
    try:
        with draft.open("xb") as file:
            yield file
        if target.exists():
            if failed():
                return
            refuse_if_input(given)
            draft.chmod(stat.S_IMODE(target.stat().st_mode))
        draft.replace(target)
    except OSError as error:
        if error.filename == str(draft) or error.errno in (errno.ENOSPC, errno.EFBIG):
            error.filename = str(given)
        raise
    finally:
        with suppress(OSError):
            draft.unlink()


@contextmanager
def replacing_text(path: FilePath, *, failed: Callable[[], bool] = bool) -> Iterator[TextIO]:
    """As `replacing`, for UTF-8 text whose line ends are written as they are given."""
    with (
        replacing(path, failed=failed) as file,
        TextIOWrapper(file, encoding="utf-8", errors="backslashreplace", newline="") as text,
    ):
        yield text


def write_file(path: FilePath, content: bytes | bytearray | str) -> None:
    """Write a whole file. Text is written as UTF-8."""
    with replacing(path) as file:
        file.write(
            content.encode("utf-8", "backslashreplace") if isinstance(content, str) else content
        )


@contextmanager
def protecting_inputs(paths: Iterable[FilePath] = ()) -> Iterator[None]:
    """Within the block, no output may replace one of `paths`, or a file that was read."""
    token = _inputs.set(set(_inputs.get() or ()))
    try:
        for path in paths:
            note_input(path)
        yield
    finally:
        _inputs.reset(token)


def note_input(path: FilePath) -> None:
    """Protect a file that is being read. `-` is the file behind standard input, if any."""
    if (inputs := _inputs.get()) is not None and (found := _identity(path)):
        inputs.add(found)


def refuse_if_input(path: FilePath) -> None:
    if _identity(path) in (_inputs.get() or ()):
        cause = "the output would replace this input; name another file"
        raise OutputIsInputError(cause, str(path))


def _identity(path: FilePath) -> Identity | None:
    try:
        status = os.fstat(sys.stdin.fileno()) if str(path) == "-" else Path(path).stat()
    except (OSError, ValueError, AttributeError):
        return None
    # Some network file systems give every file the inode 0.
    inode = status.st_ino or hash(os.path.normcase(os.path.realpath(path)))
    return (status.st_dev, inode) if stat.S_ISREG(status.st_mode) else None
