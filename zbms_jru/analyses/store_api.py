"""The analyses as pandas DataFrames."""

from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Unpack

from zbms_jru.analyses.record_topics import Topics, list_records
from zbms_jru.analyses.results import data_frame
from zbms_jru.analyses.selection import WINDOW_S, Context, Moment, Period, Selection, centred
from zbms_jru.analyses.session import Session

if TYPE_CHECKING:
    import pandas as pd


class Store:
    """A store that `ingest` wrote. Every call reads it afresh, and none can change it.

    The methods take `engine`, `start`, `end`, `profile`, `site` and `tz` as keywords. A row is in
    the period if its time, or its start, is at or after `start` and before `end`.

        Store("store").brakes(engine=7011, start="2026-03-12", tz="Europe/Zurich")
    """

    def __init__(self, directory: str | PathLike[str]) -> None:
        self.directory = Path(directory)

    def __repr__(self) -> str:
        return f"Store({str(self.directory)!r})"

    def __fspath__(self) -> str:
        """A `Store` may be given wherever its folder may."""
        return str(self.directory)

    def trips(self, **selection: Unpack[Selection]) -> "pd.DataFrame":
        """One row per mission."""
        return self._view("trips", selection)

    def brakes(self, **selection: Unpack[Selection]) -> "pd.DataFrame":
        """One row per brake command, with its cause and the records that show it."""
        return self._view("brakes", selection)

    def train_trips(self, **selection: Unpack[Selection]) -> "pd.DataFrame":
        """One row per change to Trip mode, with its cause and the distance run past the EOA."""
        return self._view("train_trips", selection)

    def replay(self, **selection: Unpack[Selection]) -> "pd.DataFrame":
        """One row per record: the authority, the ceiling speed and the band of the limits.

        Where the log holds no national values or train data, give them as YAML files with the
        keywords `national_values` and `train_data`.
        """
        return self._view("replay", selection)

    def linking(self, **selection: Unpack[Selection]) -> "pd.DataFrame":
        """One row per balise group fault, recorded or inferred."""
        return self._view("linking", selection)

    def odometry(self, **selection: Unpack[Selection]) -> "pd.DataFrame":
        """Measured against announced distance, one row per pair of linked groups."""
        return self._view("odometry", selection)

    def odometry_trend(self, **selection: Unpack[Selection]) -> "pd.DataFrame":
        """The odometry error of each vehicle over the period."""
        return self._view("odometry_trend", selection)

    def violations(self, **selection: Unpack[Selection]) -> "pd.DataFrame":
        """One row per breach of the profile's speed limits and operating rules."""
        return self._view("violations", selection)

    def balise_health(self, **period: Unpack[Period]) -> "pd.DataFrame":
        """Balise groups by faults per passage. It compares vehicles, so it takes no `engine`."""
        return self._view("balise_health", Selection(engine=None, **period))

    def balise_trend(self, **period: Unpack[Period]) -> "pd.DataFrame":
        """Balise groups by how clearly their share of bad passages rose from week to week."""
        return self._view("balise_trend", Selection(engine=None, **period))

    def balise_weeks(self, **period: Unpack[Period]) -> "pd.DataFrame":
        """The passages and faults of each balise group in each week."""
        return self._view("balise_weeks", Selection(engine=None, **period))

    def balise_changes(self, **period: Unpack[Period]) -> "pd.DataFrame":
        """One row each time any vehicle read other content from a balise than the one before."""
        return self._view("balise_changes", Selection(engine=None, **period))

    def timeline(
        self,
        *,
        around: Moment | None = None,
        window_s: float = WINDOW_S,
        **selection: Unpack[Selection],
    ) -> "pd.DataFrame":
        """The events in words: of the period, or of `window_s` seconds either side of `around`."""
        return self._view("timeline", centred(selection, around, window_s))

    def records(
        self,
        *,
        topic: Topics = None,
        around: Moment | None = None,
        window_s: float = WINDOW_S,
        **selection: Unpack[Selection],
    ) -> "pd.DataFrame":
        """One row per record, with its place, its source and a summary of its content.

        `topic` keeps the records of one topic or of several, such as "emergency_brake" or
        ["from_rbc", "to_rbc"]; a number is a NID_MESSAGE. `around` and `window_s` are as for
        `timeline`. `zbms_jru.show` decodes the record of a row in full.
        """
        with Session(self.directory, **centred(selection, around, window_s)) as session:
            return data_frame(list_records(session, topic))

    def sql(
        self, query: str, *, engine: int | None = None, **context: Unpack[Context]
    ) -> "pd.DataFrame":
        """One read-only query over the views. With `engine` they hold only that vehicle."""
        with Session(self.directory, engine=engine, **context) as session:
            return data_frame(session.sql(query))

    def _view(self, name: str, selection: Selection) -> "pd.DataFrame":
        with Session(self.directory, **selection) as session:
            return data_frame(session.view(name))
