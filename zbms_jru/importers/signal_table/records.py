"""Rows to records: a general record for each row, and one more for each thing that happens in it.

The records take the topics and variables of SUBSET-027 4.0.0, so that the analyses read them like
any others. They have no message number, and no variable that the table does not state.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from typing import Any

from zbms_codec.files.entries import spec_entry
from zbms_codec.language.definitions import UNKNOWN_NID_BG
from zbms_jru.importers.batches import NOT_UNDERSTOOD, Batch, SourceText, batch_of_rows
from zbms_jru.importers.identities import without_identities
from zbms_jru.importers.notes import Notes
from zbms_jru.importers.signal_table.cells import read_cell
from zbms_jru.importers.signal_table.mapping import BRAKES, FAULTS, Event, TableMapping, word
from zbms_jru.importers.signal_table.rows import TableRow
from zbms_jru.importers.times import CellError

EDITION = "4.0.0"
BATCH_ROWS = 20_000
KEYS_PER_ROW = 10_000  # a record's key is its row times this, plus its place in the row

# Signals that keep their value through empty cells. In a table of samples the last three do not.
_HELD = ("driver", "train_number", "mode", "level", "group", *BRAKES, "permitted_speed")
_SAMPLED = {"service_brake": False, "emergency_brake": False, "permitted_speed": None}
_NO_PERMITTED_SPEED = 1023  # V_PERM "not shown"
_LONGEST_MATCHED = 500  # characters of an event's text

Body = Mapping[str, int | str]


@dataclass
class _Vehicle:
    """What earlier rows said. `since_group_m` is None until a group is read, or after a jump."""

    held: dict[str, Any] = field(default_factory=dict)
    time: datetime | None = None
    odometer_m: float | None = None
    odometer_time: datetime | None = None
    since_group_m: float | None = None


class RecordMaker:
    def __init__(self, mapping: TableMapping, decimal: str | None, notes: Notes) -> None:
        self._mapping, self._decimal, self._notes = mapping, decimal, notes
        self._vehicles: dict[int | None, _Vehicle] = defaultdict(_Vehicle)
        self._limits = spec_entry("operating/thresholds.yaml").value

    def batches(self, rows: Sequence[TableRow]) -> Iterator[Batch]:
        for start in range(0, len(rows), BATCH_ROWS):
            records: list[dict[str, Any]] = []
            fields: list[dict[str, Any]] = []
            texts = []
            for row in rows[start : start + BATCH_ROWS]:
                made = [] if row.gap_reason else list(self._records(row))
                for fault in row.faults:
                    self._notes.add(fault, row.place)
                key, note = row.number * KEYS_PER_ROW, "; ".join(row.faults) or None
                source = SourceText(key, row.place.line, row.text, row.place.sheet, note)
                if not made:
                    texts.append(source._replace(gap_reason=row.gap_reason or NOT_UNDERSTOOD))
                for offset, (record, body) in enumerate(made, key):
                    records.append(record | {"byte_offset": offset})
                    fields += _fields(offset, body)
                    texts.append(source._replace(byte_offset=offset))
            yield batch_of_rows(records, fields, texts)

    def _records(self, row: TableRow) -> Iterator[tuple[dict[str, Any], Body]]:
        engine = self._value("vehicle", row.cells["vehicle"], row)
        if row.faults or row.time is None:
            return  # it must not be taken for another vehicle's, or start a vehicle of its own
        vehicle = self._vehicles[engine]
        before = dict(vehicle.held)
        events = [(text, *self._event(text, row)) for text in row.events]
        self._hold(vehicle.held, row, events)
        named = any(group and not (event and event.fault) for _, event, group, _ in events)
        group_read = vehicle.held.get("group") not in (None, before.get("group")) and (
            vehicle.time is not None or named  # the first row may name a group read long before
        )
        speed = self._value("speed", row.cells.get("speed", ""), row)
        distance = self._value("distance", row.cells.get("distance", ""), row)
        d_lrbg_m, odometer = self._position(vehicle, distance, row.time, group_read)
        header = _header(vehicle.held, row.time, engine, speed, d_lrbg_m)

        # Only a row that was written for the event has the very place of the group.
        exact = group_read and (self._mapping.rows == "events" or bool(events))
        status = NOT_UNDERSTOOD if row.faults else "ok"
        if exact:
            yield header | {"topic": "balise_group"}, odometer
        yield header | {"topic": "general", "status": status}, odometer
        silent = vehicle.time is None or (
            abs((row.time - vehicle.time).total_seconds()) > self._limits["hole_s"]
        )
        for topic, body in _happenings(before, vehicle.held, events, silent):
            yield header | {"topic": topic}, {**body, **odometer}
        vehicle.time = row.time

    def _value(self, name: str, cell: str, row: TableRow) -> Any:
        """None if the cell is empty, or is not understood, which the row then says."""
        if not cell:
            return None
        signal = self._mapping.signals.get(name)
        try:
            return read_cell(name, cell, signal, self._decimal, row.cells.get("nid_c", ""))
        except CellError as error:
            row.faults.append(f"{name}: {error}")
            return None

    def _event(self, text: str, row: TableRow) -> tuple[Event | None, Any, str | None]:
        """What a text means, and the group and train number in it."""
        compared = word(text[:_LONGEST_MATCHED])
        for event in self._mapping.events:
            if found := event.pattern.fullmatch(compared):
                parts = found.groupdict()
                group = self._value("group", parts.get("group", ""), row)
                return event, group, parts.get("train_number")
        return None, None, None

    def _hold(self, held: dict[str, Any], row: TableRow, events: list[Any]) -> None:
        for name in _HELD:
            if cell := row.cells.get(name):
                value = self._value(name, cell, row)
                # An unknown word for a brake is no release.
                held[name] = held.get(name) if value is None and name in BRAKES else value
            elif cell == "" and name in _SAMPLED and self._is_sample(row):
                held[name] = _SAMPLED[name]
        for _, event, group, train_number in events:
            for name, cell in event.signals.items() if event else ():
                held[name] = self._value(name, cell, row)
            if group and not event.fault:
                held["group"] = group
            if train_number:
                held["train_number"] = train_number

    def _is_sample(self, row: TableRow) -> bool:
        return self._mapping.rows != "events" and not row.events

    def _position(
        self, vehicle: _Vehicle, distance_m: float | None, time: datetime, group_read: bool
    ) -> tuple[float | None, Body]:
        """The distance from the last group, and the odometer as a variable in centimetres."""
        if self._mapping.since_group:
            return None if distance_m is None else abs(distance_m), {}
        if distance_m is None:
            vehicle.since_group_m = None if group_read else vehicle.since_group_m
            return None, {}
        if group_read:
            vehicle.since_group_m = 0.0
        elif None not in (vehicle.since_group_m, vehicle.odometer_m):
            assert vehicle.odometer_m is not None and vehicle.odometer_time is not None
            step_m = abs(distance_m - vehicle.odometer_m)
            seconds = abs((time - vehicle.odometer_time).total_seconds())
            jumped = step_m > self._limits["top_speed_ms"] * seconds + self._limits["jump_m"]
            since_m = (vehicle.since_group_m or 0) + step_m
            vehicle.since_group_m = None if jumped else round(since_m, 3)
        vehicle.odometer_m, vehicle.odometer_time = distance_m, time
        name = "D_ODOMETER" if distance_m >= 0 else "D_ODOMETER_NEGATIVE"
        return vehicle.since_group_m, {name: round(abs(distance_m) * 100)}


def _header(
    held: Mapping[str, Any], time: datetime, engine: int | None, speed: Any, d_lrbg_m: float | None
) -> dict[str, Any]:
    nid_c, nid_bg = held.get("group") or (None, None)
    return {
        "time": time.replace(microsecond=time.microsecond // 1000 * 1000),
        "nid_engine": engine,
        "speed_kmh": None if speed is None else int(speed + 0.5),
        "mode": held.get("mode"),
        "level": held.get("level"),
        "nid_c": nid_c,
        "nid_bg": nid_bg,
        "d_lrbg_m": None if nid_bg is None else d_lrbg_m,
        "driver_id": held.get("driver"),
        "nid_operational": held.get("train_number"),
    }


def _happenings(
    before: Mapping[str, Any], now: Mapping[str, Any], events: list[Any], after_silence: bool
) -> Iterator[tuple[str, Body]]:
    """The topic and the variables of each further record of a row. Brake commands come last."""
    permitted = now.get("permitted_speed")
    # The analyses forget a permitted speed at a hole and in Stand By, but this row states it.
    again = permitted is not None and (after_silence or now.get("mode") != before.get("mode"))
    if again or permitted != before.get("permitted_speed"):
        v_perm = _NO_PERMITTED_SPEED if permitted is None else int(permitted + 0.5)
        yield "speed_monitoring", {"V_PERM": v_perm}
    for text, event, group, _ in events:
        cause = {"EVENT_CAUSE": event.cause} if event and event.cause else {}
        drivers = {each["driver"] for each in (before, now) if each.get("driver")}
        yield "event_text", {"EVENT_TEXT": without_identities(text, drivers), **cause}
        if event and event.fault:
            named = {"NID_C": group[0]} if group else {}
            number = group[1] if group else UNKNOWN_NID_BG
            yield "balise_error", {**named, "NID_ERRORBG": number, "M_ERROR": FAULTS[event.fault]}
    for brake in BRAKES:
        if bool(now.get(brake)) != bool(before.get(brake)):
            yield brake, {"M_BRAKE_COMMAND_STATE": int(bool(now.get(brake)))}


def _fields(offset: int, body: Body) -> Iterator[dict[str, Any]]:
    """A table has no bits: `bit_offset` gives the order alone."""
    for place, (variable, value) in enumerate(body.items()):
        yield {
            "byte_offset": offset,
            "bit_offset": place,
            "bits": 0,
            "part": "odometer" if variable.startswith("D_ODOMETER") else "body",
            "variable": variable,
            **({"data": value.encode("utf-8")} if isinstance(value, str) else {"raw": value}),
        }
