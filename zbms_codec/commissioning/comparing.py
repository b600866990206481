"""Compare read-back with design by user data, since the same content has many shapings."""

from collections import Counter, defaultdict
from dataclasses import dataclass, field
from typing import Literal, Unpack

from zbms_codec.api import LayoutsArgument
from zbms_codec.commissioning.changes import Change, changes
from zbms_codec.commissioning.checking import SiteSource, locate
from zbms_codec.commissioning.findings import identity
from zbms_codec.commissioning.line import Line
from zbms_codec.commissioning.loading import InputFile, Inputs, load, settings_file
from zbms_codec.commissioning.pairing import pair
from zbms_codec.commissioning.telegrams import Telegram
from zbms_codec.inputs import ReadOptions
from zbms_codec.language.builder import LENGTHS
from zbms_codec.railway.profiles import load_profile
from zbms_codec.railway.site import Site
from zbms_codec.railway.site_list.reader import read_site

Status = Literal["changed", "missing", "unexpected", "unreadable", "identical"]
_STATUSES: tuple[Status, ...] = ("identical", "changed", "missing", "unexpected", "unreadable")


@dataclass(frozen=True, kw_only=True)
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
    """Entries come in order of identity. `skipped` are inputs that were passed over, and why."""

    entries: tuple[DiffEntry, ...]
    inputs: tuple[InputFile, ...]
    skipped: tuple[str, ...]
    _line: Line = field(repr=False)

    @property
    def ok(self) -> bool:
        """Every designed telegram was read back, without fault, and nothing else was."""
        return bool(self.entries) and all(entry.ok for entry in self.entries)

    @property
    def verdict(self) -> str:
        return "passed" if self.ok else "failed"

    @property
    def summary(self) -> str:
        counts = Counter(entry.status for entry in self.entries)
        faulty = sum(e.status == "identical" and not e.ok for e in self.entries)
        text = ", ".join(f"{counts[status]:,} {status}" for status in _STATUSES)
        return text + (f"; {faulty:,} of the identical with faults" if faulty else "")

    def html(self) -> str:
        """The printable protocol, as one page that needs no other file."""
        from zbms_codec.commissioning.protocol import diff_protocol

        return diff_protocol(self, self._line)


def diff(
    design: Inputs,
    readback: Inputs,
    *,
    site: SiteSource = None,
    layouts: LayoutsArgument = None,
    **options: Unpack[ReadOptions],
) -> DiffResult:
    """Pair telegrams by identity and compare them. Either side is given as for `check`.

    `site` serves only the track diagram of the protocol.
    """
    if site is not None and not isinstance(site, Site):
        site = read_site(site, encoding=options.get("encoding"))
    designed, files = load(design, "design", layouts, options)
    read, read_files = load(readback, "read-back", layouts, options)
    if site:
        read_files.append(settings_file("site list", site))
    sides: dict[object, tuple[list[Telegram], list[Telegram]]] = defaultdict(lambda: ([], []))
    entries, skipped = [], []
    for side, telegrams in enumerate((designed, read)):
        for telegram in telegrams:
            message = telegram.message
            if telegram.kind:
                sides[telegram.kind, telegram.key, telegram.n_pig][side].append(telegram)
            elif message.ok and not message.kind:
                skipped += [f"{telegram.place}: {problem}" for problem in message.problems]
            else:
                entries.append(_entry(*((None, telegram) if side else (telegram, None))))
    entries += [_entry(old, new) for both in sides.values() for old, new in pair(*both)]
    entries.sort(key=_order)
    return DiffResult(
        entries=tuple(entries),
        inputs=(*files, *read_files),
        skipped=tuple(skipped),
        _line=Line(designed, site, load_profile("etcs")),
    )


def _order(entry: DiffEntry) -> tuple[int, ...]:
    numbers = (entry.nid_loop, entry.nid_c, entry.nid_bg, entry.n_pig)
    return tuple(-1 if number is None else number for number in numbers)


def _entry(old: Telegram | None, new: Telegram | None) -> DiffEntry:
    named = {name: t for name, t in (("design", old), ("read-back", new)) if t}
    first = next(iter(named.values()))
    faults = [
        f"{name}: {problem}{telegram.hint}"
        for name, telegram in named.items()
        for problem in telegram.message.problems
        if problem.severity == "error"
    ]
    faults += [f"{name}: {text}" for name, each in named.items() for text in each.mislabelled]
    status: Status = "missing" if old else "unexpected"
    if not first.kind:
        status, faults = "unreadable", faults or ["neither a balise telegram nor a loop message"]
    elif old and new:
        status = "identical" if old.content == new.content else "changed"
    fields = locate(first)
    fields["aspect"] = first.aspect or (new.aspect if new else "")
    del fields["place"]
    return DiffEntry(
        status=status,
        design=old.place if old else "",
        readback=new.place if new else "",
        changes=tuple(changes(old.message, new.message))
        if old and new and status == "changed"
        else (),
        faults=tuple(faults),
        notes=_notes(old, new) if old and new else (),
        **fields,
    )


def _notes(old: Telegram, new: Telegram) -> tuple[str, ...]:
    a, b = old.message.bits, new.message.bits
    notes = []
    if old.aspect and new.aspect and old.aspect != new.aspect:
        notes.append(f"read back under the aspect {new.aspect!r}")
    if {len(a), len(b)} == set(LENGTHS.values()):
        notes.append(
            f"designed {'short, read back long' if len(a) < len(b) else 'long, read back short'}"
        )
    elif old.content == new.content and len(a) == len(b) in LENGTHS.values() and a != b:
        notes.append("the fill after packet 255 differs")
    notes += [problem.message for problem in new.message.problems if problem.code == "inverted"]
    return tuple(notes)
