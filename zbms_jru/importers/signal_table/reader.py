"""The importer of signal tables: what it takes, and what it says of a file."""

from collections import Counter
from dataclasses import replace
from zipfile import ZipFile

from zbms_codec.errors import InputError
from zbms_codec.files.numbers import decimal_mark, parse_number
from zbms_codec.files.tables import Row, parse_csv
from zbms_codec.files.text import MAX_BYTES, find_encoding, guessed_encoding
from zbms_codec.files.workbooks import is_workbook
from zbms_codec.wording import counted
from zbms_jru.containers import Content
from zbms_jru.containers.registry import is_wrapped
from zbms_jru.containers.sources import ZIP_ERRORS
from zbms_jru.importers.interface import Export, Options
from zbms_jru.importers.signal_table import rows as table_rows
from zbms_jru.importers.signal_table.draft import draft_mapping, find_headings
from zbms_jru.importers.signal_table.mapping import BRAKES, TableMapping, load_mapping
from zbms_jru.importers.signal_table.records import EDITION, RecordMaker
from zbms_jru.importers.signal_table.rows import Sheet, TableRow

CONTAINER = "signal_table"


def recognises(content: Content, options: Options) -> bool:
    """Any workbook that no other importer took, and text with headings above times of day."""
    if is_workbook(content.head):
        return _is_xlsx(content)
    head = content.head.decode(find_encoding(content.head), "replace")
    if "\x00" in head.rstrip("\x00") or is_wrapped(content):
        return False
    table = parse_csv(head.replace("\r\n", "\n").replace("\r", "\n"), content.place)
    if find_headings(table.rows):
        return True
    if options.mapping is None:
        return False
    sheet = Sheet(table, None, None)
    return table_rows.heading_row(sheet, load_mapping(options.mapping)) is not None


def read(content: Content, options: Options) -> Export:
    if content.size > MAX_BYTES:
        raise InputError(
            f"larger than the limit of {MAX_BYTES >> 20} MiB for a table", content.place
        )
    content.file.seek(0)
    data = content.file.read(content.size)
    if options.mapping is None:
        raise _without_mapping(table_rows.sheets(data, content.place, None), content.place)
    mapping = load_mapping(options.mapping)
    sheets = table_rows.sheets(data, content.place, mapping.encoding)
    headings = _headings(sheets, mapping, content.place)
    rows: list[TableRow] = []
    for sheet, heading in zip(sheets, headings, strict=True):
        first = rows[-1].number if rows else 0
        read_rows = table_rows.read_rows(sheet, heading, mapping)
        rows += (replace(row, number=first + row.place.line) for row in read_rows)
    _check_any_time(rows, content.place)
    newest_first, guessed_hour = table_rows.put_in_order(rows, mapping)

    export = Export(container=CONTAINER, edition=EDITION, batches=iter(()), kind="signal_table")
    maker = RecordMaker(mapping, _decimal_mark(rows, mapping, sheets, content.place), export.notes)
    export.batches = maker.batches(rows)
    export.newest_first = newest_first
    export.lacks = _lacks(mapping)
    if not is_workbook(data):
        export.encoding = find_encoding(data, mapping.encoding)
        if guessed := guessed_encoding(data, mapping.encoding):
            export.remarks.append(f"read as {guessed}; `encoding` in the mapping names another")
    count = counted(sum(not row.gap_reason for row in rows), "row")
    export.remarks.append(f"{count} of {mapping.rows.replace('both', 'samples and events')}")
    export.warnings += _unused(sheets, headings, mapping)
    if guessed_hour:
        export.warnings.append(
            "rows lie in the hour that is repeated at the end of summer time, and nothing shows "
            "which is meant: they may be an hour out. Give the offset as `zone`"
        )
    return export


def _is_xlsx(content: Content) -> bool:
    try:
        return "[Content_Types].xml" in ZipFile(content.file).namelist()
    except ZIP_ERRORS:
        return False


def _without_mapping(sheets: list[Sheet], place: str) -> InputError:
    for sheet in sheets:
        if headings := find_headings(sheet.table.rows):
            draft = "\n".join(draft_mapping(headings, sheet.table.rows))
            return InputError(
                "a table of signals needs --mapping FILE. This draft is guessed from its "
                f"headings: check it, complete it and save it as YAML.\n{draft}",
                place,
            )
    return InputError("not a known export, and no sheet has headings above times of day", place)


