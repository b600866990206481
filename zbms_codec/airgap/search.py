"""The search for scrambling bits and extra shaping bits that give a valid telegram.

The cheap tests come first, so that few candidates reach the costly ones:
1. half of all sb make word b109..b99 invalid, whatever the data;
2. three in four of the rest break the off-synch condition within the shaped data;
3. the check bits are linear in esb, so nine table rows give all esb that meet the alphabet
   condition, about two of 1024;
4. only those candidates are built and tested for the off-synch condition;
5. the first that passes nearly always meets the other conditions. Where it does not, the search
   is repeated with every test on every candidate.
"""

from collections.abc import Callable
from functools import cache

import numpy as np
from numpy.typing import NDArray

from zbms_codec.airgap import conditions, skipped_candidates
from zbms_codec.airgap.alphabet import VALID, WORD_MASK, WORD_OF_BLOCK
from zbms_codec.airgap.columns import Flags, Indices, Words
from zbms_codec.airgap.formats import CONTROL_BITS, ESB_BITS, SB_BITS, WORD_BITS, Format
from zbms_codec.airgap.parity import CHECK_WORDS, syndrome
from zbms_codec.airgap.scrambler import key, scramble
from zbms_codec.errors import EncodeError

_ESB_WORDS = CHECK_WORDS + 1  # the words that change with esb
_TRIALS_A_ROUND = 4096
_MOST_SB_A_ROUND = 16


def usable_sb(control: int) -> Words:
    """The sb with which b109..b99 is a valid word."""
    sb = np.arange(1 << SB_BITS, dtype=np.uint16)
    return sb.compress(VALID[control << 8 | sb >> 4])


_USABLE_SB = usable_sb(CONTROL_BITS)


def first_valid(user: Words, fmt: Format, *, lowest: bool) -> Words:
    """For each column of user blocks, the first valid telegram by rising (sb, esb).

    Unless `lowest` is set, the candidates named in `skipped_candidates` are left out.
    """

    def thorough(words: Words, groups: Indices) -> Flags:
        good = _in_synch(words, fmt)
        if not lowest:
            good &= ~skipped_candidates.passed_over(words, groups, fmt)
        good[good] = _meet_the_rest(words.compress(good, axis=1), fmt)
        return good

    scrambled = scramble(user)
    found = _first(scrambled, fmt, lambda words, _: _in_synch(words, fmt))
    doubtful = ~_meet_the_rest(found, fmt)
    if not lowest:
        # On a finished telegram, this gives the changes to its esb that keep the alphabet.
        columns, changes = esb_in_alphabet(found, fmt)
        doubtful[columns[(changes > 0) & (changes < skipped_candidates.GROUP)]] = True
    found[:, doubtful] = _first(scrambled.compress(doubtful, axis=1), fmt, thorough)
    return found


def every(user: Words, fmt: Format) -> Words:
    """All valid telegrams for one column of user blocks, by rising (sb, esb)."""
    _, _, words = _candidates(scramble(user), slice(None), fmt)
    words = words.compress(_in_synch(words, fmt), axis=1)
    return words.compress(_meet_the_rest(words, fmt), axis=1)


def assemble(data_words: Words, sb: Words, fmt: Format, control: int = CONTROL_BITS) -> Words:
    """Telegrams with these shaped data and sb, esb = 0 and right check bits."""
    words = np.zeros((fmt.words, len(sb)), np.uint16)
    words[: fmt.blocks] = data_words
    words[fmt.blocks] = control << 8 | sb >> 4
    words[fmt.blocks + 1] = sb << 7 & WORD_MASK
    words[-CHECK_WORDS:] = syndrome(words[:-CHECK_WORDS], fmt)
    return words


def with_esb(words: Words, columns: Indices, esb: Indices, fmt: Format) -> Words:
    """The chosen columns of `assemble`'s result, each with another esb."""
    changed = words.take(columns, axis=1)
    changed[-_ESB_WORDS:] ^= _esb_effects(fmt).take(esb, axis=1)
    return changed


