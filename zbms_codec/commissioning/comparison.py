"""Compare read-back with design by user data, since the same content has many shapings."""

import datetime
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import Literal, Unpack

from zbms_codec.commissioning.area import Area
from zbms_codec.commissioning.changes import Change, changes
from zbms_codec.commissioning.findings import identity
from zbms_codec.commissioning.input_files import (
    InputFile,
    Inputs,
    InputSet,
    SiteSource,
    settings_file,
)
from zbms_codec.commissioning.pairing import pair
from zbms_codec.commissioning.samples import Known, Sample, samples
from zbms_codec.commissioning.telegrams import Telegram
from zbms_codec.inputs import ReadOptions
from zbms_codec.language import LayoutsArgument
from zbms_codec.railway.profiles import load_profile
from zbms_codec.railway.site import Site
from zbms_codec.railway.site_list.reader import read_site
from zbms_codec.translation import Text, _, joined, ngettext
from zbms_codec.user_bits import USER_BITS

Status = Literal["changed", "missing", "unexpected", "unreadable", "identical"]


@dataclass(frozen=True, kw_only=True, slots=True)
class DiffEntry:
    """One telegram. `design` and `readback` are its file and line on each side.

    `faults` are errors in either telegram, such as a broken coding condition. `notes` are
    differences that mean nothing to a train.
    """

    status: Status
    nid_c: int | None = None
    nid_bg: int | None = None
    n_pig: int | None = None
    nid_loop: int | None = None
    aspect: str = ""
    design: str = ""
    readback: str = ""
    changes: tuple[Change, ...] = ()
    faults: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()

    @property
    def subject(self) -> str:
        return identity(self.nid_c, self.nid_bg, self.n_pig, self.nid_loop, self.aspect)

    @property
    def ok(self) -> bool:
        return self.status == "identical" and not self.faults


@dataclass(frozen=True, kw_only=True, eq=False)
class DiffResult:
    """Entries come in order of identity. `skipped` are inputs that were passed over, and why.

    `warnings` say why the comparison is no read-back, if it is none.
    """

    entries: tuple[DiffEntry, ...]
    inputs: tuple[InputFile, ...]
    skipped: tuple[str, ...]
    warnings: tuple[str, ...] = ()
    _design: list[Sample] = field(repr=False)
    _site: Site | None = field(repr=False)
    _texts: dict[str, Text] = field(repr=False)

    @property
    def ok(self) -> bool:
        """Every designed telegram is on the other side, without fault, and nothing else is."""
        return bool(self.entries) and all(entry.ok for entry in self.entries)

    @property
    def verdict(self) -> str:
        """`failed`; `incomplete` if the sides agree but the second is no read-back; or `passed`."""
        return "failed" if not self.ok else "incomplete" if self.warnings else "passed"

    @property
    def summary(self) -> str:
        """One line of counts."""
        return str(self._summary())

    def html(
        self,
        *,
        language: str = "en",
        site_name: str | None = None,
        stage: str = "",
        document_version: str = "",
        date: datetime.date | str = "",
    ) -> str:
        """The printable protocol. The arguments are those of `CheckResult.html`."""
        from zbms_codec.commissioning.protocol import Heading, diff_protocol

        design = (Telegram(each.message()) for each in self._design if each.decoded.kind)
        area = Area(design, self._site, load_profile("etcs"))
        name = area.site.title if site_name is None else site_name
        heading = Heading(language, name, stage, document_version, str(date), self._summary())
        differing = [(entry.nid_c, entry.nid_bg) for entry in self.entries if not entry.ok]
        return diff_protocol(self, differing, area, self._texts, heading)

    def _summary(self) -> str:
        counts = Counter(entry.status for entry in self.entries)
        text = joined(
            (
                ngettext("{n} identical", "{n} identical", counts["identical"]),
                ngettext("{n} changed", "{n} changed", counts["changed"]),
                ngettext("{n} missing", "{n} missing", counts["missing"]),
                ngettext("{n} unexpected", "{n} unexpected", counts["unexpected"]),
                ngettext("{n} unreadable", "{n} unreadable", counts["unreadable"]),
            )
        )
        if faulty := sum(e.status == "identical" and not e.ok for e in self.entries):
            return _("{counts}; {count} of the identical with faults", counts=text, count=faulty)
        return text


