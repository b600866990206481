"""User data to air-gap telegrams (SUBSET-036 4.3.2)."""

from collections.abc import Iterable

from zbms_codec.airgap import search
from zbms_codec.airgap.columns import batches, from_columns, to_columns
from zbms_codec.airgap.formats import BLOCK_BITS, FORMATS, WORD_BITS, format_of
from zbms_codec.airgap.lengths import USER_LENGTHS, Bits, all_exact, exact
from zbms_codec.airgap.result import Shaping

_BATCH = 2048


def shape(user_data: Bits, *, lowest: bool = False) -> Shaping:
    """Shape 210 or 830 user bits with the first valid (sb, esb) in rising order.

    The result is that of balise_codec, which for about one telegram in a thousand passes over the
    very lowest valid pair; `lowest` passes over none. Both results are valid.
    Raises InputError for any other length. `shape_many` is far faster than a loop over this.
    """
    return shape_many([exact(user_data, USER_LENGTHS)], lowest=lowest)[0]


def shape_many(user_data: Iterable[Bits], *, lowest: bool = False) -> list[Shaping]:
    """`shape` for any number of telegrams, long and short mixed, in the order given."""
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
    """Every valid telegram that carries this user data, by rising (sb, esb)."""
    user = exact(user_data, USER_LENGTHS)
    fmt = format_of(user)
    words = search.every(to_columns([user], BLOCK_BITS), fmt)
    return [Shaping(user.copy(), telegram) for telegram in from_columns(words, WORD_BITS)]
