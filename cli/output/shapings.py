"""Prints the lines of `shape` and `unshape`."""

from collections.abc import Iterable
from pathlib import Path

from zbms_cli.output.messages import complain
from zbms_cli.output.streams import text_output
from zbms_codec.airgap.listing import Listed


def write_listing(header: str, listing: Iterable[Listed], out: Path | None) -> bool:
    """Lines to the output, problems to standard error. True if none was an error."""
    fine = True
    with text_output(out) as stream:
        stream.write(header + "\n")
        for text, origin, problems in listing:
            stream.write(text)
            for problem in problems:
                fine &= problem.severity != "error"
                clause = problem.clause and f" ({problem.clause})"
                complain(f"{str(origin) or 'literal'}: {problem}{clause}", problem.severity)
    return fine
