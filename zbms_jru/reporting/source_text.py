"""The text of an exported record, without the driver's identity."""

import re
from collections.abc import Sequence

from zbms_jru.importers import masking
from zbms_jru.importers.identities import WITHHELD, identity_pattern, without_identities
from zbms_jru.importers.signal_table.draft import signals_of

_DELIMITERS = "\t;|,"


def masked(text: str, container: str, identity: str | None, headings: str | None) -> str:
    """`identity` is the record's `driver_id`, which is also masked wherever else it stands.

    `headings` is the line of headings, if the text is a line of a table of signals. A column of a
    table whose heading speaks of the driver is masked even if the mapping leaves it out.
    """
    if container != "signal_table":
        text = masking.masked(container, text)
    elif headings is None:
        text = "\n".join(map(_titled_cell, text.split("\n")))
    else:
        text = _row_of_cells(text, headings)
    if not identity or not identity.strip():
        return text
    if container != "signal_table":
        # A vendor's lines are codes, and one may equal a number by chance.
        return text if identity.strip().isdigit() else without_identities(text, [identity])
    mark = re.escape(_delimiter(headings)) if headings else ": "
    cell = rf'((?:^|{mark})[ "=]*){identity_pattern(identity)}(?=[ "\r]*(?:{mark}|$))'
    text = re.sub(cell, rf"\g<1>{WITHHELD}", text, flags=re.IGNORECASE | re.MULTILINE)
    return without_identities(text, [identity])


def heading_line(texts: Sequence[str]) -> str | None:
    """Of the lines above the first row of a table, the one that names the most signals."""
    lines = [line for text in texts for line in text.splitlines()]
    return max(lines, key=lambda line: sum(map(bool, _signals(line))), default=None)


def _titled_cell(line: str) -> str:
    heading, colon, _cell = line.partition(": ")
    return heading + colon + WITHHELD if colon and "driver" in signals_of(heading) else line


def _row_of_cells(text: str, headings: str) -> str:
    delimiter = _delimiter(headings)
    driver_columns = {k for k, signals in enumerate(_signals(headings)) if "driver" in signals}
    return delimiter.join(
        WITHHELD if index in driver_columns and cell.strip() else cell
        for index, cell in enumerate(_cells(text, delimiter))
    )


def _delimiter(headings: str) -> str:
    return max(_DELIMITERS, key=headings.count)


def _signals(headings: str) -> list[list[str]]:
    return [signals_of(cell.strip(' "')) for cell in _cells(headings, _delimiter(headings))]


def _cells(line: str, delimiter: str) -> list[str]:
    """As they are written, with their quotes, so that joining them gives the line again."""
    mark = re.escape(delimiter)
    return re.findall(rf'( *(?:"(?:[^"]|"")*")?[^{mark}]*){mark}', line + delimiter)
