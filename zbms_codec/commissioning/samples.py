"""Telegrams as a comparison holds them: identity and bits, without the decoded fields.

Equal bits are held once for both sides. The fields are decoded again only for the telegrams
that differ, so that a comparison of 100,000 telegrams needs little memory.
"""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from bitarray import frozenbitarray

from zbms_codec.commissioning.input_files import InputSet
from zbms_codec.commissioning.telegrams import Labels, Telegram
from zbms_codec.language import Layouts, Message, parse
from zbms_codec.provenance import Origin, Problem
from zbms_codec.railway.groups import Key


class Decoded(NamedTuple):
    """What the bits alone say. `kind` is balise or loop only if the header was read whole.

    `given` is a message that the caller decoded with layouts of their own.
    """

    kind: str | None
    key: Key
    n_pig: int
    bits: frozenbitarray
    content: frozenbitarray
    read_as: tuple[str | None, str | None]  # the kind and version of the message
    given: Message | None = None

    @property
    def identity(self) -> dict[str, int]:
        """The variables of the header that name the balise or loop."""
        if self.kind == "balise":
            return {"NID_C": self.key[0], "NID_BG": self.key[1], "N_PIG": self.n_pig}
        return {"NID_C": self.key[0], "NID_LOOP": self.key[1]} if self.kind else {}


class Sample:
    """One telegram of one side. `problems` are those of reading it and of decoding it."""

    __slots__ = ("_layouts", "aspect", "decoded", "hint", "mislabelled", "place", "problems")

    def __init__(
        self,
        decoded: Decoded,
        origin: Origin,
        problems: tuple[Problem, ...],
        layouts: Layouts | None,
    ) -> None:
        labels = Labels(origin)
        self.decoded, self._layouts = decoded, layouts
        self.aspect, self.place = labels.aspect, labels.place
        self.hint = "" if decoded.kind else labels.hint
        self.mislabelled = labels.contradictions(decoded.identity)
        self.problems = problems

    @property
    def content(self) -> frozenbitarray:
        return self.decoded.content

    def message(self) -> Message:
        kind, version = self.decoded.read_as
        message = self.decoded.given or parse(
            self.decoded.bits, kind=kind, version=version, layouts=self._layouts
        )
        return replace(message, origin=Origin(labels={"aspect": self.aspect}))


Known = dict[tuple[frozenbitarray, str | None, str | None], Decoded]


def samples(inputs: InputSet, known: Known) -> Iterator[Sample]:
    """`known` has the bits that were met already, and gets the new ones."""
    for message in inputs:
        key = frozenbitarray(message.bits), message.kind, message.version
        if (decoded := known.get(key)) is None:
            telegram = Telegram(message)
            identity = telegram.kind, telegram.key, telegram.n_pig
            decoded = known[key] = Decoded(*identity, key[0], telegram.content, key[1:])
        if inputs.layouts is None and any(packet.payload for packet in message.packets):
            decoded = decoded._replace(given=message)
        yield Sample(decoded, message.origin, message.problems, inputs.layouts)
