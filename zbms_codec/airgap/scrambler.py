"""Scrambling (SUBSET-036 4.3.2.2), on columns of 10-bit blocks.

The shift register divides by a polynomial h in the one-bit delay D: s = (u + start state) / h.
Descrambling is therefore a product, and so is scrambling, because over GF(2)
h(D) h(D^2) h(D^4) ... h(D^512) = 1 / h(D) for the first 1024 bits. Neither loops over the bits.
"""

import numpy as np

from zbms_codec.airgap.columns import Words
from zbms_codec.airgap.formats import BLOCK_BITS

_MASK = (1 << BLOCK_BITS) - 1
_DELAYS = tuple(32 - tap for tap in (31, 30, 29, 27, 25, 0))
_STATE_FACTOR = 2801775573


def scramble(user: Words) -> Words:
    """The blocks scrambled with sb = 0. XOR with `key` gives them for any other sb."""
    blocks = user.copy()
    blocks[0] = user.sum(axis=0, dtype=np.uint16) & _MASK
    return _divide(blocks)


def key(sb: Words, blocks: int) -> Words:
    """What each sb adds to the scrambled blocks."""
    return _divide(_start_state(sb, blocks))


def descramble(scrambled: Words, sb: Words) -> Words:
    user = _multiply(scrambled, 1) ^ _start_state(sb, len(scrambled))
    user[0] = (user[0] - user[1:].sum(axis=0, dtype=np.uint16)) & _MASK
    return user


def _start_state(sb: Words, blocks: int) -> Words:
    """The register's 32 bits, laid over the first four blocks."""
    state = (sb.astype(np.int64) * _STATE_FACTOR % 2**32) << 8
    laid = np.zeros((blocks, len(sb)), np.uint16)
    laid[:4] = (state >> np.array([[30], [20], [10], [0]])) & _MASK
    return laid


def _divide(blocks: Words) -> Words:
    for power in range((len(blocks) * BLOCK_BITS).bit_length()):
        blocks = _multiply(blocks, 1 << power)
    return blocks


def _multiply(blocks: Words, stride: int) -> Words:
    """The product with h(D^stride), cut to the same length."""
    product = blocks.copy()
    for delay in _DELAYS:
        rows, bits = divmod(delay * stride, BLOCK_BITS)
        if rows < len(blocks):
            kept = blocks[: len(blocks) - rows]
            product[rows:] ^= kept >> bits
            product[rows + 1 :] ^= kept[:-1] << (BLOCK_BITS - bits)
    product &= _MASK
    return product
