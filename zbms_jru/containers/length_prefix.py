"""A big-endian 16-bit length before each record, as sent over an on-board TCP link."""

from zbms_jru.containers.content import Content
from zbms_jru.containers.interface import SHORTEST_RECORD, Stream

_LEAD = 2
_LENGTH_BITS = (11, 10)  # 10 in edition 2.0.0
_ENOUGH = 8  # chained records; chance gives one such length in about 30,000 bytes


def recognises(content: Content) -> bool:
    return any(_is_chained(content, bits) for bits in _LENGTH_BITS)


def _is_chained(content: Content, bits: int) -> bool:
    """Look for a chain of prefixes that repeat the L_MESSAGE behind them."""
    import numpy as np  # the process that only lists files and hands them out needs none

    data = np.frombuffer(content.head, np.uint8).astype(np.uint16)
    prefix, length = data[:-4] << 8 | data[1:-3], (data[3:-1] << 8 | data[4:]) >> 16 - bits
    # No source says whether the prefix counts itself.
    agree = ((prefix == length) | (prefix == length + _LEAD)) & (length >= SHORTEST_RECORD)
    starts = np.flatnonzero(agree)
    ends = starts + _LEAD + length[starts]
    chained = np.isin(ends, starts) | (ends == content.size)
    # A bare dump can repeat a look-alike in every record, but not one that chains end to end.
    adjacent = chained & (ends == np.append(starts[1:], content.size))
    covered = int((ends - starts)[adjacent].sum())
    if covered < len(content.head) / 2 and adjacent.sum() < _ENOUGH:
        return False
    return bool(adjacent.any())


def unwrap(content: Content) -> Stream:
    return Stream("length_prefix", content.file, content.size, lead=_LEAD)
