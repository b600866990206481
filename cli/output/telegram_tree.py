"""One decoded message as a tree, with colours on a terminal."""

import os
from collections.abc import Sequence
from typing import IO

import click

from zbms_codec.language import Message
from zbms_codec.language.field_table import Shown, shown_fields, source_text
from zbms_codec.provenance import Origin, Problem
from zbms_codec.wording import printable

RAW_WIDTH = 6
_STYLES = {
    "title": {"bold": True},
    "error": {"bold": True, "fg": "red"},
    "warning": {"fg": "yellow"},
    "info": {"dim": True},
    "heading": {"fg": "cyan"},
}


class Tree:
    """Makes the lines. Each is ended by a line break."""

    def __init__(self, stream: IO[str]) -> None:
        wanted = not os.environ.get("NO_COLOR") and os.environ.get("TERM") != "dumb"
        self.coloured = wanted and (stream.isatty() or bool(os.environ.get("FORCE_COLOR")))
        self.branch, self.last_branch, self.trunk = (
            self._styled(each, "info") for each in ("├── ", "└── ", "│   ")
        )

    def of(self, message: Message) -> str:
        sections = message.sections()
        lines = [self.top(message.summary, message.origin, message.problems, ends=not sections)]
        for number, (heading, fields) in enumerate(sections, 1):
            last = number == len(sections)
            lines.append(self.heading(heading, last))
            lines += [self.indent(last) + field_line(each) for each in shown_fields(fields)]
        return "".join(lines)

    def top(
        self, title: str, origin: Origin, problems: Sequence[Problem], *, ends: bool = False
    ) -> str:
        """The title, where the message came from, and its problems."""
        title, notes = self._styled(title, "title"), []
        if source := source_text(origin):
            notes.append(self._styled(printable(source), "info"))
        notes += [self._styled(printable(f"{p.severity}: {p}"), p.severity) for p in problems]
        if problems and any(each.severity == "error" for each in problems):
            title += self._styled("  NOT SOUND", "error")
        lines = [f"{self.branch}{note}\n" for note in notes]
        if ends and notes:
            lines[-1] = f"{self.last_branch}{notes[-1]}\n"
        return f"{title}\n{''.join(lines)}"

    def heading(self, text: str, last: bool) -> str:
        branch = self.last_branch if last else self.branch
        return f"{branch}{self._styled(printable(text), 'heading')}\n"

    def indent(self, last: bool) -> str:
        return "    " if last else self.trunk

    def _styled(self, text: str, style: str) -> str:
        return click.style(text, **_STYLES[style]) if self.coloured else text  # type: ignore[arg-type]


def field_line(shown: Shown) -> str:
    return offset_text(shown.bit_offset) + name_text(shown.name) + code_text(shown).rstrip() + "\n"


def offset_text(bit_offset: int) -> str:
    return f"{bit_offset:>4}  "


def name_text(name: str) -> str:
    return f"{name:<28}"


def code_text(shown: Shown) -> str:
    return f"{shown.raw:>{RAW_WIDTH}}  {printable(shown.meaning)}"
