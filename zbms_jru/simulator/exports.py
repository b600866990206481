"""Prints a synthetic dump as a vendor's tool would, for the demo, the tests and the benchmarks.

These are look-alikes: they follow the fragments of real exports that are known, and no vendor's
program wrote them. They share no code with the importers.
"""

from collections.abc import Iterable, Iterator
from pathlib import Path

from zbms_codec.files.output import replacing_text
from zbms_codec.language import Message
from zbms_codec.layout import Field
from zbms_jru import editions
from zbms_jru.editions.model import TIME_NAMES
from zbms_jru.record import Record, parse_record

_ALSTOM_HEADER = {
    "NID_MESSAGE": "NID_MESSAGE(SUBSET)",
    **{name: f"DATE.{name}" for name in ("YEAR", "MONTH", "DAY")},
    **{name: f"TIME.{name}" for name in ("HOUR", "MINUTES", "SECONDS")},
    **{
        name: f"TRAIN_POSITION.{name}"
        for name in ("Q_SCALE", "D_LRBG", "Q_DIRLRBG", "Q_DLRBG", "L_DOUBTOVER", "L_DOUBTUNDER")
    },
    "M_VERSION": "SYSTEM_VERSION",
}
_WITHOUT_MEANING = ("L_MESSAGE", "L_PACKET", "N_ITER", "T_TRAIN", "NID_ENGINE", "L_TEXT")
_SYMBOL_BYTES = 14
HASLER_TITLES = (
    *("Record Id", "Date", "Time", "MESSAGE ID", "MESSAGE NAME", "LENGTH"),
    *("HEADER", "DATA", "PACKET RBC", "PACKET"),
)


def records_of(dump: bytes, edition: str) -> Iterator[Record]:
    """The records of an undamaged dump."""
    length_bits, start = editions.edition(edition).length_bits, 0
    while start < len(dump):
        length = int.from_bytes(dump[start + 1 : start + 3]) >> 16 - length_bits
        yield parse_record(dump[start : start + length], edition)
        start += length


def write_text_export(dump: Path, edition: str, out: Path) -> None:
    """Write an undamaged dump to `out` in the form of Alstom's JDR-MDR text, newest first."""
    entries = list(map(alstom_entry, records_of(dump.read_bytes(), edition)))
    with replacing_text(out) as file:
        file.write("Synthetic export, written by zbms and not by a vendor's program\n\n")
        for number, entry in enumerate(reversed(entries), 1):
            file.write(f"Msg {number}\n{entry}")


def alstom_entry(record: Record) -> str:
    """The block `JRU (` of a record."""
    header = [line for field in record.header for line in _alstom_header(field)]
    body = list(map(_alstom_line, record.body))
    if record.embedded:
        body = list(_alstom_embedded(record.embedded, body))
    return "\n".join([*_block("JRU", [*header, *_block(record.name, body)]), ""])


def _block(title: str, lines: Iterable[str]) -> list[str]:
    return [f"{title} (", *(f"    {line}" for line in lines), ")"]


def _parts(field: Field) -> tuple[int, int]:
    """NID_C and NID_BG of a group's identity."""
    return divmod(field.raw, 1 << field.variable.parts[1][1])


def _alstom_header(field: Field) -> list[str]:
    name = field.variable.name
    if name == "TTS":
        return [f"TIME.MILLISECONDS : {field.raw * field.variable.step}"]
    if name == "NID_LRBG":
        country, group = _parts(field)
        return [
            f"TRAIN_POSITION.NID_C : {country}-->{country}",
            f"TRAIN_POSITION.NID_BG : {group}-->{group}",
        ]
    if name == "DRIVER_ID":
        return [f"DRIVER_ID : {field.meaning}"]
    printed = _ALSTOM_HEADER.get(name, name)
    if name in _WITHOUT_MEANING or printed.startswith(("DATE.", "TIME.")):
        return [f"{printed} : {field.raw}"]
    return [f"{printed} : {field.raw}-->{field.meaning}"]


