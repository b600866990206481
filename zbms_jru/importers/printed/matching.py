"""Lays the printed values of one part of a record against the layout of that part.

Values are found by name, and those of one name in the order of their lines.
"""

from collections import deque
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import cache
from typing import Any, NamedTuple

from zbms_codec.layout import Branch, Layout, Read, Repeat, Rest, Variable, walk
from zbms_codec.wording import counted
from zbms_jru.importers.notes import form_of
from zbms_jru.importers.printed.entries import Form, Name
from zbms_jru.importers.printed.vendors import Vendor


class Finding(NamedTuple):
    """The text of a note, and the index of its line. A `harmless` one needs no warning."""

    line: int
    what: str
    harmless: bool = False


class MismatchError(Exception):
    """The values do not fit the layout."""

    def __init__(self, line: int, what: str) -> None:
        super().__init__(what)
        self.finding = Finding(line, what)


@dataclass
class Draft:
    """The bits of a record so far. Places count in bits from its start.

    `slots` take the code of a line: its index, place and width. `fixed` bits are given as code,
    place and width. `unstated` ranges hold bits that the export does not state. A draft is
    `reusable` if it holds for every record with the same names and the same steering codes.
    """

    length: int = 0
    slots: list[tuple[int, int, int]] = field(default_factory=list)
    fixed: list[tuple[int, int, int]] = field(default_factory=list)
    unstated: list[tuple[int, int]] = field(default_factory=list)
    findings: list[Finding] = field(default_factory=list)
    understood: bool = True
    verified: bool = True
    reusable: bool = True

    def copy(self) -> "Draft":
        return replace(
            self,
            slots=[*self.slots],
            fixed=[*self.fixed],
            unstated=[*self.unstated],
            findings=[*self.findings],
        )

    def add_line(self, index: int, bits: int) -> None:
        self.slots.append((index, self.length, bits))
        self.length += bits

    def add_fixed(self, code: int, bits: int) -> None:
        self.fixed.append((code, self.length, bits))
        self.length += bits

    def add_unstated(self, bits: int, placeholder: int = 0) -> None:
        joins = self.unstated and self.unstated[-1][1] == self.length
        self.unstated.append((self.unstated.pop()[0] if joins else self.length, self.length + bits))
        self.add_fixed(placeholder, bits)

    def note(self, line: int, what: str, *, harmless: bool = False) -> None:
        self.findings.append(Finding(line, what, harmless))


class Printed(NamedTuple):
    """The lines of one record."""

    vendor: Vendor
    names: Sequence[Name]
    values: Sequence[Any]


