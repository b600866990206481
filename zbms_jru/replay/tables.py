"""The replay of a log, and its results as Arrow tables."""

from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from typing import Any

import numpy as np
import pyarrow as pa

from zbms_codec.layout.columnar.arrays import binaries, numbers, texts
from zbms_jru.replay import narrative, record_values, state_machine
from zbms_jru.replay.band import Band
from zbms_jru.replay.demands import (
    PASSED_END,
    REACTION_S,
    Demand,
    has_no_reaction,
    limit_demands,
    shown_demands,
    trip_demands,
)
from zbms_jru.replay.display import Display
from zbms_jru.replay.history import History
from zbms_jru.replay.log import Columns, Floats, Log
from zbms_jru.replay.narrative import SHORTENED_BY
from zbms_jru.replay.national_values import DEFAULTS
from zbms_jru.replay.notice import Notice, notice_of
from zbms_jru.replay.onboard_faults import onboard_faults
from zbms_jru.replay.restrictions import Limit
from zbms_jru.replay.supplied import Supplied
from zbms_jru.replay.verdicts import Judge, Verdict

ZBMS = "a ZBMS intervention cannot be replayed: its authority and speeds are in packet 44"

_TYPES = {"seq": pa.int64(), "number": pa.float64(), "flag": pa.bool_(), "text": pa.string()}
_NOTICE = {
    "known_s": "number",
    "known_in_time": "flag",
    "shortened_by": "text",
    "source_seq": "seq",
    "source_what": "text",
    "shortening_seq": "seq",
    "shortening_what": "text",
}
_GAVE = {
    "eoa": "the end of authority",
    "svl": "the supervised location",
    "loa": "the limit of authority",
    "release": "the release speed",
    "sr_distance": "the SR distance",
    "ssp": "the line speed",
    "tsr": "the temporary speed restriction",
    "signal": "the signalled speed",
    "axle_load": "the axle load speed",
    "level_crossing": "the level crossing",
    "braking_distance": "the permitted braking distance",
    "mode": "the speed of the mode",
    "override": "the override speed",
    "train": "the train's top speed",
}