def _headings(sheets: list[Sheet], mapping: TableMapping, place: str) -> list[Row | None]:
    """The row of headings of each sheet; None for a sheet that holds no signals."""
    if (
        mapping.sheet
        and sheets
        and sheets[0].name
        and mapping.sheet not in [s.name for s in sheets]
    ):
        names = ", ".join(repr(sheet.name) for sheet in sheets)
        raise InputError(f"no sheet {mapping.sheet!r}; it has {names}", place)
    found = [
        table_rows.heading_row(sheet, mapping)
        if sheet.name is None or mapping.sheet in (None, sheet.name)
        else None
        for sheet in sheets
    ]
    if not any(found):
        names = ", ".join(map(repr, mapping.columns))
        raise InputError(f"no row has the headings that {mapping.file} names: {names}", place)
    return found


def _check_any_time(rows: list[TableRow], place: str) -> None:
    """A fault that most rows share is one of the mapping: say so once, and store nothing."""
    faults = Counter(row.faults[0] for row in rows if row.faults)
    if faults.total() >= sum(row.time is not None for row in rows):
        if not faults:
            raise InputError("no rows below the headings", place)
        ((fault, _),) = faults.most_common(1)
        first = next(row.place for row in rows if row.faults == [fault])
        raise InputError(f"{first}: {fault}", place)


def _decimal_mark(
    rows: list[TableRow], mapping: TableMapping, sheets: list[Sheet], place: str
) -> str | None:
    """The mark that the mapping states or the numbers prove. 12.345 alone may be either."""
    if mapping.decimal and sheets[0].lines is not None:
        return mapping.decimal
    amounts = [name for name, signal in mapping.signals.items() if signal.unit]
    cells = {row.cells[name]: row for row in rows if row.time for name in amounts}
    # A workbook's own numbers arrive with a point; only its texts can have a comma.
    in_workbook = sheets[0].lines is None
    if in_workbook and not any("," in cell for cell in cells):
        return "."
    mark = mapping.decimal or decimal_mark(cells, ())
    # A decimal comma in a workbook's texts says nothing about the point in its own numbers.
    if mark == "." or (mark and not in_workbook):
        return mark
    advice = (
        "turn the texts with a comma into numbers" if mark else f"give `decimal` in {mapping.file}"
    )
    for cell, row in cells.items():
        if (not mark or "." in cell) and _is_number(cell, ".") and not _is_number(cell, None):
            raise InputError(f"{row.place}: {cell} may have decimals or thousands; {advice}", place)
    return mark


def _is_number(cell: str, mark: str | None) -> bool:
    try:
        parse_number(cell, mark)
    except ValueError:
        return False
    return True


def _lacks(mapping: TableMapping) -> list[str]:
    """`regular_records` is lacking where a silence does not show that rows are missing."""
    has = {
        "vehicle": mapping.gives("vehicle"),
        "speed": mapping.gives("speed"),
        "position": mapping.gives("distance"),
        "groups": mapping.gives("group"),
        "mode": mapping.gives("mode"),
        "brakes": any(map(mapping.gives, BRAKES)),
        "permitted_speed": mapping.gives("permitted_speed"),
        "telegrams": False,
        "regular_records": mapping.rows != "events",
    }
    return [name for name, present in has.items() if not present]


def _unused(sheets: list[Sheet], headings: list[Row | None], mapping: TableMapping) -> list[str]:
    columns = [
        repr(name) for row in headings if row for name in table_rows.unused_headings(row, mapping)
    ]
    others = [repr(sheet.name) for sheet, row in zip(sheets, headings, strict=True) if not row]
    warnings = []
    if columns:
        names = ", ".join(dict.fromkeys(columns))
        warnings.append(
            f"columns kept as text only: {names}. Map them, or list them under `ignore`"
        )
    if others and not mapping.sheet:
        warnings.append(f"sheets without the mapping's headings, kept as text: {', '.join(others)}")
    return warnings
