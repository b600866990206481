"""The header columns of `records`: the same for every edition, NULL where nothing is known."""

from collections.abc import Callable
from typing import Any

import numpy as np
import pyarrow as pa

from zbms_codec.layout import Field, Variable
from zbms_codec.layout.columnar.arrays import TEXT, labelled, numbers, texts
from zbms_codec.layout.columnar.bits import WORD, BitBuffer, Ints, Mask
from zbms_codec.layout.columnar.cursor import ABSENT, Cursors
from zbms_codec.layout.model import SCALE_FACTORS
from zbms_jru.columnar import lookups
from zbms_jru.columnar.schema import LRBG, SOLR
from zbms_jru.editions.model import DAY_MS, TIME_NAMES, UNKNOWN_IDENTITY, Edition, means_unknown

# A position: scale, group, distance, orientation, side, doubt over, doubt under.
_PLAIN = "Q_SCALE NID_LRBG D_LRBG Q_DIRLRBG Q_DLRBG L_DOUBTOVER L_DOUBTUNDER"
_LRBG = "Q_SCALE_LRBG NID_LRBG D_LRBG Q_DIRLRBG Q_DLRBG L_DOUBTOVER_LRBG L_DOUBTUNDER_LRBG"
_SOLR = "Q_SCALE_SOLR NID_SOLR D_SOLR Q_DIRSOLR Q_DSOLR L_DOUBTOVER_SOLR L_DOUBTUNDER_SOLR"
_LRBG_IS_SOLR = 1  # Q_LRBG
_TENTHS = np.array([float(SCALE_FACTORS.get(code, 0) * 10) for code in range(4)])


