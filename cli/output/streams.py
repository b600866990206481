"""Where results go: standard output, or the file named by `--out`."""

import io
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO

import click


@contextmanager
def text_output(out: Path | None) -> Iterator[IO[str]]:
    if out is None or str(out) == "-":
        yield sys.stdout
    else:
        with out.open("w", encoding="utf-8", newline="") as file:
            yield file


@contextmanager
def binary_output(out: Path | None) -> Iterator[IO[bytes]]:
    """Nothing is written until all is there, so a failure leaves an older file as it was."""
    to_stdout = out is None or str(out) == "-"
    if to_stdout and sys.stdout.isatty():
        raise click.UsageError("this format is binary: give --out FILE, or redirect the output")
    buffer = io.BytesIO()
    yield buffer
    if out is None or to_stdout:
        sys.stdout.buffer.write(buffer.getvalue())
    else:
        out.write_bytes(buffer.getvalue())
