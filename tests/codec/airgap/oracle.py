"""SUBSET-036 4.3 word for word, on text of 0 and 1: slow, and sharing no code with the product."""

import csv
from itertools import groupby
from pathlib import Path

from bitarray import bitarray

from zbms_codec.airgap.formats import LONG, SHORT
from zbms_codec.files.yaml_files import SPECS

_TABLE = (SPECS / "airgap" / "substitution_words.txt").read_text(encoding="utf-8")
WORDS = [f"{int(word, 8):011b}" for word in _TABLE.split("\n", 1)[1].split()]
_VALID = set(WORDS)


def table(name):
    with (Path(__file__).parents[2] / "data" / name).open(encoding="utf-8") as file:
        return list(csv.reader(file, delimiter=";"))[1:]


def bits_of(hex_text):
    bits = bitarray()
    bits.frombytes(bytes.fromhex(hex_text))
    return bits[: {27: 210, 43: 341, 104: 830, 128: 1023}[len(hex_text) // 2]]


PAIRS = [(bits_of(user), bits_of(shaped)) for user, shaped in table("shaping.csv")]
LONG_PAIRS = [pair for pair in PAIRS if len(pair[1]) == 1023]
SHORT_PAIRS = [pair for pair in PAIRS if len(pair[1]) == 341]


def rotated(bits, by):
    return bits[by:] + bits[:by]


def remainder(value, divisor):
    while value.bit_length() >= divisor.bit_length():
        value ^= divisor << value.bit_length() - divisor.bit_length()
    return value


def longest_run(text, offset):
    twice = text * 3
    valid = [twice[i : i + 11] in _VALID for i in range(offset, 2 * len(text), 11)]
    return max((len(list(run)) for is_valid, run in groupby(valid) if is_valid), default=0)


def broken(bits):
    """The names of the conditions that the bits break."""
    text, n = bits.to01(), len(bits)
    found = set()
    if any(text[i : i + 11] not in _VALID for i in range(0, n, 11)):
        found.add("alphabet")
    far = 10 if n == 1023 else 6
    if any(longest_run(text, i) > (2 if i in (1, 10) else far) for i in range(1, 11)):
        found.add("off_synch")
    for i in range(0, n, 11) if n == 1023 else ():
        for k in range(-3, 4):
            here, there = (int((text * 2)[at : at + 22], 2) for at in (i, i + 341 + k))
            if (here ^ there).bit_count() < (2 if k else 3):
                found.add("aperiodicity")
    b = text[::-1]
    for k in range(1, 5):
        v = "".join(b[j * 2**k % n] for j in range(n))[::-1]
        if any(longest_run(v, i) > 30 for i in range(11)):
            found.add("under_sampling")
    return found


def receiver(stream, fmt):
    """The first window that passes steps 1 to 5 of 4.3.4.1: its position and aligned bits."""
    n = fmt.bits
    for at in range(len(stream)):
        r = n if at > 7500 else fmt.extra_bits
        window = stream[at : at + n + r]
        if len(window) < n + r or window[:r] != window[n:]:
            continue
        value = int(window[:n].to01(), 2)
        if remainder(value, fmt.g) or not remainder(value, fmt.f):
            continue
        for by in range(n):
            text = rotated(window[:n], by).to01()
            begins_here = remainder(int(text, 2), fmt.f) == remainder(fmt.g, fmt.f)
            if begins_here and all(text[i : i + 11] in _VALID for i in range(0, n, 11)):
                return at, bitarray(text)
    return None


def first_received(stream):
    found = [each for fmt in (LONG, SHORT) if (each := receiver(stream, fmt))]
    return min(found, key=lambda each: each[0], default=None)
