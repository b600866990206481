"""The definition of a variable, packet or radio message, as text."""

import difflib
from collections.abc import Callable, Iterator
from itertools import groupby

from zbms_codec.errors import InputError
from zbms_codec.language.catalogue import VERSIONS, known_version, language
from zbms_codec.language.definitions import Language, MessageDef, PacketDef
from zbms_codec.language.layout_files import LayoutsArgument, load_layouts
from zbms_codec.language.payloads import Layouts
from zbms_codec.layout import SCALE_FACTORS, Branch, Layout, Read, Repeat, Rest, Variable
from zbms_codec.layout.meaning import with_unit
from zbms_codec.layout.values import allowed


def explain(
    what: str | int,
    *,
    version: str | float | None = None,
    message: bool = False,
    layouts: LayoutsArgument = None,
) -> str:
    """The definition of a variable, packet, radio message or telegram header.

    Args:
        what: A variable's name, a packet's number, or "balise" or "loop" for a header.
        version: Only this system version. By default all.
        message: The number is that of a radio message.
        layouts: Layouts for packet 44, as `load_layouts` takes them.

    Returns:
        Text. Each form that the thing has is given once, with its versions, the newest first.

    Raises:
        InputError: There is no such thing, or no such version.
    """
    name, loaded = str(what).strip(), load_layouts(layouts)
    describe = _describer(name, message, loaded)
    forms: dict[tuple[str, ...], list[str]] = {}
    for each in [known_version(version)] if version else reversed(VERSIONS):
        for lines in describe(language(each, loaded)):
            forms.setdefault(tuple(lines), []).insert(0, each)
    if not forms:
        known = [alias for v in language(VERSIONS[-1]).variables.values() for alias in v.names]
        close = difflib.get_close_matches(name.upper()[:64], known)
        thing = "variable" if not name.isdigit() else "message" if message else "packet"
        cause = f"no {thing} {name[:64]}" + (f" in version {version}" if version else "")
        raise InputError(cause + (f"; did you mean {', '.join(close)}?" if close else ""))
    return "\n\n".join(
        "\n".join([title, f"  versions: {', '.join(versions)}", *(f"  {line}" for line in lines)])
        for (title, *lines), versions in forms.items()
    )


def _describer(
    name: str, message: bool, layouts: Layouts | None
) -> Callable[[Language], list[list[str]]]:
    if name.isascii() and name.isdigit() and len(name) < 9:
        if message:
            return lambda spoken: [
                _message(m) for n, m in spoken.messages.items() if n == int(name)
            ]
        return lambda spoken: [
            _packet(each)
            for (_, number), packet in sorted(spoken.packets.items(), key=lambda pair: pair[0])
            if number == int(name)
            for each in (packet, *packet.payloads)
        ]
    if name.lower() in ("balise", "loop"):
        title = f"Header of a {name.lower()} telegram"
        return lambda spoken: [[title, *_lines(spoken.headers[name.lower()])]]
    own = [each for file in layouts.files for each in file.variables.values()] if layouts else []
    return lambda spoken: [
        _variable(variable)
        for variable in (*spoken.variables.values(), *own)
        if name.upper() in map(str.upper, variable.names)
    ]


def _variable(variable: Variable) -> list[str]:
    lines = [f"{variable.shown}: {variable.title}", f"bits: {variable.bits}"]
    if len(variable.names) > 1:
        lines.append(f"also called: {', '.join(variable.names[1:])}")
    if variable.scaled_by:
        steps = ", ".join(f"{float(step):g}" for step in SCALE_FACTORS.values())
        lines.append(f"values: steps of {steps} {variable.unit}, as {variable.scaled_by} says")
    elif variable.kind not in ("enum", "bitset"):
        lines.append(f"values: {allowed(variable)}")
    if variable.offset:
        lines.append(f"code 0 is {with_unit(variable, variable.offset)}")
    if variable.signed:
        lines.append("signed, in two's complement")
    codes = [(code, code, label) for code, label in variable.values.items()]
    codes += [*variable.ranges, *((low, high, "spare") for low, high in variable.spare)]
    lines += [f"code {_span(low, high)}: {label}" for low, high, label in sorted(codes)]
    since = f"from {variable.later_edition} on"
    lines += [f"code {code}, {since}: {label}" for code, label in variable.later_values.items()]
    lines += [f"bit {bit}: {label}" for bit, label in variable.flags.items()]
    lines += [f"bit {_span(low, high)}: spare" for low, high in variable.spare_bits]
    return lines + _remarks(variable.verified, variable.note)


def _span(low: int, high: int) -> str:
    return str(low) if low == high else f"{low} to {high}"


def _remarks(verified: bool, note: str) -> list[str]:
    return ([] if verified else ["NOT VERIFIED"]) + ([f"note: {note}"] if note else [])


def _heading(word: str, entry: PacketDef | MessageDef) -> list[str]:
    return [
        f"{word} {entry.number}, {entry.direction.replace('_', ' ')}: {entry.name}",
        f"media: {', '.join(entry.media)}",
        f"clause: SUBSET-026 {entry.clause}",
    ]


def _packet(packet: PacketDef) -> list[str]:
    remarks = _remarks(packet.verified, packet.note)
    return [*_heading("Packet", packet), *_applies_to(packet), *remarks, *_lines(packet.layout)]


def _applies_to(packet: PacketDef) -> list[str]:
    if packet.nid_xuser is None:
        return []
    spans = []
    for _, run in groupby(enumerate(sorted(packet.nid_c or ())), lambda pair: pair[1] - pair[0]):
        codes = [code for _, code in run]
        spans.append(_span(codes[0], codes[-1]))
    countries = f", in telegrams with NID_C {', '.join(spans)}" if spans else ""
    return [f"for NID_XUSER {packet.nid_xuser}{countries}"]


def _message(message: MessageDef) -> list[str]:
    lines = [*_heading("Message", message), *_remarks(True, message.note), *_lines(message.layout)]
    lines += [f"packet {' or '.join(map(str, slot))}" for slot in message.mandatory]
    if message.optional:
        lines.append(f"optional packets: {', '.join(map(str, message.optional))}")
    return lines


def _lines(layout: Layout, indent: str = "") -> Iterator[str]:
    """A line for each field, indented under its condition or repeat."""
    for item in layout:
        if isinstance(item, Read):
            variable = item.variable
            yield f"{indent + variable.shown:<30}{variable.bits:>3}  {variable.title}".rstrip()
        elif isinstance(item, Branch):
            codes = " or ".join(map(str, sorted(item.codes)))
            yield f"{indent}{'unless' if item.negate else 'if'} {item.on} is {codes}:"
        elif isinstance(item, Repeat):
            yield f"{indent}{item.count}{' + 1' * item.plus} times:"
        elif isinstance(item, Rest):
            yield f"{indent + item.name:<35}the remaining bits"
        if isinstance(item, Branch | Repeat):
            yield from _lines(item.items, indent + "  ")
