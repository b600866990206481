"""The candidates that balise_codec passes over, so that both tools shape alike.

It tries (sb, esb) in rising order. The first fault of a candidate that meets the alphabet
condition is sought by offset, nearest first, and then from b0 upwards. If that fault ends in the
shaped data, it assumes that no esb can help, and leaves out the rest of that group of eight esb.
But a fault that wraps around from the check bits ends there too, and another esb can remove it:
for about one telegram in a thousand, the lowest valid pair is among those left out.
"""

import numpy as np

from zbms_codec.airgap import conditions
from zbms_codec.airgap.columns import Flags, Indices, Words
from zbms_codec.airgap.formats import WORD_BITS, Format

GROUP = 8
_OFFSETS = np.array([1, 10, 2, 9, 3, 8, 4, 7, 5, 6])  # bits late


def passed_over(words: Words, groups: Indices, fmt: Format) -> Flags:
    """`words` are candidates in the order of trial; `groups` numbers their groups, rising."""
    followed = np.flatnonzero(groups[:-1] == groups[1:])
    given_up = np.full(len(groups) + 1, -1)
    if len(followed):
        last = followed[_fault_ends_in_data(words.take(followed, axis=1), fmt)]
        given_up[last + 1] = groups[last]
    passed: Flags = np.maximum.accumulate(given_up)[:-1] == groups
    return passed


def _fault_ends_in_data(words: Words, fmt: Format) -> Flags:
    faults = conditions.off_synch(words, fmt)
    offsets = np.bitwise_or.reduce(faults, axis=0)
    offset = _OFFSETS[(offsets >> _OFFSETS[:, None] & 1).argmax(axis=0)]
    run = np.where(np.isin(offset, (1, WORD_BITS - 1)), conditions.NEAR_RUN, fmt.off_synch_run)
    ends_in_tail = (np.arange(fmt.words)[:, None] + run + 1) % fmt.words >= fmt.blocks
    off_synch = ~(faults >> offset & ends_in_tail).any(axis=0)
    # Of the aperiodicity faults that end in the data, only one that wraps around depends on esb.
    periodic = conditions.aperiodicity(words, fmt)
    ends: Flags = np.where(offsets != 0, off_synch, periodic[-1] & ~periodic[:-1].any(axis=0))
    return ends
