"""One recorder record, parsed or built. For many, see `zbms_jru.columnar`."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import UTC, datetime
from typing import Any

from bitarray import bitarray

from zbms_codec.bits import from_bytes, from_int
from zbms_codec.errors import EncodeError
from zbms_codec.language import Layouts, LayoutsArgument, Message, load_layouts, parse
from zbms_codec.language.definitions import locate
from zbms_codec.language.message import TELEGRAM_KINDS
from zbms_codec.language.session import Session
from zbms_codec.layout import (
    Embed,
    Field,
    Parsed,
    Rest,
    build_from_mapping,
    parse_fields,
    walk,
)
from zbms_codec.layout.python_values import plain
from zbms_jru import editions
from zbms_jru.editions import CENTURY, Edition, MessageType
from zbms_jru.editions.model import EMBEDDED_KINDS, TIME_NAMES, means_unknown
from zbms_jru.editions.status import Status

__all__ = ["Record", "build_record", "parse_record"]


@dataclass(frozen=True)
class Record:
    """One decoded record.

    Attributes:
        edition: The edition of SUBSET-027 that it was read by.
        raw: Its bytes.
        number: NID_MESSAGE; None if the bytes end before it.
        name: The message's name in that edition.
        topic: The name that the message has in every edition; None for an unknown one.
        header: Its fields, with offsets from the record's first bit.
        body: Likewise. It is empty if the body does not fit its layout.
        embedded: The telegram or radio message in it, with offsets from its own first bit.
        embedded_offset: The bit of the record at which that starts.
        status: "ok", or what is wrong, as in the `records` view.
        verified: Whether the text of the standard confirms every layout that was used.
    """

    edition: str
    raw: bytes
    number: int | None
    name: str
    topic: str | None
    header: tuple[Field, ...]
    body: tuple[Field, ...]
    embedded: Message | None
    embedded_offset: int | None
    status: str
    verified: bool


def parse_record(
    raw: bytes,
    edition: str | Edition,
    *,
    version: str | float | None = None,
    layouts: LayoutsArgument = None,
) -> Record:
    """Decode one whole record. What is wrong with it is said in `status`, never raised.

    Args:
        raw: The record's bytes, from NID_MESSAGE to the last byte that L_MESSAGE counts.
        edition: The edition of SUBSET-027, one of `EDITIONS`.
        version: The system version of the radio session. Without it, the version is inferred as
            for a log that starts during a session. A telegram is read by its own M_VERSION.
        layouts: Layouts for the data in packet 44, as `load_layouts` takes them.

    Raises:
        InputError: There is no such edition or version.
    """
    edition, layouts = editions.edition(edition), load_layouts(layouts)
    bits = from_bytes(raw)
    header = parse_fields(edition.header, bits)
    codes = {each.variable.name: each.raw for each in header.fields}
    number = codes.get("NID_MESSAGE")
    known = None if number is None else edition.messages.get(number)
    body, embedded = Parsed((), header.end), None
    if header.missing or known is None:
        status = Status.SHORT_HEADER if header.missing else Status.UNKNOWN_MESSAGE
    else:
        body, status = _body(known, bits, header.end)
    if body.embed:
        kind, rest = EMBEDDED_KINDS[body.embed], bits[body.end :]
        if kind in TELEGRAM_KINDS or version:
            forced = None if kind in TELEGRAM_KINDS else version
            embedded = parse(rest, kind=kind, version=forced, layouts=layouts)
        else:
            embedded = _inferred(rest, kind, edition, codes.get("M_VERSION"), layouts)
        status = _embedded_status(embedded)
    spare = [each for each in header.fields if each.spare and each.variable.kind != "bcd"]
    if not all(means_unknown(each.variable, each.raw) for each in spare):
        status = min(status, Status.HEADER_SPARE)
    read = (*header.fields, *body.fields, *(embedded.fields if embedded else ()))
    problems = {problem.code for problem in embedded.problems} if embedded else set()
    sound = edition.verified and (known is None or known.verified or header.missing is not None)
    return Record(
        edition=edition.name,
        raw=bytes(raw),
        number=number,
        name=known.name if known else "UNKNOWN MESSAGE",
        topic=known.topic if known else None,
        header=header.fields,
        body=body.fields,
        embedded=embedded,
        embedded_offset=body.end if embedded else None,
        status=status.label,
        verified=sound
        and "unverified_layout" not in problems
        and all(each.variable.verified for each in read),
    )


def _body(message: MessageType, bits: bitarray, start: int) -> tuple[Parsed, Status]:
    """A body must end in the record's last byte. A rival layout is used if it alone does."""

    def fits(body: Parsed) -> bool:
        return not body.missing and (body.embed is not None or len(bits) - body.end < 8)

    body = parse_fields(message.layout, bits, start)
    if fits(body):
        return body, Status.OK
    rivals = [parse_fields(layout, bits, start) for layout in message.alternatives]
    if len(fitting := list(filter(fits, rivals))) == 1:
        return fitting[0], Status.OK
    return Parsed((), start), Status.BODY_TOO_SHORT if body.missing else Status.BODY_TOO_LONG


