"""xlsx workbooks. Each sheet is read as a CSV file is."""

from collections.abc import Iterator

from zbms_codec.errors import InputError
from zbms_codec.files.tables import parse_workbook
from zbms_codec.files.workbooks import is_workbook
from zbms_codec.inputs.interface import Found, Source, refusal


def recognises(source: Source) -> bool:
    return source.options.get("form") != "binary" and is_workbook(source.data)


def read(source: Source) -> Iterator[Found]:
    """A sheet that lacks the wanted column is an error only if all sheets lack it."""
    from zbms_codec.inputs.formats import field_list, rows

    sheets, refusals = parse_workbook(source.data, source.place), []
    for sheet in sheets:
        try:
            if field_list.is_field_list(sheet):
                yield from field_list.read_table(sheet)
            else:
                yield from rows.read_table(sheet, source.options)
        except InputError as error:
            refusals.append(refusal(error, sheet.place))
    if len(refusals) == len(sheets):
        yield from refusals
