"""What the on-board showed to the driver: message 20, or its forerunners in Baseline 2."""

import numpy as np
from numpy.typing import NDArray

from zbms_jru.replay.log import Columns, Floats, Log


class Display:
    """One entry for each monitoring record, and a last one, number -1, in which all is unknown.

    A value that was not shown is NaN.
    """

    def __init__(self, log: Log, monitoring: Columns) -> None:
        self._log = log
        self.record = np.append(log.rows(monitoring["record_seq"]), 0)
        self.monitoring = np.append(monitoring["monitoring"], "")
        self.status = np.append(monitoring["status"], "")
        self._gap_count = np.append(monitoring["log_gap_count"], -1)

        def values(name: str) -> Floats:
            return np.append(monitoring[name], np.nan)

        self.permitted_kmh, self.intervention_kmh = (
            values("permitted_kmh"),
            values("intervention_kmh"),
        )
        self.target_kmh, self.target_m = values("target_kmh"), values("target_m")
        self.release_kmh = values("release_kmh")

    def in_force(self, records: slice) -> NDArray[np.intp]:
        """The entry that holds at each record. None holds after a gap or in another mode."""
        log, rows = self._log, np.arange(records.start, records.stop)
        entries = self.record[:-1].searchsorted(rows, side="right") - 1
        written, columns = self.record[entries], log.columns
        valid = self._gap_count[entries] == columns["log_gap_count"][rows]
        valid &= columns["standby_cycle"][written] == columns["standby_cycle"][rows]
        return np.where(valid & (log.mode[written] == log.mode[rows]), entries, -1)

    def between(self, records: slice) -> range:
        """The entries written in these records."""
        first, stop = self.record[:-1].searchsorted((records.start, records.stop)).tolist()
        return range(first, stop)

    def at_command(self, record: int, within_s: float) -> int:
        """The intervention that goes with a command, or else the entry in force."""
        log = self._log
        time = log.time_s[record]
        near = self.between(log.between(time - within_s, time + within_s))
        interventions = [entry for entry in near if self.status[entry] == "intervention"]
        if interventions:
            return min(interventions, key=lambda entry: abs(log.time_s[self.record[entry]] - time))
        return int(self.in_force(slice(record, record + 1))[0])