def diff(
    design: Inputs,
    readback: Inputs,
    *,
    site: SiteSource = None,
    layouts: LayoutsArgument = None,
    **options: Unpack[ReadOptions],
) -> DiffResult:
    """Pair telegrams by identity, and compare their user data up to packet 255.

    Args:
        design: The designed telegrams, given as for `check`.
        readback: The telegrams that were read from the balises and loops, in the same way.
        site: The site list. It serves only the protocol's track diagram and title.
        layouts: A user's packet layouts, so that a change in packet 44 is shown field by field.
        **options: How both sides are read, as for `decode_all`.

    A telegram that cannot be read is an entry. `InputError` is raised only if a side is empty, or
    if the site list cannot be read.
    """
    if site is not None and not isinstance(site, Site):
        site = read_site(site, encoding=options.get("encoding"))
    given = (
        InputSet("design", design, layouts, options),
        InputSet("read-back", readback, layouts, options),
    )
    known: Known = {}
    designed, read = (list(samples(side, known)) for side in given)
    known.clear()
    skipped, texts = [], dict[str, Text]()
    for each in (*designed, *read):
        if _was_skipped(each):
            skipped += [f"{each.place}: {problem}" for problem in each.problems]
    entries = sorted((_entry(old, new, texts) for old, new in _pairs(designed, read)), key=_order)
    return DiffResult(
        entries=tuple(entries),
        inputs=(
            *given[0].files,
            *given[1].files,
            *([settings_file("site list", site)] if site else []),
        ),
        skipped=tuple(skipped),
        warnings=_plain(_no_readback(*given), texts),
        _design=designed,
        _site=site,
        _texts=texts,
    )


def _no_readback(design: InputSet, readback: InputSet) -> Iterator[str]:
    hashes = {file.sha256 for file in design.files} - {""}
    for file in readback.files:
        if file.sha256 in hashes:
            yield _("this is no read-back: {file} is the same file as the design", file=file.name)
        elif file.name in readback.designs:
            yield _(
                "this is no read-back: {file} is a design, which no reader writes", file=file.name
            )


def _was_skipped(sample: Sample) -> bool:
    """A file in a folder that holds no telegrams."""
    has_bits = sample.decoded.read_as[0] is not None
    return not has_bits and all(problem.severity != "error" for problem in sample.problems)


def _pairs(
    design: list[Sample], readback: list[Sample]
) -> Iterator[tuple[Sample | None, Sample | None]]:
    sides: dict[object, tuple[list[Sample], list[Sample]]] = defaultdict(lambda: ([], []))
    for side, telegrams in enumerate((design, readback)):
        for each in telegrams:
            if each.decoded.kind:
                sides[each.decoded[:3]][side].append(each)
            elif not _was_skipped(each):
                yield (None, each) if side else (each, None)
    for both in sides.values():
        yield from pair(*both)


def _order(entry: DiffEntry) -> tuple[int, ...]:
    numbers = (entry.nid_loop, entry.nid_c, entry.nid_bg, entry.n_pig)
    return tuple(-1 if number is None else number for number in numbers)


def _entry(old: Sample | None, new: Sample | None, texts: dict[str, Text]) -> DiffEntry:
    first = old or new
    assert first is not None
    faults = _plain(_faults(old, new), texts)
    status: Status = "missing" if old else "unexpected"
    if not first.decoded.kind:
        status = "unreadable"
        faults = faults or _plain([_("neither a balise telegram nor a loop message")], texts)
    elif old and new:
        status = "identical" if old.content == new.content else "changed"
    header = first.decoded.identity
    return DiffEntry(
        status=status,
        nid_c=header.get("NID_C"),
        nid_bg=header.get("NID_BG"),
        n_pig=header.get("N_PIG"),
        nid_loop=header.get("NID_LOOP"),
        aspect=first.aspect or (new.aspect if new else ""),
        design=str(old.place) if old else "",
        readback=str(new.place) if new else "",
        changes=tuple(changes(old.message(), new.message()))
        if old and new and status == "changed"
        else (),
        faults=faults,
        notes=_plain(_notes(old, new), texts) if old and new else (),
    )


def _faults(old: Sample | None, new: Sample | None) -> Iterator[str]:
    for side in filter(None, (old, new)):
        errors = [joined((str(p), side.hint), "") for p in side.problems if p.severity == "error"]
        for text in (*errors, *side.mislabelled):
            yield (
                _("design: {fault}", fault=text)
                if side is old
                else _("read-back: {fault}", fault=text)
            )


def _notes(old: Sample, new: Sample) -> Iterator[str]:
    a, b = old.decoded.bits, new.decoded.bits
    if old.aspect and new.aspect and old.aspect != new.aspect:
        yield _("read back under the aspect {name!r}", name=new.aspect)
    if {len(a), len(b)} == set(USER_BITS.values()):
        yield (
            _("designed short, read back long")
            if len(a) < len(b)
            else _("designed long, read back short")
        )
    elif old.content == new.content and len(a) == len(b) in USER_BITS.values() and a != b:
        yield _("the fill after packet 255 differs")
    yield from (problem.message for problem in new.problems if problem.code == "inverted")


def _plain(found: Iterable[str], texts: dict[str, Text]) -> tuple[str, ...]:
    """Results hold plain strings. `texts` keeps what the protocol needs to translate them."""
    found = tuple(found)
    texts |= {str(text): text for text in found if isinstance(text, Text)}
    return tuple(map(str, found))
