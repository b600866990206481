"""Bits that are more than one telegram: a received stream, or telegrams back to back."""

from collections.abc import Iterator

from bitarray import bitarray

from zbms_codec.airgap import receive, unshape_many
from zbms_codec.airgap.formats import LONG, SHORT
from zbms_codec.inputs import outline

MAX_STREAM_BITS = 2**24  # half a minute at the balise's 564.48 kbit/s
MIN_STREAM_BITS = SHORT.bits + SHORT.extra_bits

_SAMPLE = 8


def record_bits(bits: bitarray) -> int | None:
    """The padded length of each, if the bits are telegrams of one format back to back."""
    for fmt in (LONG, SHORT):
        for length, shaped in ((fmt.bits, True), (fmt.user_bits, False)):
            size = -(-length // 8) * 8
            if len(bits) > size and len(bits) % size == 0:
                sample = [bits[at : at + length] for at in range(0, len(bits), size)[:_SAMPLE]]
                sound = _aligned(sample) if shaped else map(outline.is_unfilled, sample)
                if 2 * sum(sound) >= len(sample):
                    return size
    return None


def is_stream(bits: bitarray) -> bool:
    return (
        MIN_STREAM_BITS <= len(bits) <= MAX_STREAM_BITS
        and len(bits) not in outline.LENGTHS
        and bool(receive(bits))
        and record_bits(bits) is None
    )


def _aligned(sample: list[bitarray]) -> Iterator[bool]:
    """In a stream cut into bytes, each telegram begins earlier than the one before."""
    shapings = unshape_many(sample)
    return (shaping.user_data is not None and not shaping.rotation for shaping in shapings)
