"""Where results go: standard output, or the file named by `--out`.

`failed` is asked when the block ends. If it is true, as when no input gave a result, an older
file stays as it was.
"""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from io import BytesIO
from pathlib import Path
from typing import IO

import click

from zbms_codec.files.output import replacing, replacing_text


@contextmanager
def text_output(out: Path | None, *, failed: Callable[[], bool] = bool) -> Iterator[IO[str]]:
    if out is None or str(out) == "-":
        yield sys.stdout
    else:
        with replacing_text(out, failed=failed) as file:
            yield file


@contextmanager
def binary_output(out: Path | None, *, failed: Callable[[], bool] = bool) -> Iterator[IO[bytes]]:
    if out is not None and str(out) != "-":
        with replacing(out, failed=failed) as file:
            yield file
        return
    if sys.stdout.isatty():
        raise click.UsageError("this format is binary: give --out FILE, or redirect the output")
    buffer = BytesIO()  # the writers of Parquet and xlsx need a file in which they can seek
    yield buffer
    sys.stdout.buffer.write(buffer.getvalue())
