"""The kinds of value in a curves file, and the record of the defaults that were used."""

from dataclasses import dataclass, field

from zbms_codec.files.entries import Entry
from zbms_codec.railway.curves.steps import Steps

MAX_SPEED_KMH = 600  # the highest speed in ETCS
MAX_PLACE_M = 10_000_000
MAX_LENGTH_M = 4095  # L_TRAIN
MAX_GRADIENT = 500  # per mille; the steepest rack railway has 480
MAX_TIME_S = 300
MAX_DECELERATION = 10  # m/s²; more than g is a wrong unit
MAX_STEPS = 50  # the standard allows 7
MAX_SECTIONS = 5000


@dataclass
class Defaults:
    """Reads values that may be absent, and keeps `key = value` for each default that it used."""

    used: list[str] = field(default_factory=list)

    def absent(self, entry: Entry, default: str) -> bool:
        """Whether the entry is absent. If so, `default` describes what is used in its place."""
        if not entry.given:
            self.used.append(f"{entry.path} = {default}")
        return not entry.given

    def flag(self, entry: Entry, default: bool) -> bool:
        self.absent(entry, str(default).lower())
        return entry.flag(default)

    def number(self, entry: Entry, low: float, high: float, default: float) -> float:
        self.absent(entry, f"{default:g}")
        return entry.number(low, high, default)

    def steps(
        self, entry: Entry, low: float, high: float, default: float, *, end: float = MAX_SPEED_KMH
    ) -> Steps:
        if self.absent(entry, f"{default:g}"):
            return ((0, default),)
        return steps(entry, low, high, end=end)


def optional(entry: Entry, low: float, high: float) -> float | None:
    return entry.number(low, high) if entry.given else None


def place(entry: Entry) -> float:
    return entry.number(-MAX_PLACE_M, MAX_PLACE_M)


def pairs(entry: Entry, form: str, *, most: int, least: int = 0) -> list[tuple[Entry, Entry]]:
    found = []
    for item in entry.items(least=least, most=most):
        if not isinstance(item.value, list | tuple) or len(item.value) != 2:
            raise entry.error(f"each entry must be a pair, as in [{form}, ...]")
        first, second = item.items(most=2)
        found.append((first, second))
    return found


def rising(entries: list[Entry], low: float, high: float) -> list[float]:
    values = [entry.number(low, high) for entry in entries]
    for entry, before, value in zip(entries[1:], values, values[1:], strict=False):
        if value <= before:
            raise entry.error(f"{value:g} must be above the {before:g} of the entry before it")
    return values


def steps(entry: Entry, low: float, high: float, *, end: float = MAX_SPEED_KMH) -> Steps:
    """A step function. A single number holds everywhere."""
    if not isinstance(entry.value, list | tuple):
        return ((0, entry.number(low, high)),)
    rows = pairs(entry, "[lower end, value]", least=1, most=MAX_STEPS)
    ends = rising([first for first, _ in rows], 0, end)
    if ends[0] != 0:
        raise rows[0][0].error("the first step must start at 0")
    return tuple(zip(ends, (value.number(low, high) for _, value in rows), strict=True))


def gradients(entry: Entry, defaults: Defaults) -> tuple[tuple[float, float], ...]:
    rows = pairs(entry, "[start in m, per mille]", most=MAX_SECTIONS)
    if not rows:
        defaults.used.append(f"{entry.path} = level track")
    starts = rising([start for start, _ in rows], -MAX_PLACE_M, MAX_PLACE_M)
    values = (value.number(-MAX_GRADIENT, MAX_GRADIENT) for _, value in rows)
    return tuple(zip(starts, values, strict=True))


def acceleration(entry: Entry, defaults: Defaults) -> float:
    return defaults.number(entry, -MAX_DECELERATION, MAX_DECELERATION, 0)
