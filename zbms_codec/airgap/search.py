"""The search for scrambling bits and extra shaping bits that give a valid telegram.

The cheap tests come first, so that few candidates reach the dear ones:
1. half of all sb make word b109..b99 invalid, whatever the data;
2. three in four of the rest break the off-synch condition within the shaped data;
3. the check bits are linear in esb, so nine table rows give all esb that meet the alphabet
   condition, about two of 1024;
4. only those candidates are built and tested in full.
"""

from functools import cache

import numpy as np
from numpy.typing import NDArray

from zbms_codec.airgap import conditions, shortcut
from zbms_codec.airgap.alphabet import VALID, WORD_MASK, WORD_OF_BLOCK
from zbms_codec.airgap.columns import Flags, Indices, Words
from zbms_codec.airgap.formats import CONTROL_BITS, ESB_BITS, SB_BITS, WORD_BITS, Format
from zbms_codec.airgap.parity import CHECK_WORDS, syndrome
from zbms_codec.airgap.scrambler import key, scramble
from zbms_codec.errors import EncodeError

_ESB_WORDS = CHECK_WORDS + 1  # the words that change with esb
_TRIALS_A_ROUND = 4096
_MOST_SB_A_ROUND = 24


def usable_sb(control: int) -> Words:
    """The sb with which b109..b99 is a valid word."""
    sb = np.arange(1 << SB_BITS, dtype=np.uint16)
    return sb[VALID[control << 8 | sb >> 4]]


_USABLE_SB = usable_sb(CONTROL_BITS)


def first_valid(user: Words, fmt: Format, *, lowest: bool) -> Words:
    """For each column of user blocks, the first valid telegram by rising (sb, esb).

    Unless `lowest` is set, the candidates named in `shortcut` are left out.
    """
    scrambled = scramble(user)
    found = np.empty((fmt.words, user.shape[1]), np.uint16)
    waiting = np.arange(user.shape[1])
    tried = 0
    while len(waiting):
        if tried >= len(_USABLE_SB):
            raise EncodeError("no scrambling bits give a valid telegram (SUBSET-036 A1.1.1)")
        step = min(max(_TRIALS_A_ROUND // len(waiting), 1), _MOST_SB_A_ROUND)
        sbs = slice(tried, tried + step)
        owners, words = _candidates(scrambled.take(waiting, axis=1), sbs, fmt, lowest)
        tried += step
        done = np.zeros(len(waiting), np.bool_)
        while len(owners):  # 99 in 100 pass at the first turn
            first = np.flatnonzero(np.diff(owners, prepend=-1))
            best = words.take(first, axis=1)
            good = _meet_the_rest(best, fmt)
            found[:, waiting[owners[first[good]]]] = best.compress(good, axis=1)
            done[owners[first[good]]] = True
            left = ~done[owners]
            left[first] = False
            owners, words = owners[left], words.compress(left, axis=1)
        waiting = waiting[~done]
    return found


def every(user: Words, fmt: Format) -> Words:
    """All valid telegrams for one column of user blocks, by rising (sb, esb)."""
    _, words = _candidates(scramble(user), slice(None), fmt, lowest=True)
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


def _candidates(scrambled: Words, sbs: slice, fmt: Format, lowest: bool) -> tuple[Indices, Words]:
    """The telegrams with sb in _USABLE_SB[sbs] that meet the alphabet and off-synch
    conditions, and the column that each belongs to, in the order of (column, sb, esb)."""
    keys = _keys(fmt)[:, sbs]
    trials = scrambled[:, None, :] ^ keys[:, :, None]
    owners, tried = np.nonzero(~_near_run(trials).T)
    blocks = trials.reshape(fmt.blocks, -1).take(tried * scrambled.shape[1] + owners, axis=1)
    words = assemble(WORD_OF_BLOCK.take(blocks), _USABLE_SB[sbs][tried], fmt)
    columns, esb = esb_in_alphabet(words, fmt)
    words = with_esb(words, columns, esb, fmt)
    good = ~conditions.off_synch(words, fmt).any(axis=0)
    if not lowest:
        good &= ~shortcut.passed_over(words, (columns << ESB_BITS | esb) // shortcut.GROUP, fmt)
    return owners[columns[good]], words.compress(good, axis=1)


def _meet_the_rest(words: Words, fmt: Format) -> Flags:
    periodic = conditions.aperiodicity(words, fmt).any(axis=0)
    good: Flags = ~(periodic | conditions.under_sampling(words, fmt).any(axis=0))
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
