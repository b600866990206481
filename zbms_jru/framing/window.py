"""A stretch of a stream, with some bytes on either side to judge it by."""

from functools import cached_property

import numpy as np

from zbms_codec.layout.columnar.bits import Ints, Mask
from zbms_jru.containers import Stream
from zbms_jru.editions.model import UNKNOWN_IDENTITY
from zbms_jru.framing.header_probe import IDENTITY_BITS, HeaderProbe, Words

WINDOW_BYTES = 2**18  # enough to spread NumPy's fixed cost, little enough for the CPU's cache
LONGEST_RECORD = 2**11  # L_MESSAGE has at most 11 bits
FILL_BYTES = (0x00, 0xFF)  # space that a copy reserved and did not write; erased flash
# Eight of the longest records, so that a record at the edge has neighbours to be compared with.
_BEHIND = _AHEAD = 8 * LONGEST_RECORD


def is_blank(data: bytes) -> bool:
    """One byte value throughout, as in erased flash."""
    return data == data[:1] * len(data)


class Window:
    """Offsets count from `origin`. Records that start from `first` to `horizon` are decided here.

    `first` is where the next record starts if nothing is amiss.
    """

    def __init__(self, stream: Stream, position: int) -> None:
        self.lead = stream.lead
        self.origin = max(0, position - _BEHIND)
        self.data = stream.read(self.origin, position + WINDOW_BYTES + _AHEAD)
        self.size = len(self.data)
        self.bytes = np.frombuffer(self.data, np.uint8)
        self.is_last = self.size < position + WINDOW_BYTES + _AHEAD - self.origin
        self.first = position + self.lead - self.origin
        self.horizon = self.size if self.is_last else self.first + WINDOW_BYTES
        self.places: dict[int, Ints] = {}  # by vehicle: what `places_of` has found

    @cached_property
    def words(self) -> Words:
        return Words(self.data)

    @property
    def is_blank(self) -> bool:
        return is_blank(self.data[self.first :])

    def closes(self, ends: Ints) -> Mask:
        """Whether a record ends with the stream, or so late that the next may not be in view."""
        if self.is_last:
            at_end: Mask = ends == self.size
            return at_end
        return ends >= self.size - 2 * LONGEST_RECORD


def places_of(identity: int, window: Window, probe: HeaderProbe) -> Ints:
    """Every offset at which a header would name this vehicle."""
    if identity in window.places:
        return window.places[identity]
    found = np.zeros(max(0, window.size - probe.shortest + 1), np.bool_)
    for form in probe.forms:
        byte, bit = divmod(form.identity_at, 8)
        shift = 32 - IDENTITY_BITS - bit
        wanted, masks = (identity << shift).to_bytes(4), (0xFFFFFF << shift).to_bytes(4)
        held = window.bytes[byte:]
        match = np.ones(max(0, min(len(found), len(held) - 3)), np.bool_)
        for index, (value, mask) in enumerate(zip(wanted, masks, strict=True)):
            if mask:
                column = held[index : index + len(match)]
                match &= (column if mask == 0xFF else column & mask) == value
        found[: len(match)] |= match
    starts = np.flatnonzero(found)
    window.places[identity] = starts[probe.identities(window.words, starts) == identity]
    return window.places[identity]


def places_without_vehicle(days: Ints, window: Window, probe: HeaderProbe) -> Ints:
    """Every offset of a header whose vehicle is unknown, and whose date is unknown or in `days`.

    The fill of a telegram is all ones too, so the rest of the header must hold as well.
    """
    words, starts = window.words, places_of(UNKNOWN_IDENTITY, window, probe)
    wanted = np.zeros(2**16, np.bool_)  # by the bits of a date
    wanted[days] = wanted[probe.unknown_day] = True
    starts = starts[wanted[probe.days(words, starts)]]
    starts = starts[probe.valid(words, starts, "or_unknown")]
    fits = probe.fits(probe.field("NID_MESSAGE", words, starts), probe.lengths(words, starts))
    fitting: Ints = starts[fits]
    return fitting
