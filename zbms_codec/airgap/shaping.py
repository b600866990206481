"""User data to air-gap telegrams (SUBSET-036 4.3.2)."""

from collections.abc import Iterable
from dataclasses import dataclass

from bitarray import bitarray
from bitarray.util import ba2int

from zbms_codec.airgap import search
from zbms_codec.airgap.columns import batches, from_columns, to_columns
from zbms_codec.airgap.formats import (
    BLOCK_BITS,
    CHECK_BITS,
    ESB_BITS,
    FORMATS,
    SB_BITS,
    WORD_BITS,
    format_of,
)
from zbms_codec.airgap.lengths import USER_LENGTHS, Bits, all_exact, exact
from zbms_codec.bits import to_hex
from zbms_codec.provenance import Problem

_BATCH = 2048  # telegrams in one pass of NumPy; it bounds the memory of the search


@dataclass(slots=True)
class Shaping:
    """User data and the air-gap telegram that carries it.

    Attributes:
        user_data: 210 or 830 bits. None unless the check bits are right, the control bits are
            001, and every word of the shaped data is valid.
        shaped: 341 or 1023 bits, beginning at b(n-1) and not inverted, however they were read.
            A telegram that fails parity stays as it was read.
        problems: Each rule of the coding that the bits break, with its clause.
        inverted: All bits were read inverted.
        rotation: The number of bits by which the read began late.
        repeated: A short telegram was read three times, as a long one.
    """

    user_data: bitarray | None
    shaped: bitarray
    problems: tuple[Problem, ...] = ()
    inverted: bool = False
    rotation: int = 0
    repeated: bool = False

    @property
    def ok(self) -> bool:
        """The check bits, the control bits and all four conditions hold."""
        return all(problem.severity != "error" for problem in self.problems)

    @property
    def user_hex(self) -> str | None:
        return None if self.user_data is None else to_hex(self.user_data)

    @property
    def shaped_hex(self) -> str:
        return to_hex(self.shaped)

    @property
    def sb(self) -> int:
        """The scrambling bits, b106..b95."""
        return ba2int(self.shaped[-CHECK_BITS - ESB_BITS - SB_BITS : -CHECK_BITS - ESB_BITS])

    @property
    def esb(self) -> int:
        """The extra shaping bits, b94..b85."""
        return ba2int(self.shaped[-CHECK_BITS - ESB_BITS : -CHECK_BITS])

    @property
    def detected(self) -> tuple[str, ...]:
        """The format and how it was read, in words."""
        found: tuple[str, ...] = (format_of(self.shaped).name, "shaped")
        if self.repeated:
            found += ("read three times as a long telegram",)
        if self.rotation:
            found += (f"rotated by {self.rotation} bit{'s' * (self.rotation > 1)}",)
        if self.inverted:
            found += ("inverted",)
        return found


def shape(user_data: Bits, *, lowest: bool = False) -> Shaping:
    """Shape user data for the air gap, with the first valid (sb, esb) in rising order.

    For more than a few telegrams, `shape_many` is far faster than a loop over this.

    Args:
        user_data: 210 or 830 bits: a `bitarray`, or hex text or bytes, which may be padded on the
            right to a whole digit or byte. `fill` brings shorter data to these lengths.
        lowest: Take the lowest valid pair in every case. By default the result is that of
            balise_codec, which skips the lowest pair for about one telegram in a thousand. Both
            results meet every condition of the standard.

    Returns:
        A `Shaping`. The telegram is in `shaped` and `shaped_hex`.

    Raises:
        InputError: The text is not hex, or the data has another length.
        EncodeError: No pair is valid. SUBSET-036 A1.1.1 allows for this; no such data is known.
    """
    return shape_many([exact(user_data, USER_LENGTHS)], lowest=lowest)[0]


def shape_many(user_data: Iterable[Bits], *, lowest: bool = False) -> list[Shaping]:
    """Shape any number of telegrams, long and short mixed.

    Args:
        user_data: The user data of each telegram, as for `shape`.
        lowest: As for `shape`.

    Returns:
        A `Shaping` for each, in the order given.

    Raises:
        InputError: One of them is not user data. Its number, from 1, is in `place`.
        TypeError: One telegram is given in place of several.
    """
    users = all_exact(user_data, USER_LENGTHS)
    shaped = list(users)
    for fmt in FORMATS:
        for batch in batches(users, fmt.user_bits, _BATCH):
            blocks = to_columns([users[i] for i in batch], BLOCK_BITS)
            words = search.first_valid(blocks, fmt, lowest=lowest)
            for i, telegram in zip(batch, from_columns(words, WORD_BITS), strict=True):
                shaped[i] = telegram
    return list(map(Shaping, users, shaped))


def all_shapings(user_data: Bits) -> list[Shaping]:
    """Find every valid telegram that carries this user data.

    Args:
        user_data: As for `shape`.

    Returns:
        A `Shaping` for each valid pair, by rising (sb, esb). There are usually some hundreds.

    Raises:
        InputError: The text is not hex, or the data has another length.
    """
    user = exact(user_data, USER_LENGTHS)
    fmt = format_of(user)
    words = search.every(to_columns([user], BLOCK_BITS), fmt)
    return [Shaping(user.copy(), telegram) for telegram in from_columns(words, WORD_BITS)]
