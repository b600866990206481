"""The cells of an xlsx workbook as text, within limits that stop a zip bomb."""

import io
import warnings
from collections.abc import Iterator
from contextlib import closing

from zbms_codec.errors import InputError

MAX_UNPACKED_BYTES = 128 * 2**20

_ZIP = b"PK\x03\x04"
_OLE = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1"
_EXACT_DIGITS = 15  # Excel rounds longer numbers

NumberedCells = tuple[int, list[str]]


def is_workbook(data: bytes) -> bool:
    return data.startswith((_ZIP, _OLE))


def read_sheets(
    data: bytes, place: str, *, max_rows: int, max_cells: int
) -> list[tuple[str, list[NumberedCells]]]:
    """Each sheet's name and its numbered rows. Formulas give the value that Excel saved."""
    if data.startswith(_OLE):
        raise InputError("an old (.xls) or encrypted workbook: save it as plain xlsx or CSV", place)
    try:
        _check_size(data, place)
        with warnings.catch_warnings(action="ignore"):  # about styles and extensions
            return list(_sheets(data, place, max_rows, max_cells))
    except InputError:
        raise
    except Exception as error:  # openpyxl lets the errors of zip, zlib and XML through as they are
        raise InputError(f"not a readable xlsx workbook ({error})", place) from None


def _check_size(data: bytes, place: str) -> None:
    import zipfile

    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if "[Content_Types].xml" not in archive.namelist():
            raise InputError("a zip archive that is not an xlsx workbook: unpack it first", place)
        if sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED_BYTES:
            limit = MAX_UNPACKED_BYTES // 2**20
            raise InputError(f"unpacks to more than the limit of {limit} MiB", place)


def _sheets(
    data: bytes, place: str, max_rows: int, max_cells: int
) -> Iterator[tuple[str, list[NumberedCells]]]:
    from openpyxl import load_workbook

    book = load_workbook(io.BytesIO(data), read_only=True, data_only=True, keep_links=False)
    cells = 0
    with closing(book):
        for sheet in book.worksheets:
            sheet.reset_dimensions()  # the stated extent is often wrong
            rows = []
            for number, values in enumerate(sheet.iter_rows(values_only=True), 1):
                cells += len(values) or 1
                if number > max_rows or cells > max_cells:
                    limits = f"{max_rows:,} rows or {max_cells:,} cells"
                    raise InputError(f"more than the limit of {limits}", place)
                if values:
                    rows.append((number, [_as_text(value) for value in values]))
            yield sheet.title, rows


def _as_text(value: object) -> str:
    if value is None:
        return ""
    if isinstance(value, int | float) and not isinstance(value, bool):
        if abs(value) >= 10**_EXACT_DIGITS:
            return f"{value:.5E}".replace("E+", "e+")  # as Excel shows it: its digits are lost
        return f"{value:.{_EXACT_DIGITS}g}"
    return str(value)
