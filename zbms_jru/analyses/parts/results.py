"""The rows of cached views for some parts: from the cache where it is valid, else worked out.

A part's rows rest on the dumps near it, and, if the view uses the replay, on the national values
that the on-board kept from earlier parts: its state. So a vehicle's parts are checked in order, and
each part is valid only for the state that the part before hands on.
"""

import hashlib
from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack
from itertools import accumulate, groupby
from math import ceil, inf
from typing import TYPE_CHECKING, NamedTuple

from zbms_jru.analyses.parts.batches import STATES, Batch, Engine, Outcome
from zbms_jru.analyses.parts.cache import Cache, Entry, Shelf, runs
from zbms_jru.analyses.parts.runners import cores, runner
from zbms_jru.analyses.parts.vehicle_log import Extent, Span, VehicleLog
from zbms_jru.analyses.selection import Context
from zbms_jru.analyses.settings import Settings, literal
from zbms_jru.analyses.sql_files import sql_files
from zbms_jru.analyses.workspace import inputs, needs_events_only
from zbms_jru.store.queries import parquet_files

if TYPE_CHECKING:
    import pyarrow as pa

# A batch takes about 0.6 kB of memory for each record, and a second to plan whatever its size.
# With this many records, two cores stay under 1 GB. Replaying every record takes 1.8 kB.
BATCH_RECORDS = 480_000
# Each dump takes about as long to open as this many records take to work out.
_DUMP_RECORDS = 500
_ROUNDS = 4  # in which a group of vehicles is worked out, if there are enough records

States = Mapping[Engine, str | None]


class Position(NamedTuple):
    """The parts of a vehicle that are still to be checked, and its state before them."""

    span: Span
    state: str | None


class Results:
    """The parts of one store under one set of settings."""

    def __init__(self, store: str, settings: Settings, context: Context, cache: Cache) -> None:
        self.cache = cache
        self._store, self._settings, self._context = store, settings, context

    def settle(self, names: Sequence[str], spans: Sequence[Span], states: States) -> States:
        """Make the cache valid for these views and parts. The result is the state after each span.

        Each round works out, for some of the vehicles, the next run of parts that is not valid.
        """
        if any(map(uses_state, names)):
            names = list(dict.fromkeys([*names, STATES]))
        found = [self.valid_up_to(names, Position(s, states.get(s.log.engine))) for s in spans]
        positions = {each.span.log.engine: each for each in found}
        done, progress = 0, self._context.get("progress") or _no_progress
        with ExitStack() as stack:
            run = None
            threads = self._context.get("threads") or cores()
            scheduler = self._context.get("scheduler")
            while pending := [each for each in positions.values() if each.span.parts]:
                if run is None:
                    run = stack.enter_context(runner(self._settings, threads, scheduler))
                    stack.callback(self.cache.tidy)
                total = done + sum(each.span.records for each in pending)
                progress(done, total)
                workers = len(pending) if scheduler else threads
                for batch, outcome in run(list(self._batches(names, pending, workers))):
                    self._keep(batch, outcome)
                    done += sum(span.records for span in batch.spans)
                    progress(done, total)
                positions |= {p.span.log.engine: self.valid_up_to(names, p) for p in pending}
        if done:
            progress(done, done)
        return {engine: each.state for engine, each in positions.items()}

    def valid_up_to(self, names: Sequence[str], position: Position) -> Position:
        """Pass over the parts that the cache has for all of these views."""
        (log, parts), state = position
        for part in parts:
            if self._stale(names, log, part, state):
                return Position(Span(log, range(part, parts.stop)), state)
            if STATES in names:
                state = self._entries(STATES, log, part)[log.dumps[part].sha256].state_after
        return Position(Span(log, range(parts.stop, parts.stop)), state)

    def filled(self, name: str, span: Span) -> Iterator[int]:
        """Those of the settled parts that hold a stretch."""
        log, parts = span
        return (p for p in parts if self._entries(name, log, p)[log.dumps[p].sha256].extent)

    def select(self, name: str, spans: Sequence[Span]) -> str:
        """The SELECT that gives the rows of the settled parts; those of a public view in order."""
        paths: dict[str, None] = {}
        numbers = []
        for log, parts in spans:
            for part in parts:
                file = self.cache.file(Shelf(name, log.engine, log.month(part)))
                paths[str(file.path)] = None
                numbers.append(str(file.entries[log.dumps[part].sha256].number))
        listed = f"string_split({literal(' '.join(numbers))}, ' ')::BIGINT[]"
        order = "ORDER BY _order, _row" if sql_files()[name].stage == "views" else ""
        return f"""SELECT * EXCLUDE (_part, _row, _order) FROM {parquet_files(paths)}
            JOIN (FROM unnest({listed}) WITH ORDINALITY AS parts (_part, _order)) USING (_part)
            {order}"""

    def _entries(self, name: str, log: VehicleLog, part: int) -> dict[str, Entry]:
        return self.cache.file(Shelf(name, log.engine, log.month(part))).entries

    def _entry(self, name: str, log: VehicleLog, part: int) -> Entry | None:
        """The part's entry, if the dumps that it rests on are the same."""
        entry = self._entries(name, log, part).get(log.dumps[part].sha256)
        return entry if entry and entry.key == log.key(part, entry.extent or Extent()) else None

    def _stale(
        self, names: Sequence[str], log: VehicleLog, part: int, state: str | None
    ) -> list[str]:
        return [
            name
            for name in names
            if not (entry := self._entry(name, log, part))
            or (uses_state(name) and entry.state_before != state)
        ]

    def _batches(
        self, names: Sequence[str], pending: Sequence[Position], workers: int
    ) -> Iterator[Batch]:
        """One full batch for each group of vehicles. What does not fit waits for the next round."""
        most = _most_records(names)
        sizes = [self._next_run(names, position, inf)[1] for position in pending]
        for group in _groups(sizes, most, workers):
            chosen: list[Position] = []
            room = most
            for position in (pending[at] for at in group):
                span, size = self._next_run(names, position, room)
                if chosen and size > room:
                    break
                chosen.append(Position(span, position.state))
                room -= size
            yield self._batch(names, chosen)

    def _next_run(self, names: Sequence[str], position: Position, room: float) -> tuple[Span, int]:
        """The first part, the following ones that are likely not valid either, and their size
        with the dumps on either side that are opened too.
        """
        log, parts = position.span
        # If only the state differs, it may differ up to the next part that sets the values anew.
        old = self._entry(STATES, log, parts[0]) if STATES in names else None
        size, end = 0, parts.start
        for part in parts:
            own = log.new_records(part) + _DUMP_RECORDS
            if part > parts.start:
                entry = self._entry(STATES, log, part) if STATES in names else None
                state = entry.state_before if entry else None
                outdated = old and entry and state == old.state_before != position.state
                if size + own > room or not (outdated or self._stale(names, log, part, state)):
                    break
            size, end = size + own, part + 1
        before = range(log.first_needed(parts.start), parts.start)
        after = range(end, log.last_needed(log.last_needed(end - 1)) + 1)
        size += sum(log.new_records(place) + _DUMP_RECORDS for place in (*before, *after))
        # No earlier dump is open to supply what the first one shares with it.
        first = before.start
        size += log.dumps[first].records - log.new_records(first)
        return Span(log, range(parts.start, end)), size

    def _batch(self, names: Sequence[str], positions: Sequence[Position]) -> Batch:
        return Batch(
            self._store,
            self._settings.portable_context | _limits(self._context),
            self._settings.fingerprint,
            tuple(names),
            tuple(each.span for each in positions),
            {each.span.log.engine: each.state for each in positions},
        )

    def _keep(self, batch: Batch, outcome: Outcome) -> None:
        import pyarrow as pa

        for name in batch.names:
            table = outcome.tables.get(name)
            pieces = {} if table is None else dict(runs(table, "_engine", "_place"))
            no_rows = _marked(None if table is None else table[:0], 0)
            for span in batch.spans:
                log, engine = span.log, -1 if span.log.engine is None else span.log.engine
                entries = _new_entries(span, outcome, batch.states if uses_state(name) else None)
                for month, group in groupby(span.parts, log.month):
                    own = {part: entries[part] for part in group}
                    rows = [
                        _marked(pieces[engine, part], entry.number)
                        for part, entry in own.items()
                        if (engine, part) in pieces
                    ]
                    self.cache.add(
                        Shelf(name, log.engine, month),
                        {log.dumps[part].sha256: entry for part, entry in own.items()},
                        pa.concat_tables([no_rows, *rows]),
                    )


