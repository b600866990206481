"""Radio messages as logs hold them: back to back, or inside the safety layer of SUBSET-037.

SUBSET-037 and SUBSET-098 were not available. The headers below are therefore used only where a
length field confirms them, or to name what is not read.
"""

import re
from collections.abc import Iterator
from functools import cache

from zbms_codec import language
from zbms_codec.bits import from_bytes
from zbms_codec.inputs.interface import Found
from zbms_codec.inputs.length_checks import MAC_BYTES, RadioUnit, radio_unit
from zbms_codec.provenance import Problem

_FIRST_TO_TRACK = 128  # NID_MESSAGE; messages to the train have lower numbers, SUBSET-026 8.5
_HEAD_BYTES = 4  # up to the end of L_MESSAGE, in the safety layer
_LONGEST_HEADER = 64  # bytes of an unknown wrapper; Ethernet, IP and TCP together have 54
_SEARCH_BYTES = 2048  # for the next sound message: a damaged one has at most 1023 bytes
# One random byte in six is a known NID_MESSAGE. Eight in a row, each where the length of the one
# before points, happen by chance once in a million.
_PROOF_MESSAGES = 8

_MAC_NOT_CHECKED = Problem(
    "mac_not_checked", "info", "the SUBSET-037 safety layer was taken off; its MAC was not checked"
)
# The data units of the safety layer that carry no message, by their first byte and their length.
_CONTROL_UNITS = {
    "first authentication (AU1)": re.compile(rb"[\x02\x22\x42\x62\x82\xa2\xc2\xe2].{12}", re.S),
    "second authentication (AU2)": re.compile(rb"[\x05\x25\x45\x65\x85\xa5\xc5\xe5].{20}", re.S),
    "third authentication (AU3)": re.compile(rb"\x06.{8}", re.S),
    "authentication response (AR)": re.compile(rb"\x13.{8}", re.S),
    "disconnection (DI)": re.compile(rb"[\x10\x11].{2}", re.S),
}
_SIGNATURES = {
    "TLS": re.compile(rb"[\x14-\x17]\x03[\x01-\x04]"),
    "HDLC": re.compile(rb"\x7e.{4,}\x7e\Z", re.S),
    "an X.224 data unit": re.compile(rb"\x02\xf0"),
}


@cache
def _known_numbers() -> frozenset[int]:
    return frozenset(language.language(language.VERSIONS[-1]).messages)


def known_unit(data: bytes, at: int = 0) -> RadioUnit | None:
    """The message at this byte, if its NID_MESSAGE is known. It may end beyond the data."""
    unit = radio_unit(data, at)
    return unit if unit and data[unit.start + unit.has_mac] in _known_numbers() else None


def has_messages(data: bytes, at: int = 0) -> bool:
    """Whether messages that their length fields prove begin at this byte."""
    for _ in range(_PROOF_MESSAGES):
        if (unit := known_unit(data, at)) is None or unit.stop > len(data):
            return False
        if (at := unit.stop) == len(data):
            break
    return True


def unfinished_from(data: bytes) -> int:
    """Where a message begins whose end is still to come. The length of the data if none does."""
    at = 0
    while (unit := known_unit(data, at)) and unit.stop <= len(data):
        at = unit.stop
    is_begun = unit is not None or len(data) - at < _HEAD_BYTES
    return at if is_begun and not _control_unit(data[at:]) else len(data)


def split(found: Found) -> Iterator[Found]:
    """An entry for each message in the bits. Other bytes stay as they are, in their own entry."""
    if not found.bits or found.kind:
        yield found
        return
    if len(found.bits) % 8:
        yield _as_message(found)
        return
    data = found.bits.tobytes()
    pieces = list(_pieces(data))
    for start, stop, unit in pieces:
        entry = found._replace(bits=from_bytes(data[start:stop]))
        if len(pieces) > 1:
            entry = entry.noting(f"at byte {start}")
        yield _without_mac(entry) if unit and unit.has_mac else _message_or_problem(entry, unit)


