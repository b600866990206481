"""Telling apart editions with the same header (3.1.0 and 3.3.0, 2.2.4 and 2.2.9) by the bodies."""

from collections import Counter

import numpy as np

from zbms_codec.language import VERSION_CODES
from zbms_codec.layout.columnar.bits import Ints
from zbms_jru.columnar import Reader
from zbms_jru.editions import Edition
from zbms_jru.framing.edition_by_header import CLEAR_LEAD, Family
from zbms_jru.framing.header_probe import probe_of
from zbms_jru.framing.window import LONGEST_RECORD, Window

_TRAIN_DATA_KEPT = 16  # a vehicle's train data hardly change, so more would tell nothing new


class BodyEvidence:
    """Gathers the evidence over a whole stream."""

    def __init__(self, family: Family) -> None:
        self._family, self._shape = family, probe_of(family[0])
        self._kinds: Counter[int] = Counter()  # by message number and length
        self._versions: set[int] = set()
        self._train_data: list[bytes] = []
        messages = family[0].messages.values()
        self._train_data_number = next(m.number for m in messages if m.topic == "train_data")

    def add(self, window: Window, starts: Ints, lengths: Ints) -> None:
        if len(self._family) == 1:
            return
        numbers = window.bytes[starts].astype(np.int64)
        kinds, counts = np.unique(numbers * LONGEST_RECORD + lengths, return_counts=True)
        self._kinds.update(dict(zip(kinds.tolist(), counts.tolist(), strict=True)))
        if "M_VERSION" in self._shape.places:
            versions = self._shape.field("M_VERSION", window.words, starts)
            self._versions.update(np.flatnonzero(np.bincount(versions)).tolist())
        room = _TRAIN_DATA_KEPT - len(self._train_data)
        for at in np.flatnonzero(numbers == self._train_data_number)[:room]:
            self._train_data.append(window.data[starts[at] : starts[at] + lengths[at]])

    def remaining(self) -> list[Edition]:
        """The editions that the evidence leaves open. The first test that tells decides."""
        for test in (self._by_length, self._by_version, self._by_train_data):
            support = test() if len(self._family) > 1 else []
            if any(support):
                rows = zip(self._family, support, strict=True)
                return [each for each, count in rows if count * CLEAR_LEAD > max(support)]
        return list(self._family)

    def _by_length(self) -> list[int]:
        """Records that only one edition can hold. Train data may fit a wrong layout by chance."""
        kinds = [kind for kind in self._kinds if kind // LONGEST_RECORD != self._train_data_number]
        numbers, lengths = np.divmod(np.array(kinds, np.int64), LONGEST_RECORD)
        fits = np.array([probe_of(each).fits(numbers, lengths) for each in self._family])
        # Where an unverified layout does not fit, the fault may be the layout's.
        for row, each in zip(fits, self._family, strict=True):
            unsure = [number for number, message in each.messages.items() if not message.verified]
            row |= np.isin(numbers, unsure)
        counts = np.array([self._kinds[kind] for kind in kinds], np.int64)
        return [int(counts[row & (fits.sum(axis=0) == 1)].sum()) for row in fits]

    def _by_version(self) -> list[int]:
        """No on-board operates a system version above the highest of its baseline."""
        highest = max(self._versions & set(VERSION_CODES.values()), default=0)
        able = [highest <= VERSION_CODES[each.highest_version] for each in self._family]
        return [int(each and not all(able)) for each in able]

    def _by_train_data(self) -> list[int]:
        if not self._train_data:
            return []
        lengths = np.array([len(record) for record in self._train_data])
        data, starts = b"".join(self._train_data), lengths.cumsum() - lengths
        statuses = [Reader(each).read(data, starts, lengths)[0]["status"] for each in self._family]
        fits = np.array([[status == "ok" for status in each.to_pylist()] for each in statuses])
        return [int((row & (fits.sum(axis=0) == 1)).sum()) for row in fits]
