"""Air-gap telegrams that break exactly one rule of the coding (SUBSET-036 4.3)."""

import numpy as np
from bitarray import bitarray

from zbms_codec.airgap import conditions, search
from zbms_codec.airgap.alphabet import WORD_OF_BLOCK
from zbms_codec.airgap.columns import Flags, Words, from_columns, to_columns
from zbms_codec.airgap.formats import (
    BLOCK_BITS,
    CONTROL_BITS,
    ESB_BITS,
    WORD_BITS,
    Format,
    format_of,
)
from zbms_codec.airgap.parity import CHECK_WORDS
from zbms_codec.airgap.scrambler import key, scramble
from zbms_codec.vectors.rng import Draw

_CONDITIONS = {
    "alphabet": conditions.alphabet,
    "off_synch": conditions.off_synch,
    "aperiodicity": conditions.aperiodicity,
    "under_sampling": conditions.under_sampling,
}
_UNKNOWN_FORMATS = (0b000, 0b010, 0b011)  # b109 stays 0, or the telegram would read as inverted
_SB_A_TRY = 128


def misshaped(user: bitarray, fault: str, draw: Draw) -> bitarray | None:
    """None if no sb gives such a telegram, which for `aperiodicity` can happen."""
    fmt = format_of(user)
    scrambled = scramble(to_columns([user], BLOCK_BITS))
    control = draw.choice(_UNKNOWN_FORMATS) if fault == "control_bits" else CONTROL_BITS
    every_sb = np.roll(search.usable_sb(control), draw.below(1024))
    for start in range(0, len(every_sb), _SB_A_TRY):
        sb = every_sb[start : start + _SB_A_TRY]
        words = search.assemble(WORD_OF_BLOCK[scrambled ^ key(sb, fmt.blocks)], sb, fmt, control)
        if fault == "alphabet":
            esb = np.full(len(sb), draw.bits(ESB_BITS))
            words = search.with_esb(words, np.arange(len(sb)), esb, fmt)
        else:
            words = search.with_esb(words, *search.esb_in_alphabet(words, fmt), fmt)
        if fault == "check_bits":
            words = _with_another_word(words, draw)
        words = _breaking_only(words, fault, fmt)
        if words.shape[1]:
            return from_columns(words[:, :1], WORD_BITS)[0]
    return None


def _with_another_word(words: Words, draw: Draw) -> Words:
    """One word of the check bits is replaced by a different valid one."""
    row, word = -draw.between(1, CHECK_WORDS - 1), WORD_OF_BLOCK[draw.bits(BLOCK_BITS)]
    words = words[:, words[row] != word]
    words[row] = word
    return words


def _breaking_only(words: Words, fault: str, fmt: Format) -> Words:
    for name, condition in _CONDITIONS.items():
        broken: Flags = np.logical_or.reduce(condition(words, fmt))
        words = words.compress(broken == (name == fault), axis=1)
    return words
