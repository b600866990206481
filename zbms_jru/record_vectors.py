"""Test vectors that are recorder records (SUBSET-027), with the telegram or message they embed."""

from calendar import monthrange
from collections.abc import Iterable, Iterator
from functools import lru_cache, partial

from zbms_codec.language import VERSION_CODES, VERSIONS, Layouts, LayoutsArgument, load_layouts
from zbms_codec.layout import Embed
from zbms_codec.vectors.coverage import Cover, Subject, reach
from zbms_codec.vectors.coverage_goals import LayoutGoals
from zbms_codec.vectors.filler import Cell, Filler, Part
from zbms_codec.vectors.rng import Draw
from zbms_codec.vectors.selection import (
    Carrier,
    Selection,
    check_count,
    listed,
    persist,
    random_draft,
)
from zbms_codec.vectors.vector import Draft, TooLong, Vector
from zbms_jru.editions import EDITIONS, Edition, edition
from zbms_jru.editions.model import EMBEDDED_KINDS, TIME_NAMES
from zbms_jru.record import parse_record

__all__ = ["cover_records", "generate_records"]


def generate_records(
    *,
    seed: int = 0,
    count: int = 100,
    editions: Iterable[str] = (),
    layouts: LayoutsArgument = None,
) -> Iterator[Vector]:
    """Valid records of any message, each by itself: together they are no journey.

    Args:
        seed: Another seed gives other records.
        count: How many. A larger count only adds to the records of a smaller one.
        editions: Editions of SUBSET-027. By default all.
        layouts: Layouts for packet 44 in embedded messages, as `load_layouts` takes them.

    Raises:
        InputError: There is no such edition, or the count is out of range.
    """
    check_count(count)
    writers = _writers(editions, layouts)

    def vector(draw: Draw) -> Vector:
        writer = draw.choice(writers)
        make = partial(writer.draft, draw.choice(list(writer.bodies)), Filler(draw))
        return persist(lambda: d if _is_valid(d := make()) else None, "record").vector()

    return (vector(Draw(seed, "record", number)) for number in range(count))


def cover_records(
    *, seed: int = 0, editions: Iterable[str] = (), layouts: LayoutsArgument = None
) -> Iterator[Cover]:
    """For each edition, a small set that reaches the goals of its header and every message.

    The arguments are those of `generate_records`.
    """

    def of_edition(writer: _Writer) -> Cover:
        subjects = [Subject(body, partial(writer.draft, n)) for n, body in writer.bodies.items()]
        subjects.append(Subject(writer.header, subjects[0].make))
        name = writer.edition.name
        return reach(f"edition {name}", subjects, _is_valid, Draw(seed, "cover", name))

    return map(of_edition, _writers(editions, layouts))


class _Writer:
    def __init__(self, chosen: Edition, layouts: Layouts | None) -> None:
        self.edition, self.layouts = chosen, layouts
        self.header = LayoutGoals("messages", "record header", chosen.header)
        self.bodies = {
            number: LayoutGoals("messages", f"message {number}", message.layout)
            for number, message in sorted(chosen.messages.items())
        }
        self.versions = VERSIONS[: VERSIONS.index(chosen.highest_version) + 1]

    def draft(self, number: int, filler: Filler) -> Draft:
        """The operated system version is also that of what is embedded."""
        draw = filler.draw
        version = draw.choice(self.versions)
        header = filler.fill(
            self.header, {"NID_MESSAGE": number, "M_VERSION": VERSION_CODES[version]}
        )
        _settle_date(header)
        body = filler.fill(self.bodies[number])
        filler.opaque(body, align=header.bits + body.bits)
        used, fill = header.bits + body.bits, 1
        if isinstance(body.ending, Embed):
            selection = Selection(
                (EMBEDDED_KINDS[body.ending.kind],), (version,), layouts=self.layouts
            )
            attempt = partial(random_draft, _carriers(selection), selection, draw)
            embedded = persist(attempt, "embedded message")
            # The embedded values are not the edition's, whatever their names: they reach no goal.
            body.cells += [Cell(cell.name, cell.bits, cell.raw) for cell in embedded.cells()]
            used, fill = used + embedded.nbits, embedded.fill
        size = -(-used // 8)
        if size >> self.edition.length_bits:
            raise TooLong
        header["L_MESSAGE"] = size
        return Draft(
            "record",
            version,
            [header, body],
            8 * size,
            fill,
            edition=self.edition.name,
            layouts=self.layouts,
        )


def _writers(editions: Iterable[str], layouts: LayoutsArgument) -> list[_Writer]:
    loaded = load_layouts(layouts)
    return [_Writer(edition(name), loaded) for name in sorted(set(listed(editions)) or EDITIONS)]


@lru_cache(maxsize=256)
def _carriers(selection: Selection) -> list[Carrier]:
    return selection.carriers()


def _settle_date(header: Part) -> None:
    """A day that the month has."""
    _, month, day = (header.find(name) for name in TIME_NAMES[:3])
    if month and day and day.variable and day.raw not in day.variable.values:
        day.raw = min(day.raw, monthrange(2001, month.raw)[1] if 1 <= month.raw <= 12 else 31)


def _is_valid(draft: Draft) -> bool:
    """Sets the draft's `unverified` on the way."""
    record = parse_record(
        draft.bits().tobytes(), draft.edition or "", version=draft.version, layouts=draft.layouts
    )
    if not record.verified:
        draft.unverified = "the layout of this record is not verified"
    return record.status == "ok"
