"""The header of a record as one number, in any edition."""

from datetime import datetime, timedelta
from functools import cache

from zbms_codec.errors import InputError
from zbms_codec.language import VERSION_CODES
from zbms_jru.editions import CENTURY, Edition
from zbms_jru.record import parse_record
from zbms_jru.simulator.motion import (
    NO_LRBG,
    POSITION,
    Position,
)
from zbms_jru.simulator.record_templates import shifts_of, template

TICKS_PER_S = 20
LEVELS = {"0": 0, "NTC": 1, "1": 2, "2": 3}  # M_LEVEL, SUBSET-026 7.5.1.65


def code_of(edition: Edition, variable: str, *labels: str) -> int | None:
    """The edition's code for the first of these labels that it has."""
    codes = {label: code for code, label in edition.variables[variable].values.items()}
    return next((codes[label] for label in labels if label in codes), None)


def operational_code(number: int) -> int:
    """NID_OPERATIONAL: decimal digits, left-aligned and filled with F."""
    return int(str(number).ljust(8, "F"), 16)


@cache
def _shifts(edition: Edition) -> dict[str, int]:
    """The SOLR of 4.0.0 is always the LRBG here, so its fields go by the earlier names."""
    general = template(edition, "general")
    header = parse_record(general.value.to_bytes(general.size), edition).header
    shifts = shifts_of(header, min(edition.header_bits))
    names = dict(zip(("NID_SOLR", "D_SOLR", "Q_DIRSOLR", "Q_DSOLR"), POSITION, strict=False))
    return {names.get(name, name.removesuffix("_SOLR")): shift for name, shift in shifts.items()}


class Header:
    """Keeps the parts that seldom change, since `value` is called for every record."""

    def __init__(self, edition: Edition, start: datetime, place: str) -> None:
        self._edition, self._start, self._place = edition, start, place
        self._shifts = shifts = _shifts(edition)
        self._moving = tuple(shifts[name] for name in ("TTS", "V_TRAIN", *POSITION))
        self._has_lrbg = 1 << shifts["Q_LRBG"] if "Q_LRBG" in shifts else 0
        self.speed_step = int(edition.variables["V_TRAIN"].step)
        self._standstill = code_of(edition, "V_TRAIN", "standstill") or 0
        self._identity = self._state = self._date = 0
        self._minute, self._first_second = -1, start.second

    def identify(self, *, nid_engine: int, version: str, driver: int, number: int) -> None:
        variable = self._edition.variables["DRIVER_ID"]
        text = str(driver).encode().ljust(variable.bits // 8, b"\0")
        self._identity = self._packed(
            Q_SCALE=1,
            DRIVER_ID=int.from_bytes(text) if variable.kind == "latin1" else driver,
            NID_ENGINE=nid_engine,
            NID_OPERATIONAL=operational_code(number),
            M_VERSION=VERSION_CODES[version],
        )

    def set_state(self, mode: int, level: str) -> None:
        self._state = self._identity | self._packed(M_MODE=mode, M_LEVEL=LEVELS[level])

    def value(self, tick: int, speed_kmh: int | None, position: Position) -> int:
        """`tick` counts from the start. A speed of None is standstill."""
        second, part = divmod(tick, TICKS_PER_S)
        minute, second = divmod(second + self._first_second, 60)
        if minute != self._minute:
            self._set_minute(minute)
        tts, speed, lrbg, distance, facing, side, over, under = self._moving
        return (
            self._state
            | self._date
            | (0 if position[0] == NO_LRBG else self._has_lrbg)
            | second << self._shifts["SECONDS"]
            | part << tts
            | (self._standstill if speed_kmh is None else speed_kmh // self.speed_step) << speed
            | position[0] << lrbg
            | position[1] << distance
            | position[2] << facing
            | position[3] << side
            | position[4] << over
            | position[5] << under
        )

    def _set_minute(self, minute: int) -> None:
        now = self._start + timedelta(minutes=minute)
        if now.year >= CENTURY + 100:
            raise InputError("the runs go on past 2099, the last year a record holds", self._place)
        self._minute = minute
        self._date = self._packed(
            YEAR=now.year - CENTURY, MONTH=now.month, DAY=now.day, HOUR=now.hour, MINUTES=now.minute
        )

    def _packed(self, **codes: int) -> int:
        return sum(c << self._shifts[name] for name, c in codes.items() if name in self._shifts)