def _inferred(
    bits: bitarray, kind: str, edition: Edition, operated: int | None, layouts: Layouts | None
) -> Message:
    session = Session(edition.highest_version)
    expected = session.expected(operated)
    versions = expected, *session.others(expected, to_train=kind == "radio_to_train")
    tries = (parse(bits, kind=kind, version=each, layouts=layouts) for each in versions)
    first = next(tries)
    return first if first.ok else next((each for each in tries if each.ok), first)


def _embedded_status(message: Message) -> Status:
    codes = [p.code for p in message.problems if p.severity == "error" or p.code == "version_0"]
    return min((Status[f"EMBEDDED_{code.upper()}"] for code in codes), default=Status.OK)


def build_record(
    edition: str | Edition,
    header: Mapping[str, Any],
    body: Mapping[str, Any] | None = None,
    embedded: bitarray | None = None,
    *,
    fill: int = 1,
) -> bytes:
    """The bytes of a record. L_MESSAGE is worked out.

    Args:
        edition: The edition of SUBSET-027, one of `EDITIONS`.
        header: Values by variable, written as in a telegram document. NID_MESSAGE may be a topic.
            `time` (a datetime, None for unknown) may stand for YEAR to TTS.
        body: The values of the message, likewise.
        embedded: The telegram, the radio message or the opaque data that ends the body.
        fill: The bit, 0 or 1, that completes the last byte.

    Raises:
        EncodeError: A value is missing or not allowed. The error names its path.
    """
    edition, values = editions.edition(edition), dict(plain(header))
    if (message := message_type(edition, given := values.get("NID_MESSAGE"))) is None:
        raise EncodeError(f"edition {edition.name} has no message {given!r}", "header.NID_MESSAGE")
    if "L_MESSAGE" in values:
        raise EncodeError("it is worked out; leave it out", "header.L_MESSAGE")
    if "time" in values:
        values |= _time_codes(edition, values.pop("time"))
    values |= {"NID_MESSAGE": message.number, "L_MESSAGE": 0}
    bits = build_from_mapping(edition.header, values, "header")
    bits += build_from_mapping(message.layout, plain(body) or {}, "body")
    last = {type(item) for item in walk(message.layout)} & {Embed, Rest}
    if (embedded is None and Embed in last) or (embedded is not None and not last):
        cause = "needs" if embedded is None else "has no place for"
        raise EncodeError(f"message {message.number} {cause} embedded bits", "embedded")
    if embedded is not None:
        bits += embedded
    bits += bitarray([bool(fill)]) * (-len(bits) % 8)
    length, most = len(bits) // 8, (1 << edition.length_bits) - 1
    if length > most:
        raise EncodeError(f"the record takes {length} bytes; allowed: up to {most}")
    at = locate(edition.header, "L_MESSAGE")
    assert at is not None
    bits[at] = from_int(length, edition.length_bits)
    return bits.tobytes()


def message_type(edition: Edition, given: Any) -> MessageType | None:
    """The message with this NID_MESSAGE or topic."""
    known = edition.messages.values()
    return next((each for each in known if given in (each.number, each.topic)), None)


def _time_codes(edition: Edition, time: datetime | None) -> dict[str, str]:
    """A time without a zone is UTC. What is finer than the step of TTS is cut off."""
    if time is None:
        return dict.fromkeys(TIME_NAMES, "unknown")
    time = time.astimezone(UTC) if time.tzinfo else time
    if not CENTURY <= time.year < CENTURY + 100:
        raise EncodeError(f"allowed: the years {CENTURY} to {CENTURY + 99}", "header.time")
    ticks = time.microsecond // 1000 // edition.variables["TTS"].step
    codes = time.year - CENTURY, time.month, time.day, time.hour, time.minute, time.second, ticks
    return {name: f"raw {code}" for name, code in zip(TIME_NAMES, codes, strict=True)}