def esb_in_alphabet(words: Words, fmt: Format) -> tuple[Indices, Indices]:
    """Each (column, esb), in rising order, that makes the last nine words valid."""
    allowed = np.full((words.shape[1], (1 << ESB_BITS) // 8), 0xFF, np.uint8)
    for table, row in zip(_esb_tables(fmt), words[-_ESB_WORDS:], strict=True):
        allowed &= table.take(row, axis=0)
    octets = np.flatnonzero(allowed != 0)
    bits = np.flatnonzero(np.unpackbits(allowed.ravel()[octets]).view(np.bool_))
    return np.divmod(octets[bits >> 3] << 3 | bits & 7, 1 << ESB_BITS)


def _first(scrambled: Words, fmt: Format, sieve: Callable[[Words, Indices], Flags]) -> Words:
    """Each column's first candidate to pass the sieve. The fewer wait, the more sb are tried."""
    found = np.empty((fmt.words, scrambled.shape[1]), np.uint16)
    waiting = np.arange(scrambled.shape[1])
    tried = 0
    while len(waiting):
        if tried >= len(_USABLE_SB):
            raise EncodeError("no scrambling bits give a valid telegram (SUBSET-036 A1.1.1)")
        step = min(max(_TRIALS_A_ROUND // len(waiting), 1), _MOST_SB_A_ROUND)
        sbs = slice(tried, tried + step)
        owners, groups, words = _candidates(scrambled.take(waiting, axis=1), sbs, fmt)
        good = np.flatnonzero(sieve(words, groups))
        first = good[np.diff(owners[good], prepend=-1) != 0]
        found[:, waiting[owners[first]]] = words.take(first, axis=1)
        waiting = np.delete(waiting, owners[first])
        tried += step
    return found


def _candidates(scrambled: Words, sbs: slice, fmt: Format) -> tuple[Indices, Indices, Words]:
    """What steps 1 to 3 leave of some sb, in the order of (column, sb, esb): each candidate's
    column, its group of esb, and its words."""
    trials = scrambled[:, None, :] ^ _keys(fmt)[:, sbs, None]
    owners, tried = np.nonzero(~_near_run(trials).T)
    blocks = trials.reshape(fmt.blocks, -1).take(tried * scrambled.shape[1] + owners, axis=1)
    words = assemble(WORD_OF_BLOCK.take(blocks), _USABLE_SB[sbs][tried], fmt)
    columns, esb = esb_in_alphabet(words, fmt)
    groups = (columns << ESB_BITS | esb) // skipped_candidates.GROUP
    return owners[columns], groups, with_esb(words, columns, esb, fmt)


def _in_synch(words: Words, fmt: Format) -> Flags:
    good: Flags = np.bitwise_or.reduce(conditions.off_synch(words, fmt)) == 0
    return good


def _meet_the_rest(words: Words, fmt: Format) -> Flags:
    broken = conditions.aperiodicity(words, fmt) | conditions.under_sampling(words, fmt)
    good: Flags = np.bitwise_or.reduce(broken) == 0
    return good


def _near_run(blocks: Words) -> Flags:
    """Whether the shaped data alone, read one bit off, has too many valid words in a row."""
    traits = _near_table().take(blocks)
    edges = traits >> 4
    late = (traits[:-1] & edges[1:] & 0b0011) != 0
    early = (traits[1:] & edges[:-1] & 0b1100) != 0
    length = conditions.NEAR_RUN + 1
    broken: Flags = np.logical_or.reduce(
        conditions.runs(late, length) | conditions.runs(early, length)
    )
    return broken


@cache
def _near_table() -> NDArray[np.uint8]:
    """By block. Bits 0, 1: its word read one bit late is valid if a 0, a 1 follows. Bits 2, 3:
    read one bit early, if a 0, a 1 precedes. Bits 4, 5: it begins with 0, 1. Bits 6, 7: ends."""
    word, top = WORD_OF_BLOCK, WORD_BITS - 1
    traits = [
        *(VALID[word << 1 & WORD_MASK | bit] for bit in (0, 1)),
        *(VALID[word >> 1 | bit << top] for bit in (0, 1)),
        *(word >> top == bit for bit in (0, 1)),
        *(word & 1 == bit for bit in (0, 1)),
    ]
    return np.packbits(traits, axis=0, bitorder="little").ravel()


@cache
def _keys(fmt: Format) -> Words:
    return key(_USABLE_SB, fmt.blocks)


@cache
def _esb_effects(fmt: Format) -> Words:
    """What each esb adds to the last nine words: itself, and its share of the check bits."""
    esb = np.arange(1 << ESB_BITS, dtype=np.uint16)
    words = np.zeros((fmt.words, len(esb)), np.uint16)
    words[-_ESB_WORDS] = esb >> 3
    words[-CHECK_WORDS] = esb << 8 & WORD_MASK
    checks = syndrome(words, fmt)
    words[-CHECK_WORDS:] ^= checks ^ checks[:, :1]
    return words[-_ESB_WORDS:]


@cache
def _esb_tables(fmt: Format) -> list[NDArray[np.uint8]]:
    """For each of the last nine words, by its value at esb = 0: a bit per esb that leaves it valid.

    The effect of esb is linear, so a byte of eight neighbouring esb is one look-up.
    """
    values = np.arange(1 << WORD_BITS, dtype=np.uint16)[:, None]
    return [
        np.packbits(VALID[values ^ effects[:8]], axis=1).take(values ^ effects[::8])
        for effects in _esb_effects(fmt)
    ]
