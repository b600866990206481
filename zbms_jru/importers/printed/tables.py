"""From rebuilt records to `records` and `fields`, less all that the export does not state."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pyarrow as pa

from zbms_codec.language.catalogue import VERSIONS, standard_variables
from zbms_codec.layout import Field
from zbms_codec.layout.columnar.arrays import TEXT, numbers, texts
from zbms_codec.layout.columnar.bits import Ints, Mask
from zbms_jru.columnar import Reader
from zbms_jru.editions.model import TIME_NAMES
from zbms_jru.importers.batches import EXPORTED_RECORDS, NOT_UNDERSTOOD, Batch, SourceText
from zbms_jru.importers.printed.rebuilding import Outcome

_DISTANCES = ("d_lrbg_m", "doubt_over_m", "doubt_under_m")
_SOLR_DISTANCES = ("d_solr_m", "solr_doubt_over_m", "solr_doubt_under_m")
# The columns that are NULL if the export does not state a variable of the header.
_COLUMNS = {
    **dict.fromkeys(TIME_NAMES[:-1], ("time",)),
    "NID_MESSAGE": ("nid_message",),
    "NID_ENGINE": ("nid_engine",),
    "V_TRAIN": ("speed_kmh",),
    "M_MODE": ("mode",),
    "M_LEVEL": ("level",),
    "M_VERSION": ("system_version",),
    "NID_LRBG": ("nid_c", "nid_bg"),
    "D_LRBG": ("d_lrbg_m",),
    "Q_DIRLRBG": ("q_dirlrbg",),
    "Q_DLRBG": ("q_dlrbg",),
    **dict.fromkeys(("Q_SCALE", "Q_SCALE_LRBG"), _DISTANCES),
    **dict.fromkeys(("L_DOUBTOVER", "L_DOUBTOVER_LRBG"), ("doubt_over_m",)),
    **dict.fromkeys(("L_DOUBTUNDER", "L_DOUBTUNDER_LRBG"), ("doubt_under_m",)),
    # In edition 4.0.0 the columns of the LRBG repeat those of the SOLR if the two are one group.
    "Q_SCALE_SOLR": _SOLR_DISTANCES + _DISTANCES,
    "NID_SOLR": ("solr_nid_c", "solr_nid_bg", "nid_c", "nid_bg"),
    "D_SOLR": ("d_solr_m", "d_lrbg_m"),
    "Q_DIRSOLR": ("q_dirsolr", "q_dirlrbg"),
    "Q_DSOLR": ("q_dsolr", "q_dlrbg"),
    "L_DOUBTOVER_SOLR": ("solr_doubt_over_m", "doubt_over_m"),
    "L_DOUBTUNDER_SOLR": ("solr_doubt_under_m", "doubt_under_m"),
}
_FASTEST = 2**15 - 1  # what the column holds; V_TRAIN has made such a speed NULL
_TTS_MS, LAST_TTS = 50, 19  # the step of TTS, and its highest code that is a time
_UNKNOWN_DRIVER = frozenset({"unknown", str(2**32 - 1), "0xffffffff"})


@dataclass
class Chunk:
    """Neighbouring entries in the order of the file. All lists but `texts` hold only records.

    `direct` has the values of `header.DIRECT`.
    """

    texts: list[SourceText] = field(default_factory=list)
    offsets: list[int] = field(default_factory=list)
    bits: list[bytes] = field(default_factory=list)
    outcomes: list[Outcome] = field(default_factory=list)
    direct: list[tuple[Any, ...]] = field(default_factory=list)

    def reverse(self) -> None:
        for each in vars(self).values():
            each.reverse()


def batch_of(chunk: Chunk, reader: Reader, *, fraction_is_tts: bool) -> Batch:
    """`fraction_is_tts` tells that the printed milliseconds are the codes of TTS."""
    if not chunk.bits:
        return Batch([], [], chunk.texts)
    keys, lengths = np.array(chunk.offsets), np.array(list(map(len, chunk.bits)))
    records, fields = reader.read(b"".join(chunk.bits), lengths.cumsum() - lengths, lengths, keys)
    outcomes, which = _distinct(chunk.outcomes)
    columns = {name: records[name].combine_chunks() for name in records.column_names}
    ticks, fractions, drivers, trains, speeds = zip(*chunk.direct, strict=True)
    milliseconds = _milliseconds(ticks, fractions, fraction_is_tts=fraction_is_tts)
    columns |= {
        "raw": pa.nulls(len(keys), pa.binary()),
        "time": numbers(
            _values(columns["time"]) + milliseconds, columns["time"].type, _known(columns["time"])
        ),
        "driver_id": _labels(drivers, driver_identity),
        "nid_operational": _labels(trains, _train_number),
    }
    if any(speeds):
        stated = np.array([min(speed or 0, _FASTEST) for speed in speeds])
        columns["speed_kmh"] = numbers(stated, pa.int16(), _known(columns["speed_kmh"]))
    _apply(outcomes, which, columns)
    table = pa.Table.from_arrays(list(columns.values()), schema=EXPORTED_RECORDS)
    return Batch(table, _stated(fields, keys, outcomes, which), chunk.texts)


def driver_identity(text: str) -> str | None:
    """None for the ways to say that the driver is not known."""
    if len(text) > 1 and text[0] == text[-1] in "\"'":
        text = text[1:-1]
    text = text.strip(" \x00")
    return text if text.strip("?") and text.casefold() not in _UNKNOWN_DRIVER else None


def _train_number(code: int) -> str | None:
    variable = standard_variables(VERSIONS[-1])["NID_OPERATIONAL"]
    if code >= (1 << variable.bits) - 1 or (number := Field(variable, code, 0)).spare:
        return None
    return number.meaning


def _milliseconds(ticks: Sequence[Any], fractions: Sequence[Any], *, fraction_is_tts: bool) -> Ints:
    """0 where the fraction is unknown: the time is then right to the second."""

    def of(pair: tuple[int | None, int | None]) -> int:
        tts, fraction = pair
        if tts is None and fraction_is_tts:
            tts = fraction
        if tts is not None:
            return tts * _TTS_MS if tts <= LAST_TTS else 0
        return fraction if fraction is not None and fraction < 1000 else 0

    pairs, which = _distinct(list(zip(ticks, fractions, strict=True)))
    return np.array(list(map(of, pairs)), np.int64)[which]


def _distinct(values: Sequence[Any]) -> tuple[list[Any], Ints]:
    """The distinct values, and for each value its index among them."""
    indices = {value: index for index, value in enumerate(dict.fromkeys(values))}
    return list(indices), np.array(list(map(indices.__getitem__, values)), np.int64)


def _labels(values: Sequence[Any], label: Any) -> Any:
    distinct, which = _distinct(values)
    labels, again = _distinct([(value is not None and label(value)) or "" for value in distinct])
    known = np.array(list(map(bool, labels)))[again[which]]
    return texts(again[which], labels, known)


def _apply(outcomes: list[Outcome], which: Ints, columns: dict[str, Any]) -> None:
    def where(flags: list[bool]) -> Mask:
        return np.array(flags)[which]

    nulls = [
        {c for name in each.unstated_header for c in _COLUMNS.get(name, ())} for each in outcomes
    ]
    for name in set().union(*nulls):
        columns[name] = _with_nulls(columns[name], where([name in each for each in nulls]))
    # A record without a topic has the status `unknown_message` already, which says more.
    flagged = where([not each.understood for each in outcomes]) & _known(columns["topic"])
    columns["status"] = _relabelled(columns["status"], flagged, NOT_UNDERSTOOD)
    own = where([each.is_own for each in outcomes])
    columns["topic"] = _relabelled(columns["topic"], own, "proprietary")
    verified = _bits(columns["verified"], 1) & where([each.verified for each in outcomes])
    columns["verified"] = numbers(verified, pa.bool_())


def _stated(fields: Any, keys: Ints, outcomes: list[Outcome], which: Ints) -> Any:
    """The rows of `fields` without those that lie in bits that the export does not state."""
    if not len(fields):
        return fields
    offsets, start, bits = (
        _values(fields[name].combine_chunks()) for name in ("byte_offset", "bit_offset", "bits")
    )
    order = keys.argsort()
    owner = which[order[np.searchsorted(keys, offsets, sorter=order)]]
    end = start + np.maximum(bits, 1)
    kept = start + bits <= np.array([each.end for each in outcomes])[owner]
    for at in range(max(len(each.unstated) for each in outcomes)):
        ranges = np.array(
            [each.unstated[at] if at < len(each.unstated) else (0, 0) for each in outcomes]
        )
        kept &= (end <= ranges[owner, 0]) | (start >= ranges[owner, 1])
    return fields if kept.all() else fields.filter(numbers(kept, pa.bool_()))


# Arrow's own conversions to and from NumPy import pandas, so these go by the buffers.


def _values(array: Any) -> Any:
    kind = "f" if pa.types.is_floating(array.type) else "i"
    return np.frombuffer(array.buffers()[1], f"{kind}{array.type.byte_width}", len(array))


def _bits(array: Any, buffer: int) -> Mask:
    data = np.frombuffer(array.buffers()[buffer], np.uint8)
    return np.unpackbits(data, count=len(array), bitorder="little") > 0


def _known(array: Any) -> Mask:
    return _bits(array, 0) if array.null_count else np.ones(len(array), np.bool_)


def _with_nulls(array: Any, nulls: Mask) -> Any:
    known = _known(array) & ~nulls
    if array.type == TEXT:
        return texts(_values(array.indices), array.dictionary.to_pylist(), known)
    return numbers(_values(array), array.type, known)


def _relabelled(array: Any, rows: Mask, label: str) -> Any:
    if not rows.any():
        return array
    labels = list(dict.fromkeys([*array.dictionary.to_pylist(), label]))
    indices = np.where(rows, labels.index(label), _values(array.indices))
    return texts(indices, labels, _known(array) | rows)
