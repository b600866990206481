"""The cells of an xlsx workbook as text, within limits that stop a zip bomb."""

import io
import re
import warnings
from collections.abc import Iterator, Sequence
from contextlib import closing
from typing import Any

from zbms_codec.errors import InputError

MAX_UNPACKED_BYTES = 128 * 2**20

_ZIP = b"PK\x03\x04"
_OLE = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1"
_EXACT_DIGITS = 15  # Excel rounds longer numbers
_FORMULA = re.compile(rb"<(?:\w+:)?f[ >/]")
_NO_VALUE = " (a formula without a saved value)"

NumberedCells = tuple[int, list[str]]


def is_workbook(data: bytes) -> bool:
    return data.startswith((_ZIP, _OLE))


def is_unsaved_formula(cell: str) -> bool:
    """A workbook that a script wrote holds no results until a spreadsheet program saves it."""
    return cell.startswith("=") and cell.endswith(_NO_VALUE)


def read_sheets(
    data: bytes, place: str, *, max_rows: int, max_cells: int, max_bytes: int | None = None
) -> list[tuple[str, list[NumberedCells]]]:
    """Each sheet's name and its numbered rows.

    A formula gives the value that was saved with it. Without one it gives a text that says so,
    never an empty cell: see `is_unsaved_formula`.
    """
    if data.startswith(_OLE):
        raise InputError("an old (.xls) or encrypted workbook: save it as plain xlsx or CSV", place)
    try:
        _check_size(data, place, max_bytes or MAX_UNPACKED_BYTES)
        with warnings.catch_warnings(action="ignore"):  # about styles and extensions
            return list(_sheets(data, place, max_rows, max_cells))
    except InputError:
        raise
    except Exception as error:  # openpyxl lets the errors of zip, zlib and XML through as they are
        raise InputError(f"not a readable xlsx workbook ({error})", place) from None


def _check_size(data: bytes, place: str, max_bytes: int) -> None:
    import zipfile

    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if "[Content_Types].xml" not in archive.namelist():
            raise InputError("a zip archive that is not an xlsx workbook: unpack it first", place)
        if sum(member.file_size for member in archive.infolist()) > max_bytes:
            limit = max_bytes // 2**20
            raise InputError(f"unpacks to more than the limit of {limit} MiB", place)


def _sheets(
    data: bytes, place: str, max_rows: int, max_cells: int
) -> Iterator[tuple[str, list[NumberedCells]]]:
    with closing(_open(data, formulas=False)) as book:
        written = _open(data, formulas=True) if _has_formulas(data) else None
        cells = 0
        for sheet in book.worksheets:
            rows = []
            for number, values in enumerate(_values(sheet, written), 1):
                cells += len(values) or 1
                if number > max_rows or cells > max_cells:
                    limits = f"{max_rows:,} rows or {max_cells:,} cells"
                    raise InputError(f"more than the limit of {limits}", place)
                if values:
                    rows.append((number, [_as_text(value) for value in values]))
            yield sheet.title, rows


def _open(data: bytes, *, formulas: bool) -> Any:
    from openpyxl import load_workbook

    book = load_workbook(io.BytesIO(data), read_only=True, data_only=not formulas, keep_links=False)
    for sheet in book.worksheets:
        sheet.reset_dimensions()  # the stated extent is often wrong
    return book


def _has_formulas(data: bytes) -> bool:
    import zipfile

    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        for name in (name for name in archive.namelist() if "worksheets/" in name):
            with archive.open(name) as sheet:
                tail = b""  # a tag may begin in the block before
                while block := sheet.read(2**20):
                    if _FORMULA.search(tail + block):
                        return True
                    tail = block[-64:]
    return False


def _values(sheet: Any, written: Any) -> Iterator[Sequence[object]]:
    """`written` is the same workbook with its formulas: openpyxl gives values or formulas."""
    if written is None:
        yield from sheet.iter_rows(values_only=True)
        return
    for saved, typed in zip(sheet.iter_rows(), written[sheet.title].iter_rows(), strict=True):
        yield [
            # The type "str" without a value is a formula whose saved result is the empty text.
            f"{getattr(source.value, 'text', source.value) or '='}{_NO_VALUE}"
            if source.data_type == "f" and cell.value is None and cell.data_type != "str"
            else cell.value
            for cell, source in zip(saved, typed, strict=True)
        ]


def _as_text(value: object) -> str:
    if value is None:
        return ""
    if isinstance(value, int | float) and not isinstance(value, bool):
        if abs(value) >= 10**_EXACT_DIGITS:
            return f"{value:.5E}".replace("E+", "e+")  # as Excel shows it: its digits are lost
        return f"{value:.{_EXACT_DIGITS}g}"
    return str(value)
