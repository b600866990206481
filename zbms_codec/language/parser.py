"""From user bits to a `Message`. A fault ends the reading; all before it is kept."""

from dataclasses import replace

from bitarray import bitarray
from bitarray.util import ba2int

from zbms_codec.errors import InputError
from zbms_codec.language.catalogue import (
    VERSION_CODES,
    VERSIONS,
    known_version,
    language,
    version_for,
    version_text,
)
from zbms_codec.language.definitions import Language, MessageDef
from zbms_codec.language.fill import data_after_end, is_fill
from zbms_codec.language.frame import END_PACKET, M_VERSION_AT, NUMBER_BITS, Q_MEDIA_AT
from zbms_codec.language.message import (
    KINDS,
    RADIO_KINDS,
    TELEGRAM_KINDS,
    TELEGRAM_NAMES,
    Block,
    Message,
    Packet,
    direction_of,
)
from zbms_codec.language.packets import cut_short, read_packet
from zbms_codec.language.payloads import Layouts
from zbms_codec.layout import Layout, parse_fields
from zbms_codec.provenance import Problem, Severity


def known_kind(kind: str) -> str:
    if (name := str(kind).replace("-", "_")) not in KINDS:
        raise InputError(f"no kind {kind!r}; known: {', '.join(KINDS)}")
    return name


def parse(
    bits: bitarray,
    *,
    kind: str | None = None,
    version: str | float | None = None,
    layouts: Layouts | None = None,
) -> Message:
    """Decode user bits. What is wrong with them is said in the message's `problems`.

    Without `kind`, Q_MEDIA tells balise from loop. `version` overrides a telegram's M_VERSION.

    Radio messages and bare packets carry no version. Without one, every version is tried, and a
    warning says so if those that fit disagree.
    """
    if kind is None:
        kind = TELEGRAM_KINDS[bits[Q_MEDIA_AT] if len(bits) > Q_MEDIA_AT else 0]
    kind = known_kind(kind)
    version = None if version is None else known_version(version)
    if kind in TELEGRAM_KINDS:
        return _telegram(bits, kind, version, layouts)
    read = _radio if kind in RADIO_KINDS else _bare_packets
    if version is not None:
        return read(_Reader(bits, kind, language(version, layouts)))
    return _best([read(_Reader(bits, kind, language(each, layouts))) for each in VERSIONS])


class _Reader:
    def __init__(self, bits: bitarray, kind: str, language: Language) -> None:
        self.bits, self.kind, self.language = bits, kind, language
        self.header, self.end = Block(), 0
        self.header_layout: Layout = ()
        self.packets: list[Packet] = []
        self.problems: list[Problem] = []

    def report(self, code: str, severity: Severity, text: str, bit: int, clause: str = "") -> None:
        self.problems.append(Problem(code, severity, text, bit, clause and f"SUBSET-026 {clause}"))

    def read_header(self, layout: Layout) -> bool:
        parsed = parse_fields(layout, self.bits)
        self.header, self.end = Block(parsed.fields), parsed.end
        if parsed.missing:
            self.problems.append(cut_short("the header", parsed.missing, parsed.end))
            return False
        self.header_layout = layout
        return True

    def read_packets(self, stop: int, higher_y: bool = False) -> bool:
        """Up to `stop`, or in a telegram to packet 255. False if a packet is damaged."""
        direction = direction_of(self.kind)
        nid_c = self.header.raw("NID_C") if self.kind in TELEGRAM_KINDS else None
        while stop - self.end >= NUMBER_BITS:
            packet, self.end = read_packet(
                self.language,
                direction,
                self.bits,
                self.end,
                stop,
                self.problems,
                higher_y=higher_y,
                nid_c=nid_c,
            )
            self.packets.append(packet)
            if packet.damaged:
                return False
            if packet.number == END_PACKET and self.kind in TELEGRAM_KINDS:
                break
        return True

    def message(self, name: str, complete: bool, *, versioned: bool = True) -> Message:
        # Without a version, the codes that this language calls spare may be in use.
        for block in (self.header, *self.packets) if versioned else ():
            for each in block.fields:
                if each.variable.has_spare_codes and each.spare:
                    text = f"{each.name} has the spare value {each.raw}"
                    self.report("spare_value", "warning", text, each.bit_offset, "3.16.1.1.1")
        return Message(
            kind=self.kind,
            version=self.language.version if versioned else None,
            name=name,
            bits=self.bits,
            header=self.header,
            packets=tuple(self.packets),
            end=self.end,
            complete=complete,
            problems=tuple(sorted(self.problems, key=lambda problem: problem.bit_offset or 0)),
            header_layout=self.header_layout,
        )


