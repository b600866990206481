"""Which edition an export is of: no line names it, so each is tried on the first entries."""

from collections import Counter
from collections.abc import Sequence

from zbms_jru.importers.printed.entries import Entry
from zbms_jru.importers.printed.rebuilding import Rebuilder

_SHAPES = 200  # a real log has some dozens
_NUMBER_AND_LENGTH = frozenset({"NID_MESSAGE", "L_MESSAGE"})


def best_fitting(rebuilders: Sequence[Rebuilder], sample: Sequence[Entry]) -> list[Rebuilder]:
    """Those whose edition fits the sample best, in their order.

    One entry is tried for all that have the same names, message and length.
    """
    shapes = [(_shape(entry), entry) for entry in sample if entry.lines]
    entries, counts = dict(shapes), Counter(shape for shape, _ in shapes)
    tried = [(entries[shape], count) for shape, count in counts.most_common(_SHAPES)]
    misfits = [_misfit(each, tried) for each in rebuilders]
    return [
        each for each, misfit in zip(rebuilders, misfits, strict=True) if misfit == min(misfits)
    ]


def _shape(entry: Entry) -> tuple[object, ...]:
    return tuple(
        line if line[0].variable in _NUMBER_AND_LENGTH else line[0] for line in entry.lines
    )


def _misfit(rebuilder: Rebuilder, tried: Sequence[tuple[Entry, int]]) -> tuple[int, ...]:
    """How many records are lost, then how many warnings there are, then how many other notes."""
    lost = warnings = notes = 0
    for entry, count in tried:
        plan = rebuilder.rebuild(entry.lines)[0]
        harmless = sum(finding.harmless for finding in plan.findings)
        lost += count * (not plan.outcome or not plan.outcome.understood)
        warnings += count * (len(plan.findings) - harmless)
        notes += count * harmless
    return lost, warnings, notes
