"""Received bit streams with one fault of the channel, and what the receiver must make of them.

The expected result follows from how a stream is made, not from running a receiver: n + r bits in a
row without error are received, and one bit fewer are not (SUBSET-036 4.3.4.1, 4.3.4.4). The
faults stay within those that the code is proved to detect (annex A1.3.2 to A1.3.4).
"""

from dataclasses import replace

from bitarray import bitarray

from zbms_codec.airgap import Shaping
from zbms_codec.airgap.formats import format_of
from zbms_codec.bits import to_hex
from zbms_codec.vectors.rng import Draw
from zbms_codec.vectors.vector import Received, Vector

_MOST_FLIPS = 14
_LONGEST_BURST = 75
_SWITCH_BITS = (75, 128)  # 4.3.3

# The stream up to its last error, the telegram's next bit, and the fault in words.
_Damage = tuple[bitarray, int, str]


def through_channel(
    vector: Vector, sent: bitarray, following: Shaping | None, draw: Draw
) -> Vector:
    """`following` is the telegram that a switch leads to. Stream bits count from 0."""
    n, own = len(sent), Received(vector.hex)
    received: tuple[Received, ...] = (own,)
    if vector.fault == "inversion":
        stream, note = ~_turns(sent, 0, draw.below(n)), "every bit is inverted"
        received = (Received(vector.hex, inverted=True),)
    elif vector.fault == "rotation":
        late = draw.between(1, n - 1)
        stream, note = _turns(sent, late, draw.below(n)), f"reception begins at bit {late}"
    elif following is not None:
        stream = _turns(sent, 0, draw.below(n))
        gap = bitarray([draw.bits(1)]) * draw.between(*_SWITCH_BITS)
        note = f"{len(gap)} bits of {gap[0]} from bit {len(stream)}, then another telegram"
        stream += gap + _turns(following.shaped, draw.below(n), draw.below(n))
        received = (own, Received(following.user_hex or ""))
    else:
        damage = {"bit_flips": _flips, "burst": _burst, "slip": _slip}[vector.fault or ""]
        head, resume, note = damage(sent, draw)
        enough = draw.bits(1)
        stream = head + _turns(sent, resume, enough - 1)
        note += f"; then {'just enough' if enough else 'one too few'} bits without error"
        received *= enough
    return replace(
        vector,
        shaped_hex=to_hex(stream[:n]),
        note=note,
        stream=to_hex(stream),
        stream_nbits=len(stream),
        received=received,
    )


def _turns(telegram: bitarray, start: int, more: int) -> bitarray:
    """n + r + `more` bits of the repeating telegram, from its bit `start`."""
    fmt = format_of(telegram)
    start %= fmt.bits
    return (telegram * 6)[start : start + fmt.bits + fmt.extra_bits + more]


def _flips(sent: bitarray, draw: Draw) -> _Damage:
    wrong = sorted(draw.sample(range(len(sent)), draw.between(1, _MOST_FLIPS)))
    return _flipped(sent, wrong, f"flipped bits: {', '.join(map(str, wrong))}")


def _burst(sent: bitarray, draw: Draw) -> _Damage:
    length = draw.between(2, _LONGEST_BURST)
    first = draw.between(0, len(sent) - length)
    last = first + length - 1
    inner = [position for position in range(first + 1, last) if draw.bits(1)]
    return _flipped(sent, [first, *inner, last], f"a burst of errors from bit {first} to {last}")


def _flipped(sent: bitarray, wrong: list[int], note: str) -> _Damage:
    head = sent[: wrong[-1] + 1]
    for position in wrong:
        head.invert(position)
    return head, len(head), note


def _slip(sent: bitarray, draw: Draw) -> _Damage:
    """A bit is lost or gained between unlike bits, so that the place of the slip is certain."""
    at = draw.choice([i for i in range(1, len(sent) - 1) if sent[i] != sent[i - 1]])
    if draw.bits(1):
        return sent[:at], at + 1, f"bit {at} is lost"
    return sent[: at + 1], at, f"bit {at} comes twice"
