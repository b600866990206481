"""Telegrams whose shaping another program made, and unfilled ones packed without the layouts."""

import textwrap
from pathlib import Path
from typing import NamedTuple

from bitarray import bitarray

from zbms_codec.bits import from_hex
from zbms_codec.inputs import read

DATA = Path(__file__).parents[2] / "data"
CASES = DATA / "inputs"


class Pair(NamedTuple):
    user_hex: str
    shaped_hex: str

    @property
    def user(self):
        return from_hex(self.user_hex, 830 if len(self.user_hex) > 54 else 210)

    @property
    def shaped(self):
        return from_hex(self.shaped_hex, 1023 if len(self.shaped_hex) > 86 else 341)


PAIRS = [Pair(*line.split(";")) for line in (DATA / "shaping.csv").read_text("ascii").split()[1:]]
LONG, LONG_2 = [pair for pair in PAIRS if len(pair.user) == 830][-2:]
SHORT, SHORT_2 = [pair for pair in PAIRS if len(pair.user) == 210][-2:]


def unfilled(nbits, group=4711):
    """A version 2.0 balise header, a packet 44 that makes up the length, and packet 255."""
    text = f"1{32:07b}0{0:03b}{1:03b}00{7:08b}{453:010b}{group:014b}1"
    if length := nbits - 58:
        text += f"{44:08b}01{length:013b}" + ("0110100" * length)[: length - 23]
    return bitarray(text + "1" * 8)


def filled(nbits, length):
    return unfilled(nbits) + bitarray("1" * (length - nbits))


def padded(bits):
    return bits + bitarray(-len(bits) % 8)


def hexed(bits):
    return bits.tobytes().hex().upper()


def wrapped(digits, width=16):
    data = bytes.fromhex(digits)
    return "".join(data[i : i + width].hex(" ") + "\n" for i in range(0, len(data), width))


def folded(text, width):
    return "\n".join(textwrap.wrap(text, width)) + "\n"


def flipped(bits, index):
    copy = bits.copy()
    copy.invert(index)
    return copy


def readings(content, **options):
    return list(read(content.encode() if isinstance(content, str) else content, **options))


def user_data(content, **options):
    found = readings(content, **options)
    assert [reading.problems for reading in found if not reading.ok] == []
    return [reading.user_bits for reading in found]


def only_fault(content, **options):
    (reading,) = readings(content, **options)
    assert not reading.ok
    assert reading.user_bits is None
    return reading.problems[0].message


# Radio messages 136, 3, 146 and 24, and the two of a version 1.0 session, packed by another writer.
REPORT, AUTHORITY, ACKNOWLEDGEMENT, GENERAL = (
    (CASES / "both_directions.txt").read_text("ascii").split()
)
VERSION_1, BRIDGE = (CASES / "session_v1.txt").read_text("ascii").split()


def sealed(message_hex, header="0B"):
    """In a data unit of the safety layer, with a made-up MAC."""
    return f"{header}{message_hex}1122334455667788"


def codes(found):
    return [[problem.code for problem in each.problems] for each in found]
