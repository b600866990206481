"""Prints the lines of `shape` and `unshape`."""

from collections.abc import Iterable
from itertools import islice
from pathlib import Path

from zbms_cli.output.messages import complain
from zbms_cli.output.streams import text_output
from zbms_codec.airgap.listing import Listed

_LINES_A_WRITE = 128


def write_listing(header: str, listing: Iterable[Listed], out: Path | None) -> bool:
    """Lines to the output, problems to standard error. True if none was an error."""
    fine, entries = True, iter(listing)
    with text_output(out) as stream:
        stream.write(header + "\n")
        while batch := list(islice(entries, _LINES_A_WRITE)):
            stream.write("".join([entry.text for entry in batch]))
            for _, origin, problems in batch:
                for problem in problems:
                    fine &= problem.severity != "error"
                    clause = problem.clause and f" ({problem.clause})"
                    place = str(origin) if origin.file else "input"
                    complain(f"{place}: {problem}{clause}", problem.severity)
    return fine
