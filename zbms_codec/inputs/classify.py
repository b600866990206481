"""Decides whether bits are shaped, user data or a stream, and unshapes them in batches."""

from collections.abc import Iterator

from bitarray import bitarray

from zbms_codec.airgap import Shaping, receive, unshape_many
from zbms_codec.airgap.faults import WRONG_CHECK_BITS
from zbms_codec.airgap.formats import LONG, SHORT, WORD_BITS
from zbms_codec.inputs import length_checks
from zbms_codec.inputs.interface import Found
from zbms_codec.inputs.length_checks import (
    MAX_STREAM_BITS,
    MIN_STREAM_BITS,
    SHAPED_LENGTHS,
    USER_LENGTHS,
)
from zbms_codec.inputs.reading import Reading, ReadOptions
from zbms_codec.provenance import Origin, Problem

USER_WORDS = {SHORT.user_bits: ("short", "unshaped"), LONG.user_bits: ("long", "unshaped")}


def classify(batch: list[tuple[str, Found]], options: ReadOptions) -> Iterator[Reading]:
    """`batch` pairs each entry with the SHA-256 of its file."""
    if options.get("message") or options.get("unshaped"):
        batch = [(sha256, _as_told(found, options)) for sha256, found in batch]
    stream = options.get("stream", False)
    reads = [None if stream else _shaped_bits(found) for _, found in batch]
    shapings = iter(unshape_many([bits for bits in reads if bits]))
    for (sha256, found), read in zip(batch, reads, strict=True):
        bits = found.bits
        if bits is None:
            yield _reading(found, sha256, (), None)
        elif read:
            yield _from_shaped(found, bits, read, next(shapings), sha256)
        elif found.role == "message":
            yield _reading(found, sha256, (), bits)
        elif stream:
            yield from _from_stream(found, bits, sha256) or [_no_stream(found, bits, sha256)]
        elif found.role == "user":
            yield _from_user_data(found, bits, sha256)
        elif found.role is None and len(bits) in USER_LENGTHS:
            yield (_from_cut_shaped if _is_cut_shaped(bits) else _from_user_data)(
                found, bits, sha256
            )
        else:
            yield from _from_odd_length(found, bits, sha256)


def is_plain_user_data(bits: bitarray) -> bool:
    """Whether bits of one of the USER_LENGTHS are 210 or 830 user bits beyond doubt."""
    return not _is_cut_shaped(bits) and len(_without_padding(bits)) in USER_WORDS


def _as_told(found: Found, options: ReadOptions) -> Found:
    if found.connection and options.get("radio"):  # a capture may hold telegrams too
        return found
    if options.get("message") or found.role == "message":
        return found._replace(role="message")
    if found.stated is not None:
        return found._replace(bits=found.stated, stated=None, role="user")
    return found if found.role == "shaped" else found._replace(role="user")


def _is_cut_shaped(bits: bitarray) -> bool:
    """Most user data ends in fill, and eleven ones are no valid word. That is quick to see."""
    if bits[-3 * WORD_BITS : -WORD_BITS].all():
        return False
    return length_checks.begins_shaped(bits, len(bits)) and length_checks.packets_end(bits) is None


def _from_cut_shaped(found: Found, bits: bitarray, sha256: str) -> Reading:
    """One random short telegram in half a million looks so too, and must not be refused."""
    cause = f"{len(bits)} bits are the length of user data, but they begin like a shaped telegram"
    if USER_LENGTHS[len(bits)] == SHORT.user_bits:
        doubt = Problem("length", "warning", f"{cause}, so bits may have been lost")
        return _from_user_data(found._replace(problems=(*found.problems, doubt)), bits, sha256)
    cause += ", so bits were lost; --unshaped takes them as user data"
    return _reading(found, sha256, (), None, (Problem("length", "error", cause),))


def _shaped_bits(found: Found) -> bitarray | None:
    bits = found.bits
    if bits and len(bits) in SHAPED_LENGTHS and found.role in (None, "shaped"):
        return bits[: SHAPED_LENGTHS[len(bits)]]
    return None


def _from_shaped(
    found: Found, bits: bitarray, read: bitarray, shaping: Shaping, sha256: str
) -> Reading:
    user, problems, words = shaping.user_data, shaping.problems, shaping.detected
    if user is None and WRONG_CHECK_BITS in problems:
        if found.role is None and len(read) == SHORT.bits and length_checks.is_unfilled(bits):
            return _from_user_data(found, bits, sha256)
        problems = (WRONG_CHECK_BITS,)  # the other tests mean nothing on such bits
    stated = found.stated
    if stated is not None:
        stated = _without_padding(stated)
        if user is not None:
            mismatch = _compare(stated, user)
            problems += mismatch
            words += () if mismatch else ("user data agrees",)
    return _reading(found, sha256, words, user, problems, read, shaping, stated)


def _compare(stated: bitarray, user: bitarray) -> tuple[Problem, ...]:
    """Unfilled user data is compared as far as it goes."""
    if stated == user:
        return ()
    end = None if len(stated) in USER_WORDS else length_checks.packets_end(stated)
    if end and stated[:end] == user[:end]:
        return ()
    shared = min(len(stated), len(user))
    differs = stated[:shared] ^ user[:shared]
    if len(stated) == len(user):
        how = f"differs in {differs.count()} of {shared} bits from what the shaped bits carry"
    else:
        how = f"has {len(stated)} bits, but the shaped bits carry {len(user)}"
    first = differs.find(1)
    message = f"the user data given beside the shaped bits {how}"
    return (Problem("user_data_mismatch", "error", message, first if first >= 0 else None),)


