"""The .sql files, and which of them a query needs.

Each file defines one view, table or macro. A name that starts with an underscore is a step on
the way and no part of the contract. A step that several others read is a temporary table, so that
it is worked out once.
"""

import re
from collections.abc import Iterable
from functools import cache
from pathlib import Path

FOLDER = Path(__file__).parent / "sql"

_CREATES = re.compile(r"CREATE TEMP (?:VIEW|TABLE|MACRO) (\w+)")
_READS = re.compile(r"\b(?:FROM|JOIN) (\w+)|\b(_\w+)\(")
_COMMENT = re.compile(r"--.*")


@cache
def statements() -> dict[str, str]:
    """The text of each file, by the name of the last thing it creates."""
    texts = (path.read_text(encoding="utf-8") for path in sorted(FOLDER.glob("*/*.sql")))
    return {_CREATES.findall(text)[-1]: text for text in texts}


def macros() -> str:
    return (FOLDER / "macros.sql").read_text(encoding="utf-8")


def views() -> list[str]:
    return sorted(name for name in statements() if not name.startswith("_"))


def needs(name: str) -> Iterable[str]:
    """What the file of that name reads, the base views and its own CTEs included."""
    found = _READS.findall(_COMMENT.sub("", statements()[name]))
    return dict.fromkeys(table or macro for table, macro in found if name != (table or macro))
