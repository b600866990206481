"""Lists of variables and raw values, as in test specifications, logs and the CSV of `decode`.

A table whose header names the variable and the value is read by its columns. Other text is read
line by line: a line without a variable is a heading, and the layout shows if a field is missing.
"""

import re
from collections.abc import Iterator, Mapping
from decimal import Decimal
from functools import cache
from typing import TYPE_CHECKING, Any

from zbms_codec.files.tables import Row, Table, column_key, parse_csv
from zbms_codec.inputs.interface import Found, Source
from zbms_codec.inputs.listed_fields import FIRST_NAMES, OPAQUE, ListedField, Settings, build_all

if TYPE_CHECKING:
    from zbms_codec.layout import Variable

_SAMPLE = 2**14  # characters, or a hundredth as many rows; enough for a page of titles
_FEWEST_FIELDS = 3  # NID_PACKET, Q_DIR and L_PACKET
_MOST_DIGITS = 2**14  # twice the bits of the longest message

_FIRST = re.compile("|".join((*FIRST_NAMES, "NID_PACKET")), re.IGNORECASE)
_DOCUMENT = re.compile(r"""\b(?:header|packets|undecoded)["']?:""")
_TELEGRAM = re.compile(r"(?=\d{0,19}[A-Fa-f])[0-9A-Fa-f]{20}|(?:\b[0-9A-Fa-f]{2} ){12}")
# A name, and perhaps its round of a repeat, as in D_LINK(k), D_LINK[2] or NID_C#2.
_NAME = re.compile(
    r"\b([A-Za-z]\w*+)(?:\[\w*+\]|#\d++|\([\w,\t ]{1,9}+\)| \([i-n][\w,\t+]{0,6}+\))*+"
)
_ETCS_NAME = re.compile(r"(?:[ADGLMNQTVX]|NC|NID)_[A-Z0-9_]+")  # the prefixes of SUBSET-026 7.3.2
_ASSIGNED = re.compile(r"""["']?\s*+[:=]""")
_WIDTH = re.compile(r"[(\[]?\b(\d{1,4}) ?bits?\b[)\]]?", re.IGNORECASE)
_REMARK = re.compile(r"\([^()]*+\)")
_CODE_IN_BRACKETS = re.compile(r"[(\[]\s*+(?:raw )?(\d++|0x[0-9A-Fa-f]++)\s*+[)\]]")
_AMOUNT = re.compile(r"-?\d[\d.]*+ ?(?:km/h|m/s2|permille|cm|ms|m|s|t)(?![\w/])|\d++\.\d\S*+")
_WITH_POINT = re.compile(r"-?\d{1,20}\.\d{1,20}(?:[eE]\+?\d\d?)?")
_FIRST_VERSION_CODE = 16  # of version 1.0
_AROUND = " \t:=,;|\"'"

_NOTHING_SET = Settings()
_COLUMNS = {
    "name": (
        "variable",
        "variables",
        "variablename",
        "field",
        "fieldname",
        "name",
        "feld",
        "champ",
    ),
    "raw": ("raw", "rawvalue", "rohwert", "code", "value", "wert", "valeur", "valore", "decimal"),
    "bits": ("bits", "length", "lengthbits", "size", "width", "länge", "longueur", "lunghezza"),
    "meaning": ("meaning",),
    "telegram": ("telegram",),
}


def recognises(source: Source) -> bool:
    return _may_have_fields(source) and is_field_list(_sample(source))


def has_fields(source: Source) -> bool:
    """For `encode`, which builds from the fields even where the bits stand beside them."""
    return _may_have_fields(source) and any(_fields(_sample(source).rows, _NOTHING_SET))


def _may_have_fields(source: Source) -> bool:
    return bool(
        _FIRST.search(source.text, 0, _SAMPLE) and not _DOCUMENT.search(source.text, 0, _SAMPLE)
    )


def _sample(source: Source) -> Table:
    return parse_csv(source.text[:_SAMPLE], source.place)


def read(source: Source) -> Iterator[Found]:
    return read_table(parse_csv(source.text, source.place))


