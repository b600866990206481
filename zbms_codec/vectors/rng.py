"""Random numbers that are the same on every platform and Python version.

The `random` module promises that for `random()` alone. Here the bits come from SHA-512 in counter
mode, and each vector has a stream of its own, so none depends on how many are asked for.
"""

import hashlib
from collections.abc import Sequence
from typing import TypeVar

T = TypeVar("T")


class Draw:
    def __init__(self, *key: int | str) -> None:
        self._key = "/".join(map(str, key))
        self._blocks = self._pool = self._pooled = 0

    def bits(self, count: int) -> int:
        while self._pooled < count:
            block = hashlib.sha512(f"{self._key}/{self._blocks}".encode()).digest()
            self._pool |= int.from_bytes(block) << self._pooled
            self._pooled += 8 * len(block)
            self._blocks += 1
        value = self._pool & (1 << count) - 1
        self._pool >>= count
        self._pooled -= count
        return value

    def below(self, stop: int) -> int:
        """The 16 extra bits make the bias of the remainder negligible."""
        return self.bits(stop.bit_length() + 16) % stop

    def between(self, low: int, high: int) -> int:
        return low + self.below(high - low + 1)

    def chance(self, probability: float) -> bool:
        return self.bits(24) < probability * (1 << 24)

    def choice(self, options: Sequence[T]) -> T:
        return options[self.below(len(options))]

    def sample(self, options: Sequence[T], count: int) -> list[T]:
        """Up to `count` different ones."""
        left = list(options)
        return [left.pop(self.below(len(left))) for _ in range(min(count, len(left)))]
