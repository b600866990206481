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
    """A store that `ingest` wrote. Every call reads it afresh, and none can change its dumps.

        Store("store").brakes(engine=7011, start="2026-03-12", tz="Europe/Zurich")

    Each method returns a pandas DataFrame, with the columns that docs/views.md lists. All take
    these keywords, except where they say otherwise. NumPy and pandas scalars are accepted.

    Keyword Args:
        engine: One vehicle, by NID_ENGINE.
        train: One train, by its running number, on whichever vehicles and days it ran.
        start: Keeps the rows whose time, or start, is at or after this. Text is ISO 8601.
        end: Keeps those before this.
        tz: The zone of results, and of times given without one: a name like "Europe/Zurich", or
            a `ZoneInfo`. The default is UTC.
        profile: "etcs" (the default), "ch", "db", "zbms", "zbms-rack", or the path of a profile.
        site: A site list that gives the linking where the log has none.
        national_values: A file of national values, for where the log has none.
        train_data: A file of train data, likewise.
        memory: The most that DuckDB may use in each process, such as "2GB".
        threads: How many cores to use. The default is all.
        scheduler: The address of a Dask scheduler, whose workers then work the parts out.
        cache: By default the results of a large selection are kept in the store's folder `cache`.
            False keeps and reads none, True keeps those of any size, and a path names another
            folder for them.
        progress: Called with the records done and their total while parts are worked out.

    Raises:
        InputError: The folder is no store, a file cannot be read, or a value is not understood.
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

    def odometry_acceptance(self, **selection: Unpack[Selection]) -> "pd.DataFrame":
        """One row per announced group that was read.

        It says whether the error and the confidence interval kept to SUBSET-041 (5 m + 5 %), and
        whether the group lay within that interval.
        """
        return self._view("odometry_acceptance", selection)

    def odometry_residues(self, **selection: Unpack[Selection]) -> "pd.DataFrame":
        """The error at each announced group, split into wheel diameter and residue."""
        return self._view("odometry_residues", selection)

    def odometry_links(self, **selection: Unpack[Selection]) -> "pd.DataFrame":
        """One row per link between two groups: its residue, and a group that may be misplaced."""
        return self._view("odometry_links", selection)

    def violations(self, **selection: Unpack[Selection]) -> "pd.DataFrame":
        """One row per breach of the profile's speed limits and operating rules."""
        return self._view("violations", selection)

    def balise_health(self, **period: Unpack[Period]) -> "pd.DataFrame":
        """Balise groups by faults per passage. It compares vehicles, so it takes no `engine`."""
        return self._view("balise_health", Selection(engine=None, train=None, **period))

    def balise_trend(self, **period: Unpack[Period]) -> "pd.DataFrame":
        """Balise groups by how clearly their share of bad passages rose from week to week."""
        return self._view("balise_trend", Selection(engine=None, train=None, **period))

    def balise_weeks(self, **period: Unpack[Period]) -> "pd.DataFrame":
        """The passages and faults of each balise group in each week."""
        return self._view("balise_weeks", Selection(engine=None, train=None, **period))

    def balise_changes(self, **period: Unpack[Period]) -> "pd.DataFrame":
        """One row each time any vehicle read other content from a balise than the one before."""
        return self._view("balise_changes", Selection(engine=None, train=None, **period))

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
        self,
        query: str,
        *,
        engine: int | None = None,
        train: int | str | None = None,
        **context: Unpack[Context],
    ) -> "pd.DataFrame":
        """One read-only query over the views. With `engine` or `train` they hold only that one."""
        with Session(self.directory, engine=engine, train=train, **context) as session:
            return data_frame(session.sql(query))

    def _view(self, name: str, selection: Selection) -> "pd.DataFrame":
        with Session(self.directory, **selection) as session:
            return data_frame(session.only_view(name))
