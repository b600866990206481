"""The inputs and options of `read`, and the `Reading` that it gives for each telegram."""

from __future__ import annotations

import os
from typing import TYPE_CHECKING, Literal, NamedTuple, TypedDict

from bitarray import bitarray

from zbms_codec.provenance import Origin, Problem

if TYPE_CHECKING:
    from zbms_codec.airgap import Shaping

Input = str | os.PathLike[str] | bytes | bytearray | bitarray
Form = Literal["hex", "base64", "bits", "binary"]


class ReadOptions(TypedDict, total=False):
    """Each settles something that the reader otherwise finds out by itself."""

    unshaped: bool
    """The bits are user data, whatever their length. Of a pair, only the user data is read."""
    message: bool
    """The bits are a radio message or a bare packet: no air gap, and any length."""
    radio: bool
    """The bits are radio messages, perhaps back to back or in the safety layer. Sets `message`."""
    stream: bool
    """The bits are a raw received stream, for the receiver of SUBSET-036 4.3.4.1."""
    form: Form | None
    """How the bits are written."""
    encoding: str | None
    """The code page of text that has no byte-order mark."""
    column: str | None
    """The telegram column of a table, by name or by number from 1."""


class Reading(NamedTuple):
    """One telegram, or one line or file that should have held one."""

    origin: Origin
    user_bits: bitarray | None = None
    """210 or 830 bits; an unfilled telegram or a message as given, padding included.
    None if the input cannot be read or fails the parity check."""
    problems: tuple[Problem, ...] = ()
    sha256: str = ""
    """Of the file or standard input; empty for a literal."""
    shaped_bits: bitarray | None = None
    """341 or 1023 bits as they were given; from a stream, aligned and not inverted."""
    air_gap: Shaping | None = None
    stated_bits: bitarray | None = None
    """User data that was given beside the shaped bits."""
    kind: str | None = None
    """The kind, and below the system version, where the file states them, as test vectors do.
    The kind of a radio message follows from its number."""
    version: str | None = None
    given_bits: bitarray | None = None
    """The bits as they were found, padding included, whatever they turned out to be."""
    connection: str = ""
    """In a capture, the two ends between which the bits were sent."""

    @property
    def ok(self) -> bool:
        """No problem is an error. A file of a folder that was skipped is ok, without bits."""
        return not self.problems or all(problem.severity != "error" for problem in self.problems)
