"""Hasler XML: one record in spaced hex in each `<binary>` element, at any depth."""

import re
from xml.parsers import expat

from zbms_codec.errors import InputError
from zbms_jru.containers.content import Content
from zbms_jru.containers.extracted import Extracted
from zbms_jru.containers.interface import Stream

_OPENING = re.compile(r"<[?!\w]")
_MAX_DEPTH = 200  # far deeper than any export; it stops a file that only nests


def recognises(content: Content) -> bool:
    return _OPENING.match(content.text_head or "") is not None


def unwrap(content: Content) -> Stream:
    reader = _Reader(content.place)
    try:
        reader.parser.Parse(content.text().lstrip(), True)
    except expat.ExpatError as error:
        cause = f"the XML cannot be read past here: {expat.ErrorString(error.code)}"
        reader.records.add_unreadable("".join(reader.text or ()), error.lineno, cause)
    return reader.records.stream("XML without <binary> records, not a recorder dump")


class _Reader:
    def __init__(self, place: str) -> None:
        self.place = place
        self.records = Extracted("hasler_xml", place)
        self.text: list[str] | None = None
        self.depth = 0
        self.parser = expat.ParserCreate()
        self.parser.buffer_text = True
        self.parser.StartElementHandler = self._open
        self.parser.EndElementHandler = self._close
        self.parser.CharacterDataHandler = self._collect
        self.parser.EntityDeclHandler = self._refuse_entity

    def _open(self, name: str, _attributes: object) -> None:
        self.depth += 1
        if self.depth > _MAX_DEPTH:
            raise InputError(f"XML nested deeper than the limit of {_MAX_DEPTH}", self.place)
        if name.rpartition(":")[2].lower() == "binary":
            self.text = []

    def _collect(self, text: str) -> None:
        if self.text is not None:
            self.text.append(text)

    def _close(self, _name: str) -> None:
        self.depth -= 1
        if self.text is None:
            return
        text, self.text = "".join(self.text), None
        try:
            self.records.add(bytes.fromhex(text.replace("\xa0", " ")))
        except ValueError:
            self.records.add_unreadable(text, self.parser.CurrentLineNumber, "<binary> is not hex")

    def _refuse_entity(self, *_declaration: object) -> None:
        raise InputError("XML that declares entities is not read", self.place)
