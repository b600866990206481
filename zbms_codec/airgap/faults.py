"""The faults of a telegram's coding, named and placed. Bits are numbered b(n-1) down to b0."""

from collections import defaultdict

import numpy as np

from zbms_codec.airgap import conditions
from zbms_codec.airgap.columns import Words
from zbms_codec.airgap.formats import WORD_BITS, Format
from zbms_codec.provenance import Problem

_CLAUSES = {
    "check_bits": "4.3.2.4",
    "control_bits": "4.3.4.2",
    "alphabet": "4.3.2.5.2",
    "off_synch": "4.3.2.5.3",
    "aperiodicity": "4.3.2.5.4",
    "under_sampling": "4.3.2.5.5",
}

INVERTED = Problem(
    "inverted", "warning", "inversion bit set: all bits were inverted", clause="SUBSET-036 4.3.4.2"
)


def _error(code: str, message: str) -> Problem:
    return Problem(code, "error", message, clause=f"SUBSET-036 {_CLAUSES[code]}")


WRONG_CHECK_BITS = _error(
    "check_bits",
    "check bits wrong: the parity check fails at every rotation; no bit can be trusted",
)


def wrong_control_bits(control: int) -> Problem:
    message = f"control bits are {control:03b}, not 001: unknown telegram format"
    return _error("control_bits", message)


def broken_conditions(words: Words, fmt: Format) -> dict[int, list[Problem]]:
    """For each column that breaks any of the four conditions, a problem per condition."""
    problems = defaultdict(list)
    for code, condition, describe in _CONDITIONS:
        broken = condition(words, fmt)
        columns = np.flatnonzero(broken.any(axis=0))
        rows = (broken[:, columns] != 0).argmax(axis=0)
        for column, row in zip(columns.tolist(), rows.tolist(), strict=True):
            top = fmt.bits - 1 - row * WORD_BITS
            lowest_bit = (int(broken[row, column]) & -int(broken[row, column])).bit_length() - 1
            problems[column].append(_error(code, describe(top, lowest_bit, fmt)))
    return problems


def _alphabet(top: int, _: int, fmt: Format) -> str:
    return f"alphabet condition broken: b{top}..b{top - WORD_BITS + 1} is not a valid word"


def _off_synch(top: int, offset: int, fmt: Format) -> str:
    limit = conditions.NEAR_RUN if offset in (1, WORD_BITS - 1) else fmt.off_synch_run
    return (
        f"off-synch parsing condition broken: more than {limit} valid words in a row "
        f"from b{top - offset}, off the word boundaries"
    )


def _aperiodicity(top: int, _: int, fmt: Format) -> str:
    return (
        f"aperiodicity condition broken: the 22 bits from b{top} are too like those "
        "about 341 bits later"
    )


def _under_sampling(top: int, k: int, fmt: Format) -> str:
    return (
        f"under-sampling condition broken: one bit in {2**k} gives more than "
        f"{conditions.UNDER_SAMPLED_RUN} valid words in a row"
    )


_CONDITIONS = (
    ("alphabet", conditions.alphabet, _alphabet),
    ("off_synch", conditions.off_synch, _off_synch),
    ("aperiodicity", conditions.aperiodicity, _aperiodicity),
    ("under_sampling", conditions.under_sampling, _under_sampling),
)
