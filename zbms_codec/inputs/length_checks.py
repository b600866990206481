"""What bits are, judged by their length and the length fields in them. Nothing is decoded.

A telegram that ends after packet 255 can have any length, even that of a shaped telegram or of
one wrapped line. Only its chain of L_PACKET tells it from those.
"""

from collections.abc import Iterator
from typing import NamedTuple

from bitarray import bitarray

from zbms_codec.airgap import receive, unshape, unshape_many
from zbms_codec.airgap.alphabet import WORD_MASK, WORD_OF_BLOCK
from zbms_codec.airgap.formats import FORMATS, LONG, SHORT, WORD_BITS
from zbms_codec.inputs.reading import ReadOptions
from zbms_codec.language.frame import END_PACKET, HEADER_BITS, M_VERSION_AT, NUMBER_BITS, Q_MEDIA_AT

_PACKET_0_BITS = 14  # it has no L_PACKET, 7.4.2.0
_PACKET_HEAD_BITS = 23  # NID_PACKET, Q_DIR and L_PACKET, 7.3.3.2
_L_PACKET_BITS = 13
_PADDING = 7  # the most bits that padding to a byte can add
SHAPED_SAMPLE_BITS = 16 * WORD_BITS
_WORDS = frozenset(WORD_OF_BLOCK.tolist())


