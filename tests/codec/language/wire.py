"""Bits packed from (value, width) pairs, with no help from the layouts."""

from bitarray import bitarray


def pack(*fields):
    return bitarray("".join(f"{value % (1 << width):0{width}b}" for value, width in fields))


def balise(version=33, nid_c=453, nid_bg=12):
    first_of_two = pack((1, 1), (version, 7), (0, 1), (0, 3), (1, 3), (0, 2), (255, 8))
    return first_of_two + pack((nid_c, 10), (nid_bg, 14), (1, 1))


def packet(number, *fields, length=None):
    body = pack(*fields)
    return pack((number, 8), (1, 2), (23 + len(body) if length is None else length, 13)) + body


def tsr(speed=8, scale=1, length=None):
    return packet(65, (scale, 2), (1, 8), (100, 15), (205, 15), (1, 1), (speed, 7), length=length)


END = pack((255, 8))


def radio(number, *fields):
    body = pack(*fields)
    size = (18 + len(body) + 7) // 8
    bits = pack((number, 8), (size, 10)) + body
    bits.fill()
    return bits
