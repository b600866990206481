"""The 10-to-11-bit substitution (SUBSET-036 4.3.2.3, annex B2). Its 1024 words are "valid"."""

from pathlib import Path

import numpy as np

import zbms_specs
from zbms_codec.airgap.columns import Words
from zbms_codec.airgap.formats import WORD_BITS

WORD_MASK = (1 << WORD_BITS) - 1


def _load() -> Words:
    """Not through `yaml_files`, which would load the YAML parser for nothing."""
    path = Path(zbms_specs.__file__).parent / "airgap" / "substitution_words.txt"
    lines = path.read_text(encoding="utf-8").splitlines()
    octal = [word for line in lines if not line.startswith("#") for word in line.split()]
    return np.array([int(word, 8) for word in octal], np.uint16)


WORD_OF_BLOCK = _load()

VALID = np.zeros(1 << WORD_BITS, np.bool_)
VALID[WORD_OF_BLOCK] = True

BLOCK_OF_WORD = np.zeros(1 << WORD_BITS, np.uint16)
BLOCK_OF_WORD[WORD_OF_BLOCK] = np.arange(len(WORD_OF_BLOCK))