def uses_state(name: str) -> bool:
    """Whether a view rests on what the on-board kept from earlier stretches."""
    return "_carried" in inputs(name)


def _groups(sizes: Sequence[int], most: int, workers: int) -> Iterator[list[int]]:
    """The indices of the vehicles, in groups of about one size; as many groups for each worker.

    The last batch of a group is not full, so a group is meant to last for several rounds.
    """
    total = sum(sizes)
    batches = ceil(total / most)
    count = min(batches, workers * max(1, batches // (workers * _ROUNDS)))
    middles = [end - size / 2 for size, end in zip(sizes, accumulate(sizes), strict=True)]
    grouped = groupby(range(len(sizes)), lambda at: int(middles[at] / total * count))
    return (list(group) for _, group in grouped)


def _most_records(names: Sequence[str]) -> int:
    return BATCH_RECORDS if all(map(needs_events_only, names)) else BATCH_RECORDS // 3


def _new_entries(span: Span, outcome: Outcome, states: States | None) -> dict[int, Entry]:
    """`states` is None for a view that does not use them. A log without a vehicle keeps none."""
    log, found = span.log, {}
    keeps_state = states is not None and log.engine is not None
    state = states[log.engine] if states else None
    for part in span.parts:
        after = outcome.states.get((log.engine, part), state) if keeps_state else None
        extent = outcome.extents.get((log.engine, part))
        key = log.key(part, extent or Extent())
        number = int.from_bytes(hashlib.sha256(f"{key} {state}".encode()).digest()[:8]) >> 1
        found[part], state = Entry(number, key, extent, state, after), after
    return found


def _marked(rows: "pa.Table | None", number: int) -> "pa.Table":
    """The rows of one part, with its number in place of its vehicle and place."""
    import numpy as np
    import pyarrow as pa

    from zbms_codec.layout.columnar.arrays import numbers

    if rows is None:
        return pa.Table.from_batches([], pa.schema({"_part": pa.int64()}))
    column = numbers(np.full(len(rows), number, np.int64), pa.int64())
    return rows.drop_columns(["_engine", "_place"]).append_column("_part", column)


def _limits(context: Context) -> Context:
    return {"memory": context.get("memory"), "threads": context.get("threads")}


def _no_progress(_done: int, _total: int) -> None:
    pass