def _without_padding(bits: bitarray) -> bitarray:
    """27 bytes are not short user data if packet 255 reaches into the padding."""
    length = USER_LENGTHS.get(len(bits))
    if length is None or length == len(bits):
        return bits
    if (
        length == SHORT.user_bits
        and bits[length]
        and (length_checks.packets_end(bits) or 0) > length
    ):
        return bits
    return bits[:length]


def _from_user_data(found: Found, bits: bitarray, sha256: str) -> Reading:
    user = _without_padding(bits)
    if len(user) in USER_WORDS:
        return _reading(found, sha256, USER_WORDS[len(user)], user)
    end = length_checks.packets_end(user)
    if end and end > LONG.user_bits:
        cause = f"packet 255 ends at bit {end}; a long telegram holds {LONG.user_bits}"
        return _reading(
            found, sha256, ("unshaped",), user, (Problem("overlong", "warning", cause),)
        )
    if end and length_checks.has_fill(user, end):
        cause = (
            f"filled to {len(user)} bits, not to {SHORT.user_bits} or {LONG.user_bits}: "
            "digits or a line may have been lost or added"
        )
        return _reading(
            found, sha256, ("unshaped",), user, (Problem("odd_fill", "warning", cause),)
        )
    return _reading(found, sha256, ("unshaped", "unfilled") if end else ("unshaped",), user)


def _from_odd_length(found: Found, bits: bitarray, sha256: str) -> list[Reading]:
    size = f"{len(bits)} bits"
    if found.role == "shaped":
        cause = f"a shaped telegram has {SHORT.bits} or {LONG.bits} bits, not {len(bits)}"
        return [_reading(found, sha256, (), None, (Problem("length", "error", cause),))]
    if length_checks.ends_properly(bits):
        return [_from_user_data(found, bits, sha256)]
    if received := _from_stream(found, bits, sha256):
        return received
    cause = (
        f"{size} are neither user data ({SHORT.user_bits}, {LONG.user_bits}, or fewer that end "
        f"with packet 255) nor a shaped telegram ({SHORT.bits}, {LONG.bits})"
    )
    if len(bits) >= MIN_STREAM_BITS:
        cause += f", and {_why_no_stream(bits)}"
    if length_checks.begins_shaped(bits):
        cause += "; they begin like a shaped telegram, so bits were lost or added"
        return [_reading(found, sha256, (), None, (Problem("length", "error", cause),))]
    cause += f"; {_advice(bits)}"
    cut = len(bits) < LONG.user_bits and length_checks.has_known_version(bits)
    words, user = (("unshaped",), bits) if cut else ((), None)
    return [_reading(found, sha256, words, user, (Problem("length", "error", cause),))]


def _advice(bits: bitarray) -> str:
    if not length_checks.has_known_version(bits):
        if length_checks.are_radio_units(bits):
            return "their length fits a radio message, which decode --kind radio reads"
        if len(bits) in length_checks.record_lengths(bits):
            return "their length fits a recorder record, which zbms decode and zbms ingest read"
    return "--unshaped takes them as user data, decode --kind as a radio message or packet"


def _from_stream(found: Found, bits: bitarray, sha256: str) -> list[Reading]:
    if not MIN_STREAM_BITS <= len(bits) <= MAX_STREAM_BITS:
        return []
    readings = []
    for reception in receive(bits):
        shaping = reception.shaping
        where = f"received in stream bits {reception.start} to {reception.stop - 1}"
        words, user = (where, *shaping.detected), shaping.user_data
        readings.append(
            _reading(found, sha256, words, user, shaping.problems, shaping.shaped, shaping)
        )
    return readings


def _no_stream(found: Found, bits: bitarray, sha256: str) -> Reading:
    problem = Problem("no_reception", "error", _why_no_stream(bits), clause="SUBSET-036 4.3.4.1")
    return _reading(found, sha256, (), None, (problem,))


def _why_no_stream(bits: bitarray) -> str:
    if len(bits) > MAX_STREAM_BITS:
        return f"a stream may have at most {MAX_STREAM_BITS:,} bits"
    return (
        f"the receiver accepts no telegram: it needs {MIN_STREAM_BITS} (short) or "
        f"{LONG.bits + LONG.extra_bits} (long) bits in a row without error"
    )


def _reading(
    found: Found,
    sha256: str,
    words: tuple[str, ...],
    user: bitarray | None,
    problems: tuple[Problem, ...] = (),
    shaped: bitarray | None = None,
    shaping: Shaping | None = None,
    stated: bitarray | None = None,
) -> Reading:
    place, line, labels, detected, bits, _, _, earlier, kind, version, connection = found
    origin, problems = Origin(place, line, labels, detected + words), earlier + problems
    return Reading._make(  # twice as fast as the call with arguments
        (origin, user, problems, sha256, shaped, shaping, stated, kind, version, bits, connection)
    )
