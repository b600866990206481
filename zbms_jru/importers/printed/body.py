"""The body of a printed record, with its telegram or radio message, held to the printed lengths."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from functools import partial
from itertools import pairwise

from zbms_codec.language import VERSIONS, Language, language, version_for
from zbms_codec.language.definitions import TO_TRACK, TO_TRAIN
from zbms_codec.language.frame import END_PACKET, NUMBER_BITS
from zbms_codec.language.message import TELEGRAM_KINDS
from zbms_codec.layout import Embed, Layout, Read
from zbms_jru.editions import Edition, MessageType
from zbms_jru.editions.model import EMBEDDED_KINDS
from zbms_jru.importers.printed.entries import Form
from zbms_jru.importers.printed.matching import Draft, MismatchError, Part, Printed


class Body:
    """Adds the lines of a body to a copy of the header's draft.

    After `read`, `end_is_known` tells whether the record's L_MESSAGE can be checked exactly. It
    cannot behind a telegram, whose fill is not printed, nor behind data without a layout.
    """

    def __init__(
        self, printed: Printed, lines: list[int], edition: Edition, *, omits_255: bool
    ) -> None:
        self._printed, self._lines, self._edition = printed, lines, edition
        self._omits_255 = omits_255
        self.end_is_known = True

    def read(self, number: int, header: Draft) -> Draft:
        message = self._edition.messages.get(number)
        if message is None:
            draft = self.keep_as_text(f"message {number}", header)
            draft.note(0, f"edition {self._edition.name} has no message {number}")
            draft.understood = False
            return draft
        if message.layout and isinstance(last := message.layout[-1], Embed):
            return self._with_embedded(message, EMBEDDED_KINDS[last.kind], header)
        layouts = (message.layout, *message.alternatives)
        return _best(header, [partial(self._plain, each, number) for each in layouts])

    def keep_as_text(self, title: str, header: Draft) -> Draft:
        draft = header.copy()
        Part(self._printed, self._lines, title, draft).keep_as_text()
        self.end_is_known = False
        return draft

    def _plain(self, layout: Layout, number: int, draft: Draft) -> None:
        part = Part(self._printed, self._lines, f"message {number}", draft)
        with _whole(draft):
            if part.read(layout, by_place=self._printed.vendor.in_wire_order):
                self.end_is_known = False
                draft.unstated.append((draft.length, draft.length + 1))
                part.keep_as_text()
            part.finish()

    def _with_embedded(self, message: MessageType, kind: str, header: Draft) -> Draft:
        is_telegram = kind in TELEGRAM_KINDS
        start = self._find("Q_UPDOWN" if is_telegram else "NID_MESSAGE", self._lines, 0)
        lines, title = self._lines[start:], f"message {message.number}"
        before = _best(header, [partial(self._peer, message.layout, self._lines[:start], title)])
        if not before.understood:
            return before
        if is_telegram:
            self.end_is_known = False
            return _best(before, [partial(self._telegram, kind, lines)])
        direction = TO_TRAIN if kind == "radio_to_train" else TO_TRACK
        # The on-board's own versions first, from its highest down.
        own = VERSIONS.index(self._edition.highest_version)
        versions = (*VERSIONS[own::-1], *VERSIONS[own + 1 :])
        return _best(before, [partial(self._radio, v, direction, lines) for v in versions])

    def _find(self, name: str, lines: list[int], default: int) -> int:
        names = self._printed.names
        return next((at for at, line in enumerate(lines) if names[line].variable == name), default)

    def _code(self, name: str, lines: list[int], title: str) -> int:
        """The code of the first line of this name: it chooses the layout."""
        for line in lines[self._find(name, lines, len(lines)) :][:1]:
            if self._printed.names[line].form is Form.CODE:
                code: int = self._printed.values[line]
                return code
        raise MismatchError(lines[0] if lines else 0, f"{title} has no {name}")

    def _peer(self, layout: Layout, lines: list[int], title: str, draft: Draft) -> None:
        """The identity of the RBC or radio infill unit, which not every vendor prints."""
        part = Part(self._printed, lines, title, draft)
        variables = [item.variable for item in layout if isinstance(item, Read)]
        names = {self._printed.names[line].variable for line in lines}
        with _whole(draft):
            if names.isdisjoint(variable.name for variable in variables):
                for variable in variables:
                    draft.add_unstated(variable.bits)
            else:
                part.read(layout)
            part.finish()

    def _telegram(self, kind: str, lines: list[int], draft: Draft) -> None:
        head, *packets = self._packets(lines)
        version = version_for(self._code("M_VERSION", head, "the telegram"))
        spoken = language(version or VERSIONS[-1])
        self._head(spoken.headers[kind], head, "the telegram's header", draft)
        if version is None:
            Part(self._printed, lines[len(head) :], "the telegram", draft).keep_as_text()
            draft.unstated.append((draft.length, draft.length + 1))
            return
        for at, packet in enumerate(packets):
            if self._packet(spoken, TO_TRAIN, packet, draft) == END_PACKET:
                fill = [line for each in packets[at + 1 :] for line in each]
                Part(self._printed, fill, "the fill behind packet 255", draft).keep_as_text()
                return
        if not self._omits_255:
            raise MismatchError(lines[-1], "the telegram has no packet 255")
        draft.add_unstated(NUMBER_BITS, END_PACKET)

    def _radio(self, version: str, direction: str, lines: list[int], draft: Draft) -> None:
        spoken, start = language(version), draft.length
        head, *packets = self._packets(lines)
        number = self._code("NID_MESSAGE", head, "the radio message")
        title, definition = f"radio message {number}", spoken.messages.get(number)
        if definition is None or definition.direction != direction:
            part = Part(self._printed, lines, title, draft)
            with _whole(draft):
                part.read(spoken.unknown["message"])
            draft.note(head[0], f"{title} is unknown")
            end = start + 8 * (part.codes["L_MESSAGE"] or 0)
            part.read_opaque(max(end - draft.length, 0))
            return
        stated = self._head(definition.layout, head, title, draft).codes["L_MESSAGE"]
        for packet in packets:
            self._packet(spoken, direction, packet, draft)
        fill = (start - draft.length) % 8
        if stated != (draft.length + fill - start) // 8:
            raise MismatchError(head[0], f"{title} does not come to its L_MESSAGE")
        draft.add_fixed(0, fill)

    def _packets(self, lines: list[int]) -> list[list[int]]:
        """The lines before the first packet, and those of each packet."""
        names = self._printed.names
        starts = [at for at, line in enumerate(lines) if names[line].variable == "NID_PACKET"]
        return [lines[start:end] for start, end in pairwise([0, *starts, len(lines)])]

    def _head(self, layout: Layout, lines: list[int], title: str, draft: Draft) -> Part:
        part = Part(self._printed, lines, title, draft)
        with _whole(draft):
            part.read(layout, by_place=self._printed.vendor.in_wire_order)
            part.finish()
        return part

    def _packet(self, spoken: Language, direction: str, lines: list[int], draft: Draft) -> int:
        number, start = self._code("NID_PACKET", lines, "a packet"), draft.length
        definition = spoken.packets.get((direction, number))
        part = Part(self._printed, lines, f"packet {number}", draft)
        with _whole(draft):
            layout = definition.layout if definition else spoken.unknown[direction]
            rest = part.read(layout, by_place=True)  # L_PACKET proves the places
            missing = (part.codes.get("L_PACKET", draft.length - start) or 0) + start - draft.length
            if rest and missing >= 0:
                part.read_opaque(missing)
            elif missing:
                raise MismatchError(lines[0], f"packet {number} does not come to its L_PACKET")
            part.finish()
        if definition is None:
            draft.note(lines[0], f"packet {number} is unknown")
        return number


@contextmanager
def _whole(draft: Draft) -> Iterator[None]:
    """A part that does not fit leaves none of its bits in the draft."""
    start = draft.length
    try:
        yield
    except MismatchError:
        draft.length = start
        draft.slots = [each for each in draft.slots if each[1] < start]
        draft.fixed = [each for each in draft.fixed if each[1] < start]
        raise


def _best(start: Draft, readings: Iterable[Callable[[Draft], None]]) -> Draft:
    """The first reading without a finding; else the understood one with fewest, or the longest."""
    drafts = []
    for read in readings:
        drafts.append(draft := start.copy())
        try:
            read(draft)
        except MismatchError as error:
            draft.findings.append(error.finding)
            draft.understood = False
        if len(draft.findings) == len(start.findings):
            break
    best = min(drafts, key=_rank)
    best.reusable = all(draft.reusable for draft in drafts)
    return best


def _rank(draft: Draft) -> tuple[bool, int, int]:
    return not draft.understood, 0 if draft.understood else -draft.length, len(draft.findings)