def is_field_list(table: Table) -> bool:
    """A log that gives the bits of a telegram beside its fields is read by the bits."""
    rows = table.rows[: _SAMPLE // 100]
    texts = ["\t".join(row.cells) for row in rows]
    if not any(map(_FIRST.search, texts)):
        return False
    if any(_TELEGRAM.search(text) and not any(name in text for name in OPAQUE) for text in texts):
        return False
    return sum(field.raw is not None for field in _fields(rows, _NOTHING_SET)) >= _FEWEST_FIELDS


def read_table(table: Table, settings: Settings = _NOTHING_SET) -> Iterator[Found]:
    return build_all(_fields(table.rows, settings), table.place, settings)


def from_pairs(items: Any) -> list[ListedField] | None:
    """The fields of a JSON or YAML list of `[name, value]`, or of objects with those two."""
    if not isinstance(items, list) or not items:
        return None
    fields = []
    for item in items:
        if isinstance(item, Mapping) and (columns := _columns([str(key) for key in item])):
            cells = ["" if value is None else str(value) for value in item.values()]
            fields.append(_from_columns(Row(0, cells), columns)._replace(line=None))
        elif isinstance(item, list) and len(item) == 2 and isinstance(item[0], str):
            fields.append(_field(None, _name(item[0]), str(item[1]), None))
        else:
            return None
    return fields


@cache
def _variables() -> list["Variable"]:
    """Those of all versions. The catalogue is loaded only for a file that names a variable."""
    from zbms_codec.language.catalogue import VERSIONS, standard_variables

    return [each for version in VERSIONS for each in standard_variables(version).values()]


@cache
def _widths() -> dict[str, set[int]]:
    """Each name of each variable, with its widths in all versions."""
    widths: dict[str, set[int]] = {name: set() for name in OPAQUE}
    for variable in _variables():
        for name in variable.names:
            widths.setdefault(name, set()).add(variable.bits)
    return widths


def _name(text: str) -> str:
    name = match[1] if (match := _NAME.match(text)) else text
    return name.upper() if name.upper() in _widths() else name


def _fields(rows: list[Row], settings: Settings) -> Iterator[ListedField]:
    for index, row in enumerate(rows):
        if columns := _columns(row.cells):
            below = (each for each in rows[index + 1 :] if each.cells != row.cells)
            fields = (_from_columns(each, columns) for each in below)
            return (
                field
                for field in fields
                if _is_variable(field.name) or field.raw is not None or field.bits
            )
        if _FIRST.search("\t".join(row.cells)):
            break
    files = settings.layouts.files if settings.layouts else ()
    return _from_lines(rows, {name for file in files for name in file.variables})


def _is_variable(name: str) -> bool:
    return name in _widths() or bool(_ETCS_NAME.fullmatch(name))


def _columns(cells: list[str]) -> dict[str, int] | None:
    keys = [column_key(cell) for cell in cells]
    found = {
        role: [keys.index(key) for key in names if key in keys] for role, names in _COLUMNS.items()
    }
    return (
        {role: at[0] for role, at in found.items() if at}
        if found["name"] and found["raw"]
        else None
    )


def _from_columns(row: Row, columns: dict[str, int]) -> ListedField:
    cell = {role: row.cell(columns[role]) if role in columns else "" for role in _COLUMNS}
    width = re.match(r"\d{1,5}\b", cell["bits"])
    field = _field(row.line, _name(cell["name"]), cell["raw"], int(width[0]) if width else None)
    # `decode` puts an apostrophe before text that a spreadsheet would take for a formula.
    meaning = field.meaning or cell["meaning"].removeprefix("'") or None
    return field._replace(meaning=meaning, telegram=cell["telegram"])


def _from_lines(rows: list[Row], own: set[str]) -> Iterator[ListedField]:
    """Of two numbers behind a name, the first is its length if that is so on every line."""
    pairs = [(row.line, *pair) for row in rows for pair in _pairs("\t".join(row.cells), own)]
    firsts = [(name, re.match(r"(\d{1,4})[\s:=]++(?=\S)", text)) for _, name, text in pairs]
    known = [
        first is not None and int(first[1]) in _widths()[name]
        for name, first in firsts
        if _widths().get(name)
    ]
    has_widths = sum(known) > len(known) / 2
    for (line, name, text), (_, first) in zip(pairs, firsts, strict=True):
        if stated := _WIDTH.search(text):
            yield _field(line, name, text.replace(stated[0], "", 1), int(stated[1]))
        elif has_widths:  # a number alone is then the length, and the value is missing
            yield (
                _field(line, name, text[first.end() :], int(first[1]))
                if first
                else ListedField(line, name)
            )
        else:
            yield _field(line, name, text, None)


def _pairs(text: str, own: set[str]) -> Iterator[tuple[str, str]]:
    """The first variable of a line and the text behind it; or each, if they are `NAME=value`."""
    names = [
        each for each in _NAME.finditer(text) if _is_variable(_name(each[1])) or each[1] in own
    ]
    if not names:
        return
    remarks = {at for each in _REMARK.finditer(text, names[0].end()) for at in range(*each.span())}
    assigned = [
        each for each in names if _ASSIGNED.match(text, each.end()) and each.start() not in remarks
    ]
    names = assigned if names[0] in assigned else names[:1]
    for name, stop in zip(names, [*(each.start() for each in names[1:]), len(text)], strict=True):
        yield _name(name[1]), text[name.end() : stop].strip(_AROUND)


def _field(line: int | None, name: str, text: str, bits: int | None) -> ListedField:
    """A number is the raw value. An amount with its unit, or a label, is what the value means."""
    text = text.strip(_AROUND)[:_MOST_DIGITS]
    cell = _without_point(name, text.partition("\t")[0])
    amount = _AMOUNT.match(cell)
    if not amount and (number := _number(cell, {bits} if bits else _widths().get(name, set()))):
        raw, written = number
        if name in OPAQUE:
            return ListedField(line, name, raw, bits or written)
        if raw < 0 and name in _signed() and -raw <= 1 << _signed()[name] - 1:
            raw += 1 << _signed()[name]
        return ListedField(line, name, raw, bits)
    if code := _CODE_IN_BRACKETS.search(text):
        return _field(line, name, code[1], bits)
    return ListedField(line, name, None, bits, amount[0] if amount else cell or None)


def _without_point(name: str, text: str) -> str:
    """pandas writes 33 as 33.0, and a spreadsheet as 3.3E+01, unless it has rounded digits away."""
    if not _WITH_POINT.fullmatch(text) or text.endswith(".000"):  # 1.000 may mean 1000
        return text
    number = Decimal(text)
    is_whole = number == int(number) and int(number.as_tuple().exponent) <= 0
    is_version = name == "M_VERSION" and number < _FIRST_VERSION_CODE  # 2.0 is no raw value
    return str(int(number)) if is_whole and not is_version else text


@cache
def _signed() -> dict[str, int]:
    """Their raw value is two's complement, and lists give it with its sign."""
    return {name: each.bits for each in _variables() if each.signed for name in each.names}


def _number(text: str, widths: set[int]) -> tuple[int, int | None] | None:
    """The value, and the number of bits if its digits show it."""
    if digits := re.match(r"0[xX]([0-9A-Fa-f]+)\b|(\d[0-9A-Fa-f]*) ?h\b", text):
        return int(digits[1] or digits[2], 16), 4 * len(digits[1] or digits[2])
    if digits := re.match(r"0[bB]([01]+)\b|([01]+(?: [01]+)*) ?b\b", text):
        binary = (digits[1] or digits[2]).replace(" ", "")
        return int(binary, 2), len(binary)
    # With as many digits as the variable has bits, a decimal number would be far too large.
    for pattern in (r"[01]+\b", r"[01]{1,4}(?: [01]{4})+\b"):
        binary = digits[0].replace(" ", "") if (digits := re.match(pattern, text)) else ""
        if len(binary) in widths:
            return int(binary, 2), len(binary)
    if (two := re.fullmatch(r"(\d+)\s(\d{3})", text)) and two[1] != two[2]:
        return None  # 1 200 may be one number or two
    digits = re.match(r"(-?\d{1,40})d?(?![\w.]|[,']\d)", text)
    return (int(digits[1]), None) if digits else None
