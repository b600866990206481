"""Damaged copies of a sound telegram. The check bits must reject every one."""

from bitarray import bitarray


def _flipped(bits, positions):
    pattern = bitarray(len(bits))
    pattern[[position % len(bits) for position in positions]] = 1
    return bits ^ pattern


def damaged(bits, rng):
    """Every one-bit error, 2 to 14 scattered errors (the code's distance is 15 or more), and a
    burst of every length up to 75, which may wrap around."""
    n = len(bits)
    yield from (_flipped(bits, [i]) for i in range(n))
    for count in range(2, 15):
        yield from (_flipped(bits, rng.sample(range(n), count)) for _ in range(5))
    for length in range(2, 76):
        start = rng.randrange(n)
        inner = [start + i for i in range(1, length - 1) if rng.random() < 0.5]
        yield _flipped(bits, [start, *inner, start + length - 1])


def is_rejected(result):
    return result.user_data is None and result.problems[0].code == "check_bits" and not result.ok