class Headers:
    """The headers of many records. `end` is where each body starts, unless the header is `cut`."""

    def __init__(self, edition: Edition, buffer: BitBuffer, starts: Ints, stops: Ints) -> None:
        self._edition, self._buffer, self._count = edition, buffer, len(starts)
        cursors = Cursors(buffer, np.arange(self._count), starts, stops, "record")
        self.blocks = cursors.read(edition.header).blocks
        self.end, self.cut = cursors.position, cursors.cut
        self._variables: dict[str, Variable] = {}
        self._codes: dict[str, Ints] = {}  # of a variable wider than a word: its position
        for block in self.blocks:
            values = [block.positions] if block.codes is None else block.codes.view(np.int64)
            for variable, codes in zip(block.variables, values, strict=True):
                self._variables[variable.name] = variable
                if len(codes) < self._count:
                    self.codes(variable.name)[block.rows] = codes
                else:
                    self._codes[variable.name] = codes

    def codes(self, name: str) -> Ints:
        """The code in each record; ABSENT if the record has none."""
        if name not in self._codes:
            self._codes[name] = np.full(self._count, ABSENT, np.int64)
        return self._codes[name]

    def spare(self) -> Mask:
        """Which headers hold a spare code, as one read by the wrong edition soon does."""
        found = np.zeros(self._count, np.bool_)
        for name, variable in self._variables.items():
            for low, high in variable.spare if variable.kind != "bcd" else ():
                codes = self._codes[name]
                if codes.max() >= low:
                    found |= (codes >= low) & (codes <= high - means_unknown(variable, high))
        return found

    def columns(self) -> list[Any]:
        """The columns of `records` from `time` to `nid_operational`."""
        engine, number = self.codes("NID_ENGINE"), self.codes("NID_MESSAGE")
        unstated = self._unstated()
        return [
            self._time(),
            numbers(engine, pa.int32(), (engine != ABSENT) & (engine != UNKNOWN_IDENTITY)),
            numbers(number, pa.int16(), number != ABSENT),
            labelled(number, lookups.topics(self._edition)),
            self._speed(unstated & self._all_ones("V_TRAIN")),
            self._label("M_MODE", lookups.mode, unstated & self._all_ones("M_MODE")),
            self._label("M_LEVEL", lookups.level),
            self._label("M_VERSION", lookups.version, self._all_ones("M_VERSION")),
            *self._positions(),
            self._text("DRIVER_ID_TEXT" if "DRIVER_ID_TEXT" in self._variables else "DRIVER_ID"),
            self._text("NID_OPERATIONAL"),
        ]

    def _known(self, name: str) -> Mask:
        return lookups.ordinary(self._edition.variables[name]).take(self.codes(name), mode="wrap")

    def _all_ones(self, name: str) -> Mask:
        if name not in self._variables:
            return np.zeros(self._count, np.bool_)
        found: Mask = self._codes[name] == (1 << self._variables[name].bits) - 1
        return found

    def _unstated(self) -> Mask:
        """Headers in which a speed or a mode of all ones is unknown.

        All ones is also standstill, and in 3.x the mode PS. It is not believed beside a scale, a
        level, or a vehicle and mode that are all ones too.
        """
        scale = self._all_ones("Q_SCALE") | self._all_ones("Q_SCALE_SOLR")
        vehicle_and_mode = self._all_ones("NID_ENGINE") & self._all_ones("M_MODE")
        return scale | self._all_ones("M_LEVEL") | vehicle_and_mode

    def _time(self) -> Any:
        """NULL unless the second is known and the day exists. TTS alone may be unknown."""
        year, month, day, hour, minutes, seconds, ticks = map(self.codes, TIME_NAMES)
        known = np.logical_and.reduce([self._known(name) for name in TIME_NAMES[:-1]])
        whole_seconds = self._all_ones("TTS")
        known &= self._known("TTS") | whole_seconds
        first_days, lengths = lookups.months()
        index = year * 12 + month - 1
        known &= day <= lengths.take(index, mode="clip")
        time = (first_days.take(index, mode="clip") + day - 1) * DAY_MS
        time += ((hour * 60 + minutes) * 60 + seconds) * 1000
        time += ticks * ~whole_seconds * int(self._edition.variables["TTS"].step)
        return numbers(time, pa.timestamp("ms"), known)

    def _speed(self, unknown: Mask) -> Any:
        speeds = lookups.speeds(self._edition.variables["V_TRAIN"]).take(self.codes("V_TRAIN"))
        return numbers(speeds, pa.int16(), (speeds != ABSENT) & ~unknown)

    def _label(
        self, name: str, label: Callable[[Variable, int], str | None], unknown: Mask | None = None
    ) -> Any:
        codes = self.codes(name) if unknown is None else np.where(unknown, ABSENT, self.codes(name))
        return labelled(codes, lookups.labels(self._edition.variables.get(name), label))

    def _positions(self) -> list[Any]:
        """4.0.0 has a block for the LRBG only where that is not the SOLR."""
        if "Q_LRBG" not in self._edition.variables:
            return [
                *_arrays(self._position(_PLAIN)),
                *(pa.nulls(self._count, f.type) for f in SOLR),
            ]
        solr, same = self._position(_SOLR), self.codes("Q_LRBG") == _LRBG_IS_SOLR
        lrbg = [(values, known & same) for values, known in solr]
        if "Q_SCALE_LRBG" in self._variables:
            lrbg = [
                (np.where(same, values, own), known | own_known)
                for (values, known), (own, own_known) in zip(
                    lrbg, self._position(_LRBG), strict=True
                )
            ]
        return [*_arrays(lrbg), *_arrays(solr)]

    def _position(self, names: str) -> list[tuple[Any, Mask]]:
        """The values of its columns, and where each is known."""
        scale, group, distance, orientation, side, over, under = names.split()
        identity, identities = self._edition.variables[group], self.codes(group)
        width = identity.parts[1][1]
        ones = (1 << width) - 1
        named = identities & ones != ones  # NID_BG 16383 is unknown (SUBSET-026 7.5.1.85)
        tenths = _TENTHS.take(self.codes(scale), mode="wrap")
        scaled = tenths > 0

        def metres(name: str) -> tuple[Any, Mask]:
            return self.codes(name) * tenths / 10, self._known(name) & scaled

        def direction(name: str) -> tuple[Any, Mask]:
            return self.codes(name), (self.codes(name) != ABSENT) & ~self._all_ones(name)

        return [
            (identities >> width, named),
            (identities & ones, named),
            metres(distance),
            *(direction(name) for name in (orientation, side)),
            metres(over),
            metres(under),
        ]

    def _text(self, name: str) -> Any:
        """Such a value seldom changes, so it is put into words only where it does."""
        codes, variable = self.codes(name), self._variables.get(name)
        if variable is None:
            return pa.nulls(self._count, TEXT)
        present = codes != ABSENT
        if variable.bits > WORD:
            starts = [*range(0, variable.bits - WORD, WORD), variable.bits - WORD]
            words = self._buffer.words(np.array(starts)[:, None] + codes)
            changed = (words[:, 1:] != words[:, :-1]).any(axis=0) | (present[1:] != present[:-1])
        else:
            changed = codes[1:] != codes[:-1]
        firsts = np.concatenate(([0], changed.nonzero()[0] + 1))
        raws = np.maximum(codes[firsts], 0).tolist()
        if variable.bits > WORD:
            size, widths = variable.bits // 8, np.full(len(firsts), variable.bits)
            data = self._buffer.strings(codes[firsts], widths).tobytes()
            raws = [int.from_bytes(data[at : at + size]) for at in range(0, len(data), size)]
        words_of = {raw: _words(variable, raw) for raw in dict.fromkeys(raws)}
        labels = {
            text: at for at, text in enumerate(dict.fromkeys(filter(None, words_of.values())))
        }
        found = np.array([labels.get(words_of[raw], ABSENT) for raw in raws], np.int32)
        indices = found.repeat(np.diff(firsts, append=self._count))
        return texts(np.maximum(indices, 0), list(labels), present & (indices != ABSENT))


def _arrays(position: list[tuple[Any, Mask]]) -> list[Any]:
    return [numbers(v, each.type, known) for (v, known), each in zip(position, LRBG, strict=True)]


def _words(variable: Variable, raw: int) -> str:
    """Empty if the code names nobody. A driver who is unknown is written as question marks."""
    field = Field(variable, raw, 0)
    if raw in variable.values or raw == (1 << variable.bits) - 1 or field.spare:
        return ""
    return field.meaning if field.meaning.strip("?") else ""