def _alstom_line(field: Field, *, in_packet: bool = False) -> str:
    name = "niter" if in_packet and field.name == "N_ITER" else field.name
    name += "".join(f"[{k - 1}]" if in_packet else f"({k - 1})" for k in field.iteration)
    if field.opaque:
        return f"{name} : {field.meaning}h"
    if field.name == "DMI_SYMB_STATUS":
        octets = "|".join(map(str, field.raw.to_bytes(_SYMBOL_BYTES, "little")))
        return f"{name} : {octets}-->{field.meaning}"
    if field.name in _WITHOUT_MEANING:
        return f"{name} : {field.raw}"
    return f"{name} : {field.raw}{' ' * in_packet}-->{field.meaning}"


def _alstom_embedded(message: Message, peer: list[str]) -> Iterator[str]:
    way = "T2TK" if message.kind == "radio_to_track" else "TK2T"
    packets = []
    for packet in message.packets:
        number, *lines = (_alstom_line(field, in_packet=True) for field in packet)
        packets += [number, *_block(f"PKT_{way}_{packet.number}", lines)]
    header = []
    for field in message.header:
        if field.name == "NID_LRBG":
            header += [f"NID_LRBG{n} : {code}" for n, code in enumerate(_parts(field), 1)]
        else:
            header.append(_alstom_line(field))
    if message.kind in ("balise", "loop"):
        yield from [*_block("EUROBALISEHEADER", header), *packets]
    else:
        yield from _block(f"RBC_MESSAGE{way}", [*peer, *header])
        yield from _block(f"MSG_{way}-{message.header.raw('NID_MESSAGE')}", packets)


def hasler_row(number: int, record: Record) -> list[str | int | None]:
    """The cells of a record under HASLER_TITLES, in the form of Hasler's workbook."""
    codes = {field.variable.name: field.raw for field in record.header}
    unprinted = ("L_MESSAGE", "DRIVER_ID", *TIME_NAMES)
    header = [field for field in record.header if field.variable.name not in unprinted]
    fraction = codes["TTS"] * 50 if codes["TTS"] < 20 else 0
    data, radio, packets = _hasler_lines(record.body), [], []
    if message := record.embedded:
        for packet in message.packets:
            packets += [f"PACKET: {packet.number}. {packet.name}", *_hasler_lines(packet)]
        if message.kind in ("balise", "loop"):
            data = _hasler_lines(message.header)
        else:
            title = f"PACKET RBC: {message.header.raw('NID_MESSAGE')}. {message.name}"
            data, radio, packets = [], [title, *_hasler_lines(message.header), *packets], []
    return [
        number,
        "{DAY}/{MONTH}/{YEAR:02}".format(**codes),
        "{HOUR}:{MINUTES:02}:{SECONDS:02}".format(**codes) + f".{fraction:03}",
        record.number,
        record.name,
        codes["L_MESSAGE"],
        *("\n".join(cell) or None for cell in (_hasler_lines(header), data, radio, packets)),
    ]


def _hasler_lines(fields: Iterable[Field]) -> list[str]:
    lines = []
    for field in fields:
        start, variable = f"{field.name} ({field.bits}): ", field.variable
        if len(variable.parts) == 2 and variable.kind == "id":
            country, group = _parts(field)
            lines += [f"{field.name}: ", f"    NID_C (10): Reserved [{country}]"]
            lines.append(f"    NID_BG (14): {group}")
        elif field.name in ("L_PACKET", "L_MESSAGE"):
            lines.append(f"{start}{field.raw} {variable.unit}(s)")
        elif field.name in ("NID_BG", "NID_RBC", "NID_ENGINE", "N_ITER"):
            lines.append(f"{start}{field.raw}")
        elif field.name == "Q_SCALE":
            lines.append(f"{start}{field.meaning}")
        elif field.name == "NID_OPERATIONAL":
            lines.append(f"{start}{field.raw:08X}")
        elif field.bits:
            negative = variable.signed and field.raw >> field.bits - 1
            code = field.raw - (negative << field.bits)
            meaning = "".join(filter(str.isprintable, field.meaning))
            lines.append(f"{start}{meaning} [{code}]")
    return lines