def _padded(lengths: list[int]) -> dict[int, int]:
    return {-(-length // unit) * unit: length for length in lengths for unit in (1, 4, 8)}


# From a length as given (exact, or padded to a hex digit or a byte) to the format's length.
USER_LENGTHS = _padded([fmt.user_bits for fmt in FORMATS])
SHAPED_LENGTHS = _padded([fmt.bits for fmt in FORMATS])
LENGTHS = USER_LENGTHS | SHAPED_LENGTHS
LONGEST = max(LENGTHS)
# The hex digits of a whole telegram. No telegram written in 0 and 1 has as many characters.
HEX_LENGTHS = frozenset(length // 4 for length in LENGTHS if length % 4 == 0)
FEWEST_FULL_DIGITS = min(HEX_LENGTHS)

_SHORTEST_MESSAGE_BYTES = 7  # message 38 of the older versions; all others have 10 or more
# A data unit (DT) of the SUBSET-037 safety layer is one byte, the message, and a MAC. The last bit
# of that byte is the direction. No version has a message 10 or 11.
_DATA_UNIT_HEADERS = (b"\x0a", b"\x0b")
MAC_BYTES = 8
_ACKNOWLEDGEMENTS = (146, 147)  # as a telegram they would have version 1.2 or 1.3; none has
RECORD_LENGTH_AT = (slice(8, 19), slice(8, 18))  # L_MESSAGE of SUBSET-027; the second is of 2.0.0

MAX_STREAM_BITS = 2**24  # half a minute at the balise's 564.48 kbit/s
MIN_STREAM_BITS = SHORT.bits + SHORT.extra_bits
_SAMPLE_TELEGRAMS = 8  # of a binary file; half of them may be damaged


def has_header(bits: bitarray) -> bool:
    """Q_UPDOWN is 1 and M_VERSION is below 4.0."""
    return len(bits) >= min(HEADER_BITS) and bits[0] == 1 and bits[1] == 0


def has_known_version(bits: bitarray) -> bool:
    return has_header(bits) and _is_version(bits[M_VERSION_AT])


def _is_version(m_version: bitarray) -> bool:
    """X.Y with X from 1 to 3 and Y up to 3."""
    x, y = divmod(_as_number(m_version), 16)
    return 1 <= x <= 3 and y <= 3


def begins_shaped(bits: bitarray, sample_bits: int = SHAPED_SAMPLE_BITS) -> bool:
    """Half of all 11-bit words are valid: sixteen in a row happen by chance once in 65,536."""
    if len(bits) < sample_bits:
        return False
    sample = _as_number(bits[: sample_bits - sample_bits % WORD_BITS])
    for _ in range(sample_bits // WORD_BITS):
        if sample & WORD_MASK not in _WORDS:
            return False
        sample >>= WORD_BITS
    return True


def packets_end(bits: bitarray) -> int | None:
    """Where packet 255 ends, if the chain of packets leads to it and only fill follows."""
    return _end_from(bits, HEADER_BITS[bits[Q_MEDIA_AT]]) if len(bits) > Q_MEDIA_AT else None


def ends_exactly(bits: bitarray) -> bool:
    """The chain of packets ends with packet 255 and the last byte, whatever the header says."""
    ends = (_end_from(bits, at) for at in HEADER_BITS)
    return any(end and not has_fill(bits, end) for end in ends) and not _is_fill(bits)


def ends_properly(bits: bitarray) -> bool:
    """User data beyond doubt: unfilled, or of a known version and ending exactly."""
    return is_unfilled(bits) or (ends_exactly(bits) and _is_version(bits[M_VERSION_AT]))


def has_fill(bits: bitarray, end: int) -> bool:
    """More follows `end` than the padding to a byte."""
    return len(bits) - end > _PADDING


def _end_from(bits: bitarray, at: int) -> int | None:
    while at + NUMBER_BITS <= len(bits):
        number = _as_number(bits[at : at + NUMBER_BITS])
        if number == END_PACKET:
            return at + NUMBER_BITS if _is_fill(bits[at + NUMBER_BITS : -_PADDING]) else None
        if number == 0 and at in HEADER_BITS:
            at += _PACKET_0_BITS
        elif (length := _l_packet(bits, at + _PACKET_HEAD_BITS)) >= _PACKET_HEAD_BITS:
            at += length
        else:
            break
    return None


def _as_number(bits: bitarray) -> int:
    """As `ba2int`, which is several times slower."""
    return int.from_bytes(bits.tobytes()) >> -len(bits) % 8


def is_unfilled(bits: bitarray) -> bool:
    """A likely header and a chain of packets to the end, which shaped bits hardly ever have."""
    return has_header(bits) and packets_end(bits) is not None


def states_own_length(bits: bitarray) -> bool:
    """A radio message whose L_MESSAGE, or a packet whose L_PACKET, is the length of the bits."""
    if len(bits) < _PACKET_HEAD_BITS:
        return len(bits) == NUMBER_BITS and bits.all()
    return any(0 <= len(bits) - length <= _PADDING for length in stated_lengths(bits))


def stated_lengths(bits: bitarray) -> tuple[int, ...]:
    """The length fields that a radio message or a packet would have, from 23 bits or more."""
    return (
        8 * _as_number(bits[8:18]),  # L_MESSAGE, 8.4.4.6.1 and 8.4.4.7.1
        _l_packet(bits, _PACKET_HEAD_BITS),
        _l_packet(bits, _PACKET_HEAD_BITS - 2),  # train to track: no Q_DIR
    )


def is_whole(bits: bitarray, options: ReadOptions) -> bool:
    """The bits are one whole telegram, message or stream, as far as lengths can tell."""
    if options.get("radio"):
        return are_radio_units(bits)
    if options.get("message"):
        return states_own_length(bits)
    if options.get("stream") and len(bits) >= MIN_STREAM_BITS:
        return True
    return len(bits) in LENGTHS or is_unfilled(bits)


def is_full_telegram(bits: bitarray) -> bool:
    """The length of a format, and content that confirms it: valid words, parity, or packets."""
    if length := SHAPED_LENGTHS.get(len(bits)):
        return begins_shaped(bits, length) or unshape(bits[:length]).user_data is not None
    return len(bits) in USER_LENGTHS and has_known_version(bits) and is_unfilled(bits)


def is_complete(bits: bitarray, *, message: bool) -> bool:
    """A telegram, message, packet or recorder record ends just where the bits end.

    Read as a length, N_PIG and N_TOTAL of a balise often give the width of a wrapped line. Bits
    that begin like a telegram must therefore end like one, unless they are known to be a `message`.
    """
    if ends_exactly(bits):
        return True
    if (
        not message
        and has_known_version(bits)
        and _as_number(bits[:NUMBER_BITS]) not in _ACKNOWLEDGEMENTS
    ):
        return False
    return states_own_length(bits) or are_radio_units(bits) or len(bits) in record_lengths(bits)


def record_lengths(bits: bitarray) -> list[int]:
    """The number of bits that a recorder record would have, if one began here."""
    return [8 * _as_number(bits[at]) for at in RECORD_LENGTH_AT if at.stop <= len(bits)]


class RadioUnit(NamedTuple):
    """The bytes of a radio message; with `has_mac`, of the safety layer's data unit around it."""

    start: int
    stop: int
    has_mac: bool


def radio_unit(data: bytes, at: int) -> RadioUnit | None:
    """The unit that begins at this byte, by its L_MESSAGE. It may end beyond the data."""
    has_mac = data[at : at + 1] in _DATA_UNIT_HEADERS
    head = data[at + has_mac : at + has_mac + 3]
    size = int.from_bytes(head[1:]) >> 6  # L_MESSAGE, SUBSET-026 8.4.4.6.1
    if len(head) < 3 or size < _SHORTEST_MESSAGE_BYTES:
        return None
    return RadioUnit(at, at + size + has_mac * (1 + MAC_BYTES), has_mac)


def are_radio_units(bits: bitarray) -> bool:
    """One or more, back to back, that end with the last byte."""
    data, at = bits.tobytes(), 0
    while unit := radio_unit(data, at):
        at = unit.stop
    return 0 < at == len(data)


def _l_packet(bits: bitarray, stop: int) -> int:
    return _as_number(bits[stop - _L_PACKET_BITS : stop]) if stop <= len(bits) else 0


def _is_fill(bits: bitarray) -> bool:
    """Ones, or zeros, or ones and then zeros."""
    first_zero = bits.find(0)
    return first_zero < 0 or bits.find(1, first_zero) < 0


def repeated_length(bits: bitarray) -> int | None:
    """The padded length of each, if the bits are telegrams of one format back to back."""
    for fmt in (LONG, SHORT):
        for length, shaped in ((fmt.bits, True), (fmt.user_bits, False)):
            size = -(-length // 8) * 8
            if len(bits) > size and len(bits) % size == 0:
                sample = [
                    bits[at : at + length] for at in range(0, len(bits), size)[:_SAMPLE_TELEGRAMS]
                ]
                sound = _aligned(sample) if shaped else map(is_unfilled, sample)
                if 2 * sum(sound) >= len(sample):
                    return size
    return None


def is_stream(bits: bitarray) -> bool:
    return (
        MIN_STREAM_BITS <= len(bits) <= MAX_STREAM_BITS
        and len(bits) not in LENGTHS
        and bool(receive(bits))
        and repeated_length(bits) is None
    )


def _aligned(sample: list[bitarray]) -> Iterator[bool]:
    """In a stream cut into bytes, each telegram begins earlier than the one before."""
    shapings = unshape_many(sample)
    return (shaping.user_data is not None and not shaping.rotation for shaping in shapings)