def _telegram(bits: bitarray, kind: str, forced: str | None, layouts: Layouts | None) -> Message:
    """A new warning for whole telegrams must also be known to `bulk.columns._warned`."""
    code = ba2int(bits[M_VERSION_AT]) if len(bits) >= M_VERSION_AT.stop else 0
    version, own = forced or version_for(code), version_text(code)
    reader = _Reader(bits, kind, language(version or VERSIONS[-1], layouts))
    name = TELEGRAM_NAMES[kind]
    if not reader.read_header(reader.language.headers[kind]):
        return reader.message(name, False, versioned=version is not None)
    if reader.header.raw("Q_UPDOWN") == 0:
        reader.report("down_link", "warning", "Q_UPDOWN is 0: not meant for a train", 0, "8.4.2.1")
    if (medium := TELEGRAM_KINDS[bits[Q_MEDIA_AT]]) != kind:
        text = f"Q_MEDIA says {medium}; it is read as {kind}, as asked"
        reader.report("wrong_q_media", "warning", text, Q_MEDIA_AT, "8.4.2.1")
    if version is None:
        _report_foreign(reader, code, own)
        return reader.message(name, False, versioned=False)
    higher_y = code != VERSION_CODES[version] and not forced
    if higher_y:
        text = f"version {own} is not known; it is read as {version}"
        reader.report("higher_version", "warning", text, M_VERSION_AT.start, "3.17.3.11")
    elif code != VERSION_CODES[version]:
        text = f"M_VERSION is {own}; it is read as {version}, as asked"
        reader.report("forced_version", "info", text, M_VERSION_AT.start)
    intact = reader.read_packets(len(bits), higher_y)
    ended = bool(reader.packets) and reader.packets[-1].number == END_PACKET
    if intact and not ended:
        reader.report("no_packet_255", "error", "packet 255 is missing", reader.end, "8.4.2.1")
    if ended and not is_fill(bits, reader.end):
        reader.problems.append(data_after_end(bits, reader.end))
    for packet in reader.packets:
        definition = reader.language.packets.get((direction_of(kind), packet.number))
        if definition and kind not in definition.media:
            text = f"packet {packet.number} is not sent by {kind} in version {version}"
            reader.report("wrong_medium", "warning", text, packet.bit_offset, definition.clause)
    return reader.message(name, ended)


def _report_foreign(reader: _Reader, code: int, own: str) -> None:
    if code < min(VERSION_CODES.values()):
        text = (
            f"version {own} is older than ETCS (GNT and other national systems use it); "
            "its packets have no published layout, so the bits after the header are shown raw"
        )
        reader.report("version_0", "warning", text, M_VERSION_AT.start, "3.17.3.5")
    else:
        text = (
            f"version {own} is not known, so the bits after the header are shown raw; "
            "--system-version reads them by a known one"
        )
        reader.report("unknown_version", "error", text, M_VERSION_AT.start, "3.17.3.6")


def _radio(reader: _Reader) -> Message:
    bits, language = reader.bits, reader.language
    number = ba2int(bits[:NUMBER_BITS]) if len(bits) >= NUMBER_BITS else None
    definition = None if number is None else language.messages.get(number)
    if definition is None or definition.direction != direction_of(reader.kind):
        if reader.read_header(language.unknown["message"]):
            text = f"version {language.version} has no message {number}"
            if definition:
                text = f"message {number} goes the other way, {definition.direction}"
            reader.report("unknown_message", "error", text, 0, "3.17.3.11")
        return reader.message("Unknown message", False)
    if not reader.read_header(definition.layout):
        return reader.message(definition.name, False)
    length = reader.header["L_MESSAGE"]
    stop = min(length.raw * 8, len(bits))
    fits = length.raw == len(bits) // 8 and reader.end <= stop
    if not fits:
        text = f"L_MESSAGE is {length.raw} bytes, but the message has {len(bits) / 8:g}"
        if reader.end > length.raw * 8:
            text = f"L_MESSAGE is {length.raw} bytes, less than the header takes"
        reader.report("wrong_l_message", "error", text, length.bit_offset, "8.4.4.2")
    intact = reader.read_packets(stop)
    if intact:
        _check_packet_list(reader, definition)
    return reader.message(definition.name, intact and fits)


def _check_packet_list(reader: _Reader, definition: MessageDef) -> None:
    packets = list(reader.packets)
    for slot in definition.mandatory:
        if packets and packets[0].number in slot:
            del packets[0]
            continue
        text = f"message {definition.number} needs packet {' or '.join(map(str, slot))} here"
        offset = packets[0].bit_offset if packets else reader.end
        reader.report("missing_packet", "error", text, offset, definition.clause)
    for packet in packets:
        known = (definition.direction, packet.number) in reader.language.packets
        if known and packet.number not in definition.optional:
            text = f"message {definition.number} does not carry packet {packet.number} here"
            reader.report("unexpected_packet", "warning", text, packet.bit_offset, "8.4.4.4")


def _bare_packets(reader: _Reader) -> Message:
    intact = reader.read_packets(len(reader.bits))
    if not reader.packets:
        missing = reader.language.variables["NID_PACKET"]
        reader.problems.append(cut_short("the first packet", missing, 0))
    return reader.message("Packets", intact and bool(reader.packets))


def _best(tries: list[Message]) -> Message:
    """The newest of the versions that fit best, with a note on those that read it differently."""

    def badness(message: Message) -> tuple[bool, int]:
        return not message.complete, sum(p.severity == "error" for p in message.problems)

    least = min(map(badness, tries))
    fitting = [message for message in tries if badness(message) == least]
    best = min(reversed(fitting), key=lambda message: len(message.problems))

    def content(message: Message) -> list[tuple[str, str]]:
        return [(each.variable.name, each.meaning) for each in message.fields]

    others = [str(each.version) for each in fitting if content(each) != content(best)]
    text = f"these bits carry no system version and are read as {best.version}"
    if others:
        text += f"; {', '.join(others)} would read them differently: give --system-version"
    note = Problem("assumed_version", "warning" if others else "info", text)
    return replace(best, problems=(note, *best.problems))
