"""What the investigator adds to a report: the case, its author, notes and a known clock offset."""

from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from numbers import Real

from zbms_codec.errors import InputError
from zbms_codec.translation import _
from zbms_jru.analyses.selection import YEARS
from zbms_jru.reporting.formatting import clock, day

# A clock that was reset may be decades out.
_MOST_OFFSET_S = (YEARS[-1] - YEARS[0]) * 366 * 86_400


@dataclass(frozen=True)
class CaseHeader:
    """`clock_offset_s` is how far the recorder's clock was ahead of the true time."""

    reference: str | None = None
    author: str | None = None
    notes: str | None = None
    clock_offset_s: float | None = None

    def __post_init__(self) -> None:
        offset = self.clock_offset_s
        if offset is not None and not (isinstance(offset, Real) and abs(offset) <= _MOST_OFFSET_S):
            raise InputError("the clock offset must be a number of seconds", str(offset))

    def lines(self) -> list[tuple[str, str]]:
        """The name and the text of each entry that was given."""
        entries = (
            (_("Reference"), self.reference),
            (_("Author"), self.author),
            (_("Clock"), self._clock()),
            (_("Notes"), self.notes and "\n".join(str(self.notes).expandtabs().splitlines())),
        )
        return [(name, text) for name, text in entries if text]

    def true_time(self, time: datetime | None) -> str:
        """The corrected time in words; empty if there is nothing to correct."""
        if not self.clock_offset_s or time is None:
            return ""
        instant = time.astimezone(UTC) - timedelta(seconds=float(self.clock_offset_s))
        true = instant.astimezone(time.tzinfo)
        text = clock(true) if day(true) == day(time) else f"{clock(true)}, {day(true)}"
        return _("corrected time {time}", time=text)

    def _clock(self) -> str | None:
        if self.clock_offset_s is None:
            return None
        if self.clock_offset_s == 0:
            return _("The author states that the recorder's clock was right.")
        seconds = f"{abs(self.clock_offset_s):.12g}"
        return _(
            "The author states that the recorder's clock was {seconds} s {side} the true time. "
            "Times in this report are as recorded. Each finding also gives the corrected time.",
            seconds=seconds,
            side=_("ahead of") if self.clock_offset_s > 0 else _("behind"),
        )
