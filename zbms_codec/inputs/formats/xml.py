"""XML: the input of Alstom's balise and LEU compilers, and telegrams in any other document.

A `Balise` holds one `Telegram`. Each `Output_balise` of an `LEU` holds `Aspect` elements, each
with a `Mask` over the LEU's inputs and a `Telegram`, and one `Default_telegram`.
"""

import re
from collections import Counter
from collections.abc import Iterator

from zbms_codec.airgap.formats import FORMATS
from zbms_codec.bits import from_hex
from zbms_codec.files.text import decode_text
from zbms_codec.files.xml_files import Element, declared_encoding, parse_xml
from zbms_codec.inputs import length_checks
from zbms_codec.inputs.formats.tgm import SACEM, SACEM_BYTES
from zbms_codec.inputs.interface import Found, Source, fault, refusal
from zbms_codec.inputs.nested import Node, find_telegrams
from zbms_codec.inputs.notation import join_groups, why_not

_START = re.compile(
    r"\s*+<(?:\?xml\s|!--|!DOCTYPE\s|[A-Za-z_][\w:.-]*+(?:\s*+/?>|\s++[\w:.-]++\s*+=))"
)
_END_TAG = re.compile(r"</|/>|<\?xml")
_USER_BITS = {fmt.name: fmt.user_bits for fmt in FORMATS}


def recognises(source: Source) -> bool:
    """A log whose lines begin with `<rx>` has no end tags."""
    return bool(_START.match(source.text) and _END_TAG.search(source.text))


def read(source: Source) -> Iterator[Found]:
    place, text = source.place, source.text
    if not source.options.get("encoding") and (encoding := declared_encoding(source.data)):
        text, source.guessed_encoding = decode_text(source.data, place, encoding), None
    roots, error = parse_xml(text, place)
    for root in roots:
        if root.name == "LEU" and root.named("Output_balise"):
            yield from _leu(root, place)
        elif root.name == "Balise" and any(
            "type" in each.attributes for each in root.named("Telegram")
        ):
            for telegram in root.named("Telegram"):
                yield from _telegram(
                    telegram,
                    telegram.attributes.get("type"),
                    place,
                    _attribute(root, "name", "name"),
                )
        else:
            yield from find_telegrams(_node(root), place, source.options, "xml")
    if error:
        yield refusal(error, place)


def _attribute(element: Element, name: str, label: str) -> dict[str, str]:
    return {label: text} if (text := element.attributes.get(name, "").strip()) else {}


def _leu(leu: Element, place: str) -> Iterator[Found]:
    for output in leu.named("Output_balise"):
        labels = _attribute(leu, "name", "leu") | _attribute(output, "id", "output")
        length = output.attributes.get("telegram")
        for aspect in output.named("Aspect"):
            mask = " ".join(each.text for each in aspect.named("Mask"))
            masked = labels | ({"mask": mask} if mask else {})
            for telegram in aspect.named("Telegram"):
                yield from _telegram(telegram, length, place, masked)
            if aspect.is_whole and not aspect.named("Telegram"):
                yield fault(place, aspect.line, "this Aspect has no Telegram", masked)
        for telegram in output.named("Default_telegram"):
            yield from _telegram(telegram, length, place, labels | {"aspect": "default"})
        if output.is_whole and not output.named("Default_telegram"):
            yield fault(place, output.line, "this Output_balise has no Default_telegram", labels)


def _telegram(
    element: Element, length: str | None, place: str, labels: dict[str, str]
) -> Iterator[Found]:
    """Nothing for one that the end of the file cuts off: the file's own error says so."""
    if not element.is_whole:
        return
    if (digits := join_groups(element.text)) is None:
        cause = why_not(element.text, {}) if element.text else f"this {element.name} is empty"
        yield fault(place, element.line, cause, labels)
        return
    bits, wanted = from_hex(digits), _USER_BITS.get((length or "").strip().lower())
    given = length_checks.USER_LENGTHS.get(len(bits))
    if given and wanted in (None, given):
        yield Found(place, element.line, labels, ("xml", "hex"), bits, "user")
    elif len(bits) == 8 * SACEM_BYTES and not length_checks.has_known_version(bits):
        cause = f"{SACEM_BYTES} bytes without an ETCS header look like the user data of {SACEM}"
        yield fault(place, element.line, cause, labels, code="other_coding")
    else:
        sizes = " or ".join(
            str(-(-size // 8)) for size in ([wanted] if wanted else _USER_BITS.values())
        )
        cause = f"a {length or ''} telegram has {sizes} bytes, not {len(bits) / 8:g}"
        yield fault(place, element.line, " ".join(cause.split()), labels, code="length")


def _node(element: Element) -> Node:
    """A child with only text is a value of its parent, unless its name is repeated."""
    node = Node(element.name, element.line, dict(element.attributes), [])
    if element.is_whole and (text := " ".join(element.text.split())):
        node.values[element.name] = text
    counts = Counter(child.name for child in element.children)
    for child in element.children:
        is_plain = not (child.children or child.attributes) and child.name not in node.values
        if is_plain and child.is_whole and counts[child.name] == 1:
            node.values[child.name] = " ".join(child.text.split())
        elif child.is_whole or child.children:
            node.children.append(_node(child))
    return node
