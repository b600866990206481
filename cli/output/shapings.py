"""The lines that `zbms shape` and `zbms unshape` print, in the form balise_codec writes.

Each reading gives its lines `deshaped;shaped;errorcode`, and its problems for standard error.
"""

from collections.abc import Iterable, Iterator
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from bitarray import bitarray

from zbms_cli.output.messages import complain
from zbms_cli.output.streams import text_output
from zbms_codec.airgap.formats import LONG
from zbms_codec.airgap.lengths import USER_LENGTHS, fill
from zbms_codec.airgap.shaping import all_shapings, shape_many
from zbms_codec.bits import to_hex
from zbms_codec.inputs import Reading
from zbms_codec.inputs.formats.hex_lines import PAIR_HEADER
from zbms_codec.provenance import Origin, Problem

HEADER = PAIR_HEADER
HEADER_ALL = HEADER + ";sb;esb"

# balise_codec's codes. Of several faults it reports the first in this order.
_ERROR_CODES = {
    "user_data_mismatch": 18,
    "control_bits": 14,
    "check_bits": 15,
    "alphabet": 10,
    "off_synch": 11,
    "aperiodicity": 12,
    "under_sampling": 13,
}
_INPUT_ERROR = 5
_BATCH = 2048  # telegrams that are shaped together
_LINES_A_WRITE = 128


class Listed(NamedTuple):
    """`text` is whole lines; it is empty for a file that was skipped."""

    text: str
    origin: Origin
    problems: tuple[Problem, ...]


def list_unshaped(readings: Iterable[Reading]) -> Iterator[Listed]:
    for reading in readings:
        if reading.air_gap is None and reading.user_bits is not None and reading.ok:
            cause = "this is user data, not a shaped telegram; zbms shape shapes it"
            reading = _refused(reading, cause)
        yield _as_read(reading)


def list_shaped(
    readings: Iterable[Reading],
    *,
    every: bool = False,
    long: bool = False,
    any_length: bool = False,
    lowest: bool = False,
) -> Iterator[Listed]:
    """A sound shaped telegram is shaped anew; a faulty one is listed with its fault.

    `every` lists all valid shapings, `long` fills short user data to the long format,
    `any_length` takes user data of other lengths and fills it; `lowest` is as for `shape`.
    """
    readings = iter(readings)
    while batch := [_checked(each, any_length) for each in islice(readings, _BATCH)]:
        users = [_filled(each, long) for each in batch]
        shapings = iter(() if every else shape_many(filter(None, users), lowest=lowest))
        for reading, user in zip(batch, users, strict=True):
            if user is None:
                yield _as_read(reading, ";;" if every else "")
                continue
            start = to_hex(user)
            if every:
                lines = (f"{start};{s.shaped_hex};0;{s.sb};{s.esb}\n" for s in all_shapings(user))
                text = "".join(lines)
            else:
                text = f"{start};{to_hex(next(shapings).shaped)};0\n"
            yield Listed(text, reading.origin, _remarks(reading))


def _checked(reading: Reading, any_length: bool) -> Reading:
    """Data that was cut short by mistake must not come out as a sound telegram."""
    bits = reading.user_bits
    if bits is None or len(bits) in USER_LENGTHS or not reading.ok:
        return reading
    if any_length and len(bits) <= LONG.user_bits:
        return reading
    cause = f"user data has {USER_LENGTHS[0]} or {USER_LENGTHS[1]} bits, not {len(bits)}"
    if len(bits) < LONG.user_bits:
        cause += "; --unshaped fills it with ones"
    return _refused(reading, cause)


def _filled(reading: Reading, long: bool) -> bitarray | None:
    bits = reading.user_bits
    if bits is None or not reading.ok:
        return None
    return fill(bits, long=long) if long or len(bits) not in USER_LENGTHS else bits


def _refused(reading: Reading, cause: str) -> Reading:
    return reading._replace(problems=(*reading.problems, Problem("length", "error", cause)))


def _as_read(reading: Reading, more_columns: str = "") -> Listed:
    shaping = reading.air_gap
    if shaping is None:
        text = "" if reading.ok else f";;{_INPUT_ERROR}{more_columns}\n"
    else:
        code = _error_code(reading) if reading.problems else 0
        text = f"{shaping.user_hex or ''};{shaping.shaped_hex};{code}{more_columns}\n"
    return Listed(text, reading.origin, _remarks(reading))


def _error_code(reading: Reading) -> int:
    """After failed parity the reading has that one problem, but balise_codec may report another."""
    coding = reading.air_gap.problems if reading.air_gap else ()
    found = {problem.code for problem in (*reading.problems, *coding)}
    otherwise = 0 if reading.ok else _INPUT_ERROR
    return next((code for name, code in _ERROR_CODES.items() if name in found), otherwise)


def _remarks(reading: Reading) -> tuple[Problem, ...]:
    """The problems, and a note if the read was rotated or repeated: the line cannot show that."""
    shaping = reading.air_gap
    if shaping is None or not (shaping.rotation or shaping.repeated):
        return reading.problems
    return (*reading.problems, Problem("aligned", "info", ", ".join(reading.origin.detected)))


def write_listing(header: str, listing: Iterable[Listed], out: Path | None) -> bool:
    """Lines to the output, problems to standard error. True if none was an error."""
    fine, any_result, entries = True, False, iter(listing)
    with text_output(out, failed=lambda: not any_result) as stream:
        stream.write(header + "\n")
        while batch := list(islice(entries, _LINES_A_WRITE)):
            stream.write("".join([entry.text for entry in batch]))
            for text, origin, problems in batch:
                any_result = any_result or text[:2] not in ("", ";;")
                for problem in problems:
                    fine &= problem.severity != "error"
                    clause = problem.clause and f" ({problem.clause})"
                    place = str(origin) if origin.file else "input"
                    complain(f"{place}: {problem}{clause}", problem.severity)
    return fine
