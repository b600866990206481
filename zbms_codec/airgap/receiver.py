"""The basic receiver of SUBSET-036 4.3.4.1, long and short, on a stream of received bits.

Step 3 (the extra bits repeat the first) is done first, for the whole stream at once. It leaves
stretches of period n. All windows in one stretch are rotations of each other and give the same
result, so the other steps run once a stretch.
"""

from dataclasses import dataclass

from bitarray import bitarray

from zbms_codec.airgap.formats import FORMATS, Format
from zbms_codec.airgap.lengths import Bits, as_bits
from zbms_codec.airgap.shaping import Shaping
from zbms_codec.airgap.unshaping import unshape_many

PATIENCE = 7500  # bits the window may move before the whole telegram must come twice, step 1
_REJECTING = {"check_bits", "alphabet"}  # steps 2, 4 and 5


@dataclass(frozen=True, slots=True)
class Reception:
    """A telegram that repeats without error in the stream's bits `start` up to `stop`."""

    start: int
    stop: int
    shaping: Shaping


def receive(stream: Bits) -> list[Reception]:
    """Pass received bits through the basic receiver of SUBSET-036 4.3.4.1, long and short.

    The receiver starts again where an accepted stretch ends. As 4.3.4.3 demands, it does not
    reject on the conditions that only the encoder must meet; they are among the problems. So is
    an unknown telegram format, which is received without user data.

    Args:
        stream: The bits in the order of reception: a `bitarray`, hex text or bytes.

    Returns:
        A `Reception` for each stretch that is accepted, in order. A stretch needs 1100 (long) or
        462 (short) bits in a row without error. The list is empty if there is none.

    Raises:
        InputError: The text is not hex.
    """
    bits = as_bits(stream)
    stretches = sorted(
        ((start, stop, fmt) for fmt in FORMATS for start, stop in _periodic(bits, fmt)),
        key=lambda stretch: stretch[0],
    )
    shapings = unshape_many(bits[start : start + fmt.bits] for start, _, fmt in stretches)
    received = []
    restart = 0
    for (start, stop, fmt), shaping in zip(stretches, shapings, strict=True):
        if shaping.repeated or any(problem.code in _REJECTING for problem in shaping.problems):
            continue
        if start - restart <= PATIENCE or stop - start >= 2 * fmt.bits:
            received.append(Reception(start, stop, shaping))
            restart = stop
    return received


def _periodic(bits: bitarray, fmt: Format) -> list[tuple[int, int]]:
    """The longest stretches, of n + r bits or more, in which each bit comes again n bits later."""
    differs = bits[fmt.bits :] ^ bits[: -fmt.bits]
    extra = bitarray(fmt.extra_bits)
    found = []
    start = differs.find(extra)
    while start >= 0:
        stop = differs.find(1, start)
        if stop < 0:
            stop = len(differs)
        found.append((start, stop + fmt.bits))
        start = differs.find(extra, stop)
    return found
