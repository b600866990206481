"""A long log is worked out in pieces, so that DuckDB can keep the rest on disk."""

import ctypes
import sys
from collections.abc import Iterator
from itertools import pairwise
from typing import TYPE_CHECKING

from zbms_jru.analyses.log.table import Counts, log_table
from zbms_jru.store.queries import text_list

if TYPE_CHECKING:
    import pyarrow as pa
    from duckdb import DuckDBPyConnection

WHOLE_RECORDS = 800_000  # a log up to this size is not divided, since that takes a copy of it
PIECE_RECORDS = 300_000  # about; each record takes 0.4 kB of memory
_ROWS_AT_ONCE = 65_536
# A piece may begin with another vehicle, or after a break between times that are beyond doubt.
# Of these places, the first after every so many records is taken.
_STARTS = """
    SELECT min(seq) AS seq
    FROM (
        SELECT seq, row_number() OVER w AS place, time_ms - lag(time_ms) OVER w AS step_ms,
            nid_engine IS DISTINCT FROM lag(nid_engine) OVER w OR (
                step_ms > 1000 * threshold.break_s()
                AND lag(time_ms) OVER w - lag(time_ms, 2) OVER w
                    BETWEEN 0 AND 1000 * threshold.hole_s()
                AND lead(time_ms) OVER w - time_ms BETWEEN 0 AND 1000 * threshold.hole_s()
            ) AS may_begin
        FROM _all_headers
        WINDOW w AS (ORDER BY seq)
    )
    WHERE may_begin AND place > {records}
    GROUP BY place // {records}
    ORDER BY seq
"""


def log_pieces(connection: "DuckDBPyConnection") -> Iterator["pa.Table"]:
    """The rows of `_ordered_records`, in one piece at least. It also defines `dump_hashes()`."""
    yield from _pieces(connection)
    # DuckDB works next, and cannot use the memory that the C library keeps from NumPy's arrays.
    if sys.platform == "linux" and (trim := getattr(ctypes.CDLL(None), "malloc_trim", None)):
        trim(0)


def _pieces(connection: "DuckDBPyConnection") -> Iterator["pa.Table"]:
    query = "SELECT dump, sum(records) FROM _dump_traits GROUP BY dump_number, dump"
    sizes = dict(connection.execute(f"{query} ORDER BY dump_number").fetchall())
    connection.execute(f"CREATE OR REPLACE TEMP MACRO dump_hashes() AS {text_list(sizes)}")

    def piece(select: str, before: Counts) -> "pa.Table":
        return log_table(connection.sql(select).to_arrow_reader(_ROWS_AT_ONCE), before)

    counts = Counts()
    if sum(sizes.values()) <= WHOLE_RECORDS:
        yield piece("FROM _headers", counts)
        return
    connection.execute("CREATE OR REPLACE TEMP TABLE _all_headers AS FROM _headers")
    starts = connection.execute(_STARTS.format(records=PIECE_RECORDS)).fetchall()
    for start, end in pairwise([0, *(seq for (seq,) in starts), 2**62]):
        table = piece(f"FROM _all_headers WHERE seq >= {start} AND seq < {end}", counts)
        counts = Counts(*(table[name][-1].as_py() for name in Counts._fields))
        yield table
        del table  # before the next is made
    connection.execute("DROP TABLE _all_headers")