def _pieces(data: bytes) -> Iterator[tuple[int, int, RadioUnit | None]]:
    """Whole messages, and the bytes between them."""
    at = 0
    if wrapper_of(data):
        yield 0, len(data), None
        return
    while at < len(data):
        unit = known_unit(data, at)
        if unit and (unit.stop == len(data) or known_unit(data, unit.stop)):
            stop = unit.stop
        else:
            stop = _next_message(data, at)
            # A message before damaged bytes is whole, unless it is alone: then L_MESSAGE is wrong.
            if unit and unit.stop <= stop and (at or stop < len(data)):
                stop = unit.stop
            else:
                unit = None
        yield at, stop, unit
        at = stop


def _next_message(data: bytes, damaged: int) -> int:
    """Where proven messages begin again. A chance match ends no earlier than the true one."""
    first = RadioUnit(len(data), len(data) + 1, False)
    for at in range(damaged + 1, min(damaged + _SEARCH_BYTES, len(data))):
        if at >= first.stop:
            break
        if (unit := known_unit(data, at)) and unit.stop < first.stop and has_messages(data, at):
            first = unit
    return first.start


def _without_mac(found: Found) -> Found:
    assert found.bits is not None
    inner = found._replace(bits=found.bits[8 : -8 * MAC_BYTES])
    inner = inner._replace(problems=(*found.problems, _MAC_NOT_CHECKED))
    return _as_message(inner.noting("SUBSET-037 safety layer"))


def _message_or_problem(found: Found, unit: RadioUnit | None) -> Found:
    """A message, sound or damaged; or else the name of what stands in its place."""
    assert found.bits is not None
    data = found.bits.tobytes()
    if unit is None and (name := _control_unit(data)):
        why = f"skipped: first byte and length are those of a SUBSET-037 {name}: it has no message"
        return found._replace(bits=None, problems=(Problem("skipped", "warning", why),))
    if unit is None and (name := wrapper_of(data)):
        cause = f"the {len(data)} bytes look like {name}, which zbms does not read"
        return found._replace(bits=None, problems=(Problem("unread_wrapper", "error", cause),))
    return _as_message(found)


def _control_unit(data: bytes) -> str | None:
    """A message that was cut to such a length is told by its own L_MESSAGE, which is short."""
    unit = known_unit(data)
    if unit and unit.stop < 64:  # random bytes give so low an L_MESSAGE once in twenty times
        return None
    return next((name for name, form in _CONTROL_UNITS.items() if form.fullmatch(data)), None)


def _as_message(found: Found) -> Found:
    assert found.bits is not None
    return found._replace(role="message", kind=kind_of_message(found.bits[:8].tobytes()[0]))


def kind_of_message(nid_message: int) -> str:
    return "radio_to_track" if nid_message >= _FIRST_TO_TRACK else "radio_to_train"


def wrapper_of(data: bytes) -> str | None:
    """The name of the protocol that the data is wrapped in, if it is not itself a message."""
    if has_messages(data) or _control_unit(data):
        return None
    if data[:2] == b"\x03\x00" and _lengths_add_up(data, 2, 0):
        return "TPKT (RFC 1006)"
    if _lengths_add_up(data, 0, 2):
        return "a packet behind its 2-byte length, as in the adaptation layer (ALE) of SUBSET-098"
    if name := next((name for name, form in _SIGNATURES.items() if form.match(data)), None):
        return name
    if data[0] in _known_numbers():
        return None
    start = next((at for at in range(1, _LONGEST_HEADER) if has_messages(data, at)), 0)
    if (unit := known_unit(data, start)) and unit.stop == len(data):
        return f"a radio message behind {start} bytes of an unknown wrapper"
    return None


def _lengths_add_up(data: bytes, length_at: int, uncounted: int) -> bool:
    """Whether the data is packets that each give their length in two bytes."""
    at = 0
    while at + 4 < len(data):
        length = int.from_bytes(data[at + length_at : at + length_at + 2])
        if length < 4:
            return False
        at += length + uncounted
    return 0 < at == len(data)