class Replay:
    """Runs the state machine once. Each table names records by `record_seq`.

    Args:
        log: Whole stretches of log.
        carried: For each NID_ENGINE, the `state` that `carried_after` gave for its stretch before.
        supplied: Stands in for what the log does not hold.
        is_zbms: The line is ZBMS, whose limits the log does not show. Only what the on-board
            itself recorded is then held against its commands.
    """

    def __init__(
        self, log: Log, carried: Mapping[int, str | None], supplied: Supplied, *, is_zbms: bool
    ) -> None:
        self.log, self._is_zbms = log, is_zbms
        self.history: History = state_machine.run(log, carried, supplied)

    def carried_after(self) -> Any:
        rows = self.history.carried.items()
        return self._table({"stretch": "seq", "state": "text"}, rows)

    def linking_deletions(self) -> Any:
        stretches = self.log.rows(
            self.log.columns["stretch"][[d.record for d in self.history.deletions]]
        )
        rows = (
            (d.record, s, d.beyond_m)
            for d, s in zip(self.history.deletions, stretches, strict=True)
        )
        return self._table({"record_seq": "seq", "stretch": "seq", "beyond_m": "number"}, rows)

    def commands(self, display: Display, recorded: Columns, causes: Sequence[str]) -> Any:
        """A verdict for each of the log's commands, whose causes by the evidence are given."""
        judge = Judge(self.log, display, self.history, self._demands(display, recorded))
        rows = []
        for command, cause in zip(self.log.commands, causes, strict=True):
            v = Verdict("cannot_tell", ZBMS) if self._is_zbms else judge.verdict(command, cause)
            found = v.outcome, v.reason, v.cause, v.target, v.target_kmh, v.target_m
            rows.append((command.record, *found, *_cited(v.limit, v.notice)))
        columns = {"record_seq": "seq", "replay": "text", "replay_reason": "text", "cause": "text"}
        columns |= {"target": "text", "target_kmh": "number", "target_m": "number"}
        return self._table(columns | _NOTICE, rows)

    def trips(self, display: Display) -> Any:
        """For each train trip with an authority: how far its end was ahead, and since when."""
        orders = [order.record for order in self.history.trip_orders if order.cause == PASSED_END]
        rows, order_times = [], self.log.time_s[orders]
        for record, picture in () if self._is_zbms else self.history.trips.items():
            band = Band(self.log, display, picture, slice(record, record + 1))
            if band.authority:
                end = band.stops[0]
                time = self.log.time_s[record]
                ordered = bool((abs(order_times - time) <= REACTION_S).any())
                cited = _cited(end, notice_of(band, self.history, end))
                ahead = float(end.start_m - band.front_m[0])
                rows.append((record, ahead, ordered or band.may_be_at_end, *cited))
        return self._table(
            {"record_seq": "seq", "end_m": "number", "reached": "flag"} | _NOTICE, rows
        )

    def onboard_faults(self, display: Display, recorded: Columns) -> Any:
        log, demands = self.log, self._demands(display, recorded)
        if not self._is_zbms:
            demands += limit_demands(log, display, self.history, slice(0, len(log)))
            demands.sort(key=lambda demand: demand.due_s(log))
        columns = {"record_seq": "seq", "last_seq": "seq"}
        columns |= dict.fromkeys(("rule", "severity", "message", "clause"), "text")
        faults = onboard_faults(log, display, self.history, demands)
        return self._table(columns | {"limit_kmh": "number"}, faults)

    def ceilings(self, display: Display) -> Any:
        values = record_values.ceilings(self.log, display, self._picture_history)
        return pa.table(self._by_record(values))

    def national_speeds(self) -> Any:
        """The national speeds from each record at which they change; NULL while unknown."""
        rows, former = [], None
        for record, picture in zip(self.history.starts, self.history.pictures, strict=True):
            values = picture.national.values if picture.national else {}
            if values != former:
                rows += [(record, name, values.get(name)) for name in DEFAULTS if name[0] == "V"]
            former = values
        return self._table({"record_seq": "seq", "variable": "text", "limit_kmh": "number"}, rows)

    def records(self, display: Display) -> Any:
        values, notes = record_values.supervision(self.log, display, self._picture_history)
        if self._is_zbms:
            notes["cannot_tell"].put(slice(None), ZBMS)
        columns = self._by_record(values)
        for name, note in notes.items():
            columns[name] = texts(np.maximum(note.numbers, 0), [*note.texts, ""], note.numbers >= 0)
        return pa.table(columns)

    def events(self) -> Any:
        rows = narrative.events(self.log, self.history)
        kept = dict.fromkeys(row for row in rows if row[1] == "driver" or not self._is_zbms)
        return self._table({"record_seq": "seq", "event": "text", "text": "text"}, kept)

    @cached_property
    def _picture_history(self) -> History:
        return History.empty() if self._is_zbms else self.history

    def _demands(self, display: Display, recorded: Columns) -> list[Demand]:
        found = [*self.log.table(Demand, recorded), *trip_demands(self.history)]
        found += shown_demands(self.log, display)
        found = [demand for demand in found if not has_no_reaction(demand, self.history)]
        if self._is_zbms:
            found = [demand for demand in found if not demand.replayed]
        return sorted(found, key=lambda demand: demand.due_s(self.log))

    def _by_record(self, values: Mapping[str, Floats]) -> dict[str, Any]:
        columns = {name: numbers(v, pa.float64(), np.isfinite(v)) for name, v in values.items()}
        return {"record_seq": numbers(self.log.record_seq, pa.int64())} | columns

    def _table(self, kinds: Mapping[str, str], rows: Iterable[Sequence[Any]]) -> Any:
        """What `Table.from_pylist` gives, without its import of pandas."""
        listed, columns = list(rows), {}
        for at, (name, kind) in enumerate(kinds.items()):
            values = [row[at] for row in listed]
            known = np.array([value is not None for value in values], dtype=bool)
            if kind == "text":
                parts = [(value or "").encode() for value in values]
                edges = np.cumsum([0, *map(len, parts)])
                columns[name] = binaries(b"".join(parts), edges, known, pa.string())
                continue
            plain = np.array([value or 0 for value in values], dtype=float)
            if kind == "seq":
                plain = self.log.record_seq[plain.astype(np.intp)]
            columns[name] = numbers(plain != 0 if kind == "flag" else plain, _TYPES[kind], known)
        return pa.table(columns)


def _cited(limit: Limit | None, notice: Notice) -> tuple[Any, ...]:
    """The columns of `_NOTICE`."""
    gave = (limit.source, f"gave {_GAVE[limit.kind]}") if limit else (None, None)
    if not (cut := notice.shortening):
        return notice.known_s, notice.in_time, None, *gave, None, None
    what = f"authority shortened by {SHORTENED_BY[cut.reason]}"
    return notice.known_s, notice.in_time, cut.reason, *gave, cut.source, what
