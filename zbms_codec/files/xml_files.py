"""XML as a tree of elements that know their line. No DTD is read and no entity is expanded."""

import re
from dataclasses import dataclass, field
from xml.parsers import expat

from zbms_codec.errors import InputError

MAX_DEPTH = 100
MAX_ELEMENTS = 2**21

_DECLARED = re.compile(rb"""\s*<\?xml[^>]{0,100}?encoding\s*=\s*["']([\w.-]+)""")
# These may stand only at the top of a document, but files are joined and pasted below blank lines.
_PROLOG = re.compile(r"<\?xml\s[^<>]*+>|<!DOCTYPE[^<>\[]*+(?:\[[^\]]{0,65536}+\]\s*+)?>")


@dataclass(slots=True)
class Element:
    """Names are without their namespace prefix. `is_whole` is false if the file ends inside it."""

    name: str
    line: int
    attributes: dict[str, str]
    children: list["Element"] = field(default_factory=list)
    pieces: list[str] = field(default_factory=list)
    is_whole: bool = False

    @property
    def text(self) -> str:
        return "".join(self.pieces).strip()

    def named(self, name: str) -> list["Element"]:
        return [child for child in self.children if child.name.casefold() == name.casefold()]


def declared_encoding(data: bytes) -> str | None:
    """The code page that the declaration names. UTF-8 and UTF-16 are told by the bytes."""
    name = declared[1].decode() if (declared := _DECLARED.match(data)) else "utf"
    return None if name.lower().startswith("utf") else name


def parse_xml(text: str, place: str) -> tuple[list[Element], InputError | None]:
    """The root elements as far as they could be read, and the error that ended the reading."""
    parser = expat.ParserCreate()
    parser.buffer_text = True
    document = Element("", 0, {})
    stack, count = [document], 0

    def start(name: str, attributes: dict[str, str]) -> None:
        nonlocal count
        if (count := count + 1) > MAX_ELEMENTS or len(stack) > MAX_DEPTH:
            limits = f"{MAX_ELEMENTS:,} elements, or {MAX_DEPTH} inside one another"
            raise InputError(f"more than the limit of {limits}", place)
        own = {
            key.rpartition(":")[2]: value
            for key, value in attributes.items()
            if not key.startswith(("xmlns", "xsi:"))
        }
        element = Element(name.rpartition(":")[2], parser.CurrentLineNumber, own)
        stack[-1].children.append(element)
        stack.append(element)

    def end(name: str) -> None:
        stack.pop().is_whole = True

    parser.StartElementHandler, parser.EndElementHandler = start, end
    parser.CharacterDataHandler = lambda piece: stack[-1].pieces.append(piece)
    body = _PROLOG.sub(lambda prolog: "\n" * prolog[0].count("\n"), text)
    error = None
    try:
        parser.Parse(f"<files>{body}</files>".encode("utf-8", "replace"), True)
    except expat.ExpatError as fault:
        cause = expat.ErrorString(fault.code)
        if len(stack) > 2 and fault.lineno > body.count("\n"):
            cause += f"; <{stack[-1].name}> of line {stack[-1].line} is not closed"
        error = InputError(f"not valid XML: {cause}", f"{place}:{fault.lineno}")
    except InputError as limit:
        return [], limit
    return document.children[0].children, error
