"""Air-gap telegrams to user data, with every rule of the coding tested (SUBSET-036 4.3).

Rotation and inversion are undone only where the check bits prove them. No bit is ever corrected.
"""

from collections.abc import Iterable

import numpy as np
from bitarray import bitarray

from zbms_codec.airgap import faults
from zbms_codec.airgap.alphabet import BLOCK_OF_WORD, VALID, WORD_MASK
from zbms_codec.airgap.columns import batches, from_columns, to_columns
from zbms_codec.airgap.formats import (
    BLOCK_BITS,
    CONTROL_BITS,
    FORMATS,
    LONG,
    SHORT,
    TAIL_BITS,
    WORD_BITS,
    Format,
)
from zbms_codec.airgap.lengths import SHAPED_LENGTHS, Bits, all_exact, exact
from zbms_codec.airgap.parity import rotations, syndrome
from zbms_codec.airgap.scrambler import descramble
from zbms_codec.airgap.shaping import Shaping

_BATCH = 1024  # telegrams in one pass of NumPy; it bounds the memory of the tests


def unshape(telegram: Bits) -> Shaping:
    """Test the coding of an air-gap telegram, and give its user data.

    The check bits, the control bits and the four conditions of SUBSET-036 4.3.2.5 are tested.
    No bit is ever corrected.

    Args:
        telegram: 341 or 1023 bits: a `bitarray`, or hex text or bytes, which may be padded on the
            right to a whole digit or byte. The bits may be inverted, may begin at any bit of the
            telegram, or may be a short telegram read three times.

    Returns:
        A `Shaping`. A fault in the coding does not raise: test `ok`, and look at `problems`.
        After `check_bits`, the other problems describe the bits as read, not the telegram.

    Raises:
        InputError: The text is not hex, or the telegram has another length.
    """
    return unshape_many([exact(telegram, SHAPED_LENGTHS)])[0]


def unshape_many(telegrams: Iterable[Bits]) -> list[Shaping]:
    """Unshape any number of telegrams, long and short mixed.

    Args:
        telegrams: The bits of each, as for `unshape`.

    Returns:
        A `Shaping` for each, in the order given.

    Raises:
        InputError: One of them has no telegram's length. Its number, from 1, is in `place`.
        TypeError: One telegram is given in place of several.
    """
    results = [Shaping(None, bits) for bits in all_exact(telegrams, SHAPED_LENGTHS)]
    for result in results:
        if _is_short_thrice(result.shaped):
            result.shaped, result.repeated = result.shaped[: SHORT.bits], True
    reads = [result.shaped for result in results]
    for fmt in FORMATS:
        for batch in batches(reads, fmt.bits, _BATCH):
            _unshape([results[i] for i in batch], fmt)
    return results


def _is_short_thrice(bits: bitarray) -> bool:
    """All zeros or all ones repeat too, but are no telegram of either length."""
    return (
        len(bits) == LONG.bits
        and bits[SHORT.bits :] == bits[: -SHORT.bits]
        and 0 < bits.count() < LONG.bits
    )


def _unshape(results: list[Shaping], fmt: Format) -> None:
    """Fill in results that hold only the bits as read."""
    words = to_columns([result.shaped for result in results], WORD_BITS)
    syndromes = syndrome(words, fmt)
    sound = np.bitwise_or.reduce(syndromes) == 0
    odd = np.flatnonzero(~sound | (words[fmt.blocks] > WORD_MASK >> 1))
    if len(odd):
        for column, rotation in zip(odd, rotations(syndromes[:, odd], fmt), strict=True):
            sound[column] = rotation is not None
            _align(results[column], rotation)
        words[:, odd] = to_columns([results[column].shaped for column in odd], WORD_BITS)

    control = words[fmt.blocks] >> 8
    for column in np.flatnonzero(control != CONTROL_BITS):
        results[column].problems += (faults.wrong_control_bits(int(control[column])),)
    readable = sound & (control == CONTROL_BITS)
    for i, problems in faults.broken_conditions(words, fmt).items():
        results[i].problems += tuple(problems)
        readable[i] &= VALID[words[: fmt.blocks, i]].all()

    sb = (words[fmt.blocks] & 0xFF) << 4 | words[fmt.blocks + 1] >> 7
    users = from_columns(descramble(BLOCK_OF_WORD.take(words[: fmt.blocks]), sb), BLOCK_BITS)
    for result, user, trusted in zip(results, users, readable.tolist(), strict=True):
        if trusted:
            result.user_data = user


def _align(result: Shaping, rotation: int | None) -> None:
    """Turn a read so that it begins at b(n-1) with the inversion bit clear."""
    if rotation is None:
        result.problems = (faults.WRONG_CHECK_BITS,)
        return
    start = len(result.shaped) - rotation
    result.shaped, result.rotation = result.shaped[start:] + result.shaped[:start], rotation
    if result.shaped[-TAIL_BITS]:
        result.shaped.invert()
        result.inverted, result.problems = True, (faults.INVERTED,)
