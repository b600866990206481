"""Comparing a download with the one before it, byte for byte. `repeats` says what that is for."""

import hashlib
from collections.abc import Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from datetime import datetime
from functools import partial
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

from zbms_codec.errors import InputError
from zbms_codec.layout.columnar.arrays import strings
from zbms_jru.store.checked_json import checked_bytes, read_checked
from zbms_jru.store.coverage import Coverage, from_milliseconds, to_milliseconds
from zbms_jru.store.fingerprints import STATUSES_IN_DOUBT
from zbms_jru.store.folder import Folder
from zbms_jru.store.manifest import read_manifest
from zbms_jru.store.repeats import Repeat, notes_file, pairs_to_note

# So many of the shared records are still read, and compared as in any other overlap.
STILL_READ = 256
_BATCH_RECORDS = 65_536


def note_repeats(folder: Folder, logs: Iterable[Sequence[Coverage]], threads: int) -> None:
    """Bring the notes up to date. Each of `logs` has all dumps of one vehicle, in order."""
    with ThreadPoolExecutor(threads) as pool:
        list(pool.map(partial(_note, folder), logs))


def _note(folder: Folder, dumps: Sequence[Coverage]) -> None:
    """A pair that does not agree is noted too, so that it is not compared again."""
    pairs, path = pairs_to_note(dumps), notes_file(folder, dumps[0].nid_engine)
    old = read_checked(path)
    notes = {key: old[key] for key in pairs if key in old}
    for key, pair in pairs.items():
        if key not in notes:
            # A query of a damaged dump says what is wrong with it.
            with suppress(InputError, OSError, pa.ArrowException):
                found = _repeat(folder, *pair)
                notes[key] = found and [found.records, found.rest_from.isoformat()]
    if notes != old:
        with suppress(OSError):
            folder.put(path, checked_bytes(notes))


def _repeat(folder: Folder, earlier: Coverage, later: Coverage) -> Repeat | None:
    """What may be left out of the later dump.

    None unless the two agree from its first record to the end of either, and the earlier one would
    supply all these records. A last record that the download may have cut off is not compared.
    """
    manifests = [read_manifest(folder, each.sha256) for each in (earlier, later)]
    if any(each.is_export or len(each.vehicles) > 1 for each in manifests):
        return None
    if later.undated_start:  # a record without a time does not show where it belongs
        return None
    with (
        pq.ParquetFile(folder.table(earlier.sha256, "records")) as old,
        pq.ParquetFile(folder.table(later.sha256, "records")) as new,
    ):
        start = _place_of(next(_column(new, "raw"))[0], old)
        if start is None:
            return None
        old_status, new_status = (pa.concat_arrays(_column(f, "status")) for f in (old, new))
        shared = min(_whole_records(old_status) - start, _whole_records(new_status))
        if not (
            shared > STILL_READ
            and _is_no_worse(old_status[start : start + shared], new_status[:shared])
            and _digest(old, start, start + shared) == _digest(new, 0, shared)
        ):
            return None
        left_out = shared - STILL_READ
        rest_from = _earliest(new, left_out, to_milliseconds(later.usual_from))
    # Only by their times are the two known to overlap, when they are opened.
    meets = rest_from and earlier.usual_to and rest_from <= earlier.usual_to
    return Repeat(left_out, rest_from) if rest_from and meets else None


def _column(file: Any, name: str, start: int = 0, stop: int | None = None) -> Iterator[Any]:
    """The values of these records, in their true order, some at a time."""
    place = 0
    for batch in file.iter_batches(_BATCH_RECORDS, columns=[name], use_threads=False):
        if stop is not None and place >= stop:
            return
        if place + len(batch) > start:
            yield batch[0][max(start - place, 0) : None if stop is None else stop - place]
        place += len(batch)


def _place_of(raw: Any, file: Any) -> int | None:
    place = 0
    for values in _column(file, "raw"):
        if (found := int(pc.index(values, raw).as_py())) >= 0:
            return place + found
        place += len(values)
    return None


def _whole_records(status: Any) -> int:
    return len(status) - (status[-1].as_py() in STATUSES_IN_DOUBT)


def _is_no_worse(old_status: Any, new_status: Any) -> bool:
    """Of equal records, the earlier dump supplies one unless only there it is flagged."""
    old, new = old_status.cast(pa.string()), new_status.cast(pa.string())
    return bool(pc.all(pc.or_(pc.equal(old, new), pc.equal(old, strings(["ok"])[0]))).as_py())


def _digest(file: Any, start: int, stop: int) -> bytes:
    """Each record states its length, so equal bytes are also divided alike."""
    digest = hashlib.sha256()
    for values in _column(file, "raw", start, stop):
        _, offsets, data = values.buffers()
        edges = np.frombuffer(offsets, np.int32, len(values) + 1, 4 * values.offset)
        digest.update(data[int(edges[0]) : int(edges[-1])])
    return digest.digest()


def _earliest(file: Any, start: int, usual_from_ms: int) -> datetime | None:
    """Without the dates of a clock that was reset."""
    found = []
    for values in _column(file, "time", start):
        times = np.from_dlpack(values.drop_null().view(pa.int64()))
        if len(usual := times[times >= usual_from_ms]):
            found.append(int(usual.min()))
    return from_milliseconds(min(found)) if found else None