class Part:
    """The lines at `indices`: a header, a body or a packet. `title` names it in notes.

    `codes` has the code of each variable as it was read last.
    """

    def __init__(self, printed: Printed, indices: Iterable[int], title: str, draft: Draft) -> None:
        self.printed, self.title, self.draft = printed, title, draft
        self.codes: dict[str, int | None] = {}
        self._indices = list(indices)
        self._left = set(self._indices)
        self._queues: dict[str, deque[int]] = {}
        self._known: frozenset[str] = frozenset()
        self._text: deque[str] | None = None
        self._by_place = False
        for index in self._indices:
            self._queues.setdefault(printed.names[index].variable, deque()).append(index)

    @property
    def first(self) -> int:
        return self._indices[0] if self._indices else 0

    @property
    def left(self) -> list[int]:
        """The lines that no variable has taken."""
        return sorted(self._left)

    def take(self, *names: str) -> int | None:
        """The index of the next line with one of these names."""
        queue = next((self._queues[name] for name in names if self._queues.get(name)), None)
        if queue is None:
            return None
        self._left.remove(queue[0])
        return queue.popleft()

    def read(self, layout: Layout, *, by_place: bool = False) -> Rest | None:
        """Add the variables of a layout to the draft; return the opaque data that ends it.

        `by_place` lets a line with an unknown name stand for a variable that has none.
        """
        self._known, self._by_place = _printed_names(layout, self.printed.vendor), by_place
        return self._items(layout)

    def finish(self) -> None:
        """Note the lines that are left. One more value of a known name leaves them all in doubt."""
        for index in self.left:
            name = self.printed.names[index].variable
            if name in self._known:
                raise MismatchError(index, f"{self.title} has one {name} too many")
            self.draft.note(index, f"unknown name {shown_name(name)} in {self.title}")
        if self._text:
            raise MismatchError(self.first, f"the text in {self.title} is longer than L_TEXT")

    def read_opaque(self, bits: int) -> None:
        """Take the lines that are left as data without a layout, if their widths prove it."""
        lines, (_, names, values) = self.left, self.printed
        widths = [names[index].bits for index in lines]
        if lines and not any(widths) and bits in (len(lines), 8 * len(lines)):
            one_name = len({names[index].variable for index in lines}) == 1
            widths = [bits // len(lines) * one_name] * len(lines)
        coded = all(names[index].form is Form.CODE for index in lines)
        proven = coded and all(widths) and sum(widths) == bits
        if proven and any(values[at] >> width for at, width in zip(lines, widths, strict=True)):
            proven = self.draft.reusable = False
        if not proven:
            self.draft.add_unstated(bits)
            self.keep_as_text()
            return
        for index, width in zip(lines, widths, strict=True):
            self.draft.add_line(index, width)
        self._left.clear()

    def keep_as_text(self) -> None:
        for index in self.left:
            name = shown_name(self.printed.names[index].variable)
            self.draft.note(index, f"{name} in {self.title} is kept as text only", harmless=True)
        self._left.clear()

    def _items(self, layout: Layout) -> Rest | None:
        for item in layout:
            rest = None
            if isinstance(item, Read):
                self._variable(item.variable)
            elif isinstance(item, Branch):
                if item.on in self.codes and item.taken(self._steering(item.on)):
                    rest = self._items(item.items)
            elif isinstance(item, Repeat):
                for _ in range(self._steering(item.count) + item.plus):
                    self._items(item.items)
            elif isinstance(item, Rest):
                rest = item
            if rest:
                return rest
        return None

    def _steering(self, name: str) -> int:
        if (code := self.codes[name]) is None:
            raise MismatchError(self.first, f"{self.title} cannot be read without its {name}")
        return code

    def _variable(self, variable: Variable) -> None:
        if variable.kind == "latin1" and self._character(variable):
            return
        index = self.take(*_names_of(variable, self.printed.vendor))
        if index is None and (parts := self._parts(variable)):
            self.codes[variable.name] = self.add_parts(variable, parts)
            return
        if index is None and variable.name not in self.printed.vendor.optional:
            index = self._in_place(variable)
        self.codes[variable.name] = self.add_value(variable, index)

    def _parts(self, variable: Variable) -> list[int] | None:
        """NID_LRBG is also printed as NID_C and NID_BG, or as NID_LRBG1 and NID_LRBG2."""
        names = [(f"{variable.name}{n}", part) for n, (part, _) in enumerate(variable.parts, 1)]
        if not names or not all(any(map(self._queues.get, each)) for each in names):
            return None
        return [index for each in names if (index := self.take(*each)) is not None]

    def add_parts(self, variable: Variable, lines: list[int]) -> int | None:
        start, code = self.draft.length, 0
        for (name, bits), index in zip(variable.parts, lines, strict=True):
            part = self.add_value(Variable(name, bits, name), index)
            code = -1 if part is None or code < 0 else code << bits | part
        if code < 0:
            self.draft.unstated.append((start, self.draft.length))
        return None if code < 0 else code

    def _in_place(self, variable: Variable) -> int | None:
        """The first line that is left, if its name is unknown and its width does not differ."""
        if not self._left:
            return None
        name = self.printed.names[min(self._left)]
        allowed = name.bits == variable.bits if name.bits else self._by_place
        if not allowed or name.variable in self._known:
            return None
        index = self.take(name.variable)
        assert index is not None
        shown = shown_name(name.variable)
        self.draft.note(index, f"unknown name {shown} in {self.title}, read as {variable.shown}")
        self.draft.verified = self.draft.reusable = False  # its code may steer the layout
        return index

    def add_value(self, variable: Variable, index: int | None) -> int | None:
        """Add the code of a line to the draft, and return it. None if the line states none."""
        optional = variable.name in self.printed.vendor.optional
        if index is None:
            if not optional:
                raise MismatchError(self.first, f"{self.title} has no {variable.shown}")
        elif (fault := self.fault(variable, index)) is None:
            self.draft.add_line(index, variable.bits)
            code: int = self.printed.values[index]
            return code
        elif self.printed.names[index].form is Form.UNKNOWN and (codes := _unknown(variable)):
            self.draft.add_fixed(codes[0], variable.bits)
            return codes[0]
        else:
            self.draft.note(index, fault)
            self.draft.understood &= optional
        self.draft.add_unstated(variable.bits)
        return None

    def fault(self, variable: Variable, index: int) -> str | None:
        """Why a line gives no code for a variable, if it does not."""
        name, value = self.printed.names[index], self.printed.values[index]
        place = f"{variable.shown} in {self.title}"
        if name.bits and name.bits != variable.bits:
            return f"{place} has {counted(name.bits, 'bit')}, not {variable.bits}"
        if name.form is Form.UNKNOWN:
            return f"{place} is printed as unknown"
        if name.form is Form.CODE and not value >> variable.bits:
            return None
        self.draft.reusable = False
        if name.form is Form.CODE:
            return f"the code of {place} does not fit into {counted(variable.bits, 'bit')}"
        return f"{place} has the unknown value `{value}`"

    def _character(self, variable: Variable) -> bool:
        """Add the next character of a text that is printed whole. False if it is not so printed."""
        queue, (_, names, values) = self._queues.get(variable.name), self.printed
        if self._text is None:
            if not queue or names[queue[0]].form is not Form.TEXT:
                return False
            self.draft.reusable = False
            pieces = [str(values[index]) for index in queue]
            self._left.difference_update(queue)
            queue.clear()
            self._text = deque(_text_of(pieces, self.codes.get("L_TEXT") or 0))
        if self._text and ord(character := self._text.popleft()) < 1 << variable.bits:
            self.draft.add_fixed(ord(character), variable.bits)
        else:  # spaces at the end of a line are easily lost
            self.draft.add_unstated(variable.bits)
        return True


def shown_name(name: str) -> str:
    """Only what looks like the name of a variable is shown: other words could name a person."""
    return name[:60] if "_" in name or "." in name or name.isupper() else f"`{form_of(name)}`"


def _text_of(pieces: list[str], length: int) -> str:
    """A text is printed on one line, perhaps in quotes, or with one character or code a line."""
    if len(pieces) == length > 1 and all(each.isascii() and each.isdigit() for each in pieces):
        codes = [int(each[:4]) for each in pieces]
        if min(codes) >= ord(" "):
            return "".join(map(chr, codes))
    if len(pieces) > 1:
        return "".join(each or " " for each in pieces)
    text = pieces[0]
    return text[1:-1] if len(text) > length and text[0] == text[-1] in "\"'" else text


def _unknown(variable: Variable) -> list[int]:
    return [code for code, label in variable.values.items() if label.startswith("unknown")]


@cache
def _names_of(variable: Variable, vendor: Vendor) -> tuple[str, ...]:
    return (*variable.names, *vendor.aliases.get(variable.name, ()))


@cache
def _printed_names(layout: Layout, vendor: Vendor) -> frozenset[str]:
    variables = [item.variable for item in walk(layout) if isinstance(item, Read)]
    parts = {name for variable in variables for name, _ in variable.parts}
    return frozenset(name for each in variables for name in _names_of(each, vendor)) | parts
