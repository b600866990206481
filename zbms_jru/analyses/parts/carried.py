"""What each vehicle's on-board kept from before a part: the national values it last accepted.

The whole log before the part is replayed only if nothing less will do. The replay may begin at any
earlier part with the state unknown: once it has accepted national values, its state is right.
"""

from collections.abc import Sequence

from zbms_codec.errors import InputError
from zbms_jru.analyses.parts.batches import STATES, Engine
from zbms_jru.analyses.parts.results import Position, Results
from zbms_jru.analyses.parts.vehicle_log import Span, VehicleLog
from zbms_jru.analyses.readonly_sql import readable_errors
from zbms_jru.store import Coverage, connect

_FIRST_LOOK = 4  # dumps; most hold national values, since a train receives them at every border
_MOST_DUMPS = 256  # opened at once


class EarlierStates:
    """`warnings` tell of vehicles whose earlier dumps could not be read."""

    def __init__(self, store: str, results: Results) -> None:
        self._store, self._results = store, results
        self.warnings: list[str] = []

    def before(self, spans: Sequence[Span]) -> dict[Engine, str | None]:
        """The state of each vehicle before its span. A log that names no vehicle keeps none."""
        states: dict[Engine, str | None] = {}
        # For each vehicle: the parts whose state the cache lacks, and the part to look before.
        searches = []
        for log, parts in spans:
            if log.engine is not None and parts.start:
                whole = Position(Span(log, range(parts.start)), None)
                known = self._results.valid_up_to([STATES], whole)
                states[log.engine] = known.state
                if known.span.parts:
                    searches.append((known, parts.start))
        try:
            while searches:
                searches = self._look_further(searches, states)
        except InputError as error:
            if len(spans) > 1:
                return {e: state for span in spans for e, state in self.before([span]).items()}
            self.warnings.append(
                f"national values from before the period are unknown for vehicle "
                f"{spans[0].log.engine}, since an earlier dump cannot be read: {error}"
            )
            return {}
        return states

    def _look_further(
        self, searches: Sequence[tuple[Position, int]], states: dict[Engine, str | None]
    ) -> list[tuple[Position, int]]:
        """Replay from an earlier part than last time. The result is the searches that go on."""
        trials = []
        for known, before in searches:
            if (start := self._start(known, before)) is not None:
                state = known.state if start == known.span.parts.start else None
                log, parts = known.span
                trials.append((known, Position(Span(log, range(start, parts.stop)), state)))
        spans = [trial.span for _, trial in trials]
        given = {trial.span.log.engine: trial.state for _, trial in trials}
        states |= self._results.settle([STATES], spans, given)
        return [
            (known, trial.span.parts.start)
            for known, trial in trials
            if states[known.span.log.engine] is None and trial.span != known.span
        ]

    def _start(self, known: Position, before: int) -> int | None:
        """The part to replay from; None if no earlier part can give national values."""
        log, parts = known.span
        last = log.last_needed(before - 1)
        holder = self._last_with_values(log, range(log.first_needed(parts.start), last + 1))
        if holder is None:
            # Values that are known may since have been deleted, in another country.
            return parts.start if known.state else None
        # Going twice as far back each time keeps the total linear.
        return max(parts.start, min(holder, before - 1, 2 * before - parts.stop))

    def _last_with_values(self, log: VehicleLog, places: range) -> int | None:
        """The last of these dumps that holds a packet 3."""
        notes = self._results.cache.notes(log.engine)
        looked_up, count = len(notes), _FIRST_LOOK
        try:
            for place in reversed(places):
                if _note(log.dumps[place]) not in notes:
                    dumps = log.dumps[max(places.start, place + 1 - count) : place + 1]
                    try:
                        holders = self._with_values(dumps)
                    except InputError:  # the dump that cannot be read may not be needed
                        dumps = dumps[-1:]
                        holders = self._with_values(dumps)
                    notes |= {_note(each): each.sha256 in holders for each in dumps}
                    count = min(16 * count, _MOST_DUMPS)
                if notes[_note(log.dumps[place])]:
                    return place
            return None
        finally:
            if len(notes) > looked_up:
                self._results.cache.put_notes(log.engine, notes)

    def _with_values(self, dumps: Sequence[Coverage]) -> set[str]:
        hashes = [each.sha256 for each in dumps]
        with connect(self._store, dumps=hashes) as connection, readable_errors(self._store):
            query = "SELECT DISTINCT dump FROM fields WHERE variable = 'D_VALIDNV'"
            return {dump for (dump,) in connection.execute(query).fetchall()}


def _note(dump: Coverage) -> str:
    return f"{dump.sha256[:32]} {dump.revision}"
