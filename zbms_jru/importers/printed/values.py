"""From the text of a value to its code. A code that is printed always wins over its meaning."""

import re

from zbms_codec.layout import Variable
from zbms_jru.editions import CENTURY
from zbms_jru.importers.notes import form_of
from zbms_jru.importers.printed.entries import MILLISECONDS, NOTHING, Form, Line, code_line, named
from zbms_jru.importers.printed.vendors import Vendor, label_key

DRIVER = "DRIVER_ID"

# With a thousands mark of any locale, or without. 80 digits hold any variable but a text.
_WHOLE = r"[-+−]?(?:[0-9]{1,3}(?:[.,'’ \xa0\u202f][0-9]{3}){1,9}|[0-9]{1,80})"
WHOLE_NUMBER = re.compile(_WHOLE)
_WITH_UNIT = re.compile(rf"({_WHOLE})(?:[.,]00?)?\s*[^\W\d_][\w()/]*")
_WITH_TITLE = re.compile(r"([0-9]{1,3})\.(?:\s.*)?")
_HEX = re.compile(r"0[xX]([0-9a-fA-F]{1,4096})")
_DIGITS = re.compile(r"[0-9]*[fF]*")
_BYTES = re.compile(r"[0-9]{1,3}(?:\s*\|\s*[0-9]{1,3})+\s*\|?")
_VERSION = re.compile(r"([0-7])[.,]([0-9])")
_ZERO_FRACTION = re.compile(r"(?<=[0-9])[.,]00?(?![0-9])|(?<=[.,][1-9])0(?![0-9])")
_LONGEST_LABEL = 80


def whole_number(text: str) -> int | None:
    if text.isascii() and text.isdigit() and len(text) <= _LONGEST_LABEL:
        return int(text)
    if not WHOLE_NUMBER.fullmatch(text):
        return None
    return int(re.sub(r"\D", "", text)) * (-1 if text[0] in "-−" else 1)


def read_value(
    vendor: Vendor, name: str, text: str, *, meaning: str | None = None, bits: int = 0
) -> Line:
    """The line for a variable. With a `meaning` beside it, `text` stands where the code does."""
    if name in vendor.ignored:
        return NOTHING
    variable = next(iter(vendor.variables.get(name, ())), None)
    kind = variable.kind if variable else ""
    if name == DRIVER:
        return named(name, Form.TEXT, bits), _characters(meaning or text)
    if kind == "latin1" and (meaning is None or not text.isdigit()):
        return named(name, Form.TEXT), _characters(text)
    code = None
    if variable and kind == "bcd":
        code = _digit_string(variable, text, meaning)
    if code is None:
        code = _code(vendor, name, variable, text, meaning)
    if code is not None:
        return code_line(name, code, bits or (0 if variable else _opaque_bits(text)))
    if label_key(text or meaning or "") in vendor.unknown:
        return named(name, Form.UNKNOWN, bits), None
    # A label names no person, and we need it in order to add it to the vendor's file.
    shown = text[:_LONGEST_LABEL] if kind == "enum" and vendor.reads_labels else form_of(text)
    return named(name, Form.UNREADABLE, bits), shown


def _code(
    vendor: Vendor, name: str, variable: Variable | None, text: str, meaning: str | None
) -> int | None:
    if (number := whole_number(text)) is not None:
        return _unsigned(name, variable, number)
    if found := _HEX.fullmatch(text):
        return int(found[1], 16)
    if _BYTES.fullmatch(text):
        return _from_bytes(variable, text)
    if meaning is not None:
        return None
    if vendor.reads_labels:
        if (code := vendor.code_of(name, _ZERO_FRACTION.sub("", text))) is not None:
            return code
        if name == "M_VERSION" and (found := _VERSION.fullmatch(text)):
            return int(found[1]) << 4 | int(found[2])
    if name in ("NID_PACKET", "NID_MESSAGE") and (found := _WITH_TITLE.fullmatch(text)):
        return int(found[1])
    if (found := _WITH_UNIT.fullmatch(text)) and _amount_is_code(vendor, name):
        return _unsigned(name, variable, whole_number(found[1]) or 0)
    return None


def _amount_is_code(vendor: Vendor, name: str) -> bool:
    """As for a length in bits; not for a speed in steps of 5 km/h, or a distance with a scale."""
    variables = vendor.variables.get(name, ())
    return name == MILLISECONDS or (
        bool(variables)
        and all(each.unit and each.step == 1 and not each.scaled_by for each in variables)
    )


def _unsigned(name: str, variable: Variable | None, number: int) -> int | None:
    if name == "YEAR" and CENTURY <= number < CENTURY + 100:
        return number - CENTURY
    if number >= 0:
        return number
    if variable and variable.signed and -number <= 1 << variable.bits - 1:
        return number + (1 << variable.bits)
    return None


def _digit_string(variable: Variable, text: str, meaning: str | None) -> int | None:
    """The code for digits as they are dialled, filled with F. None if `text` is the code itself.

    A code that starts with a digit other than 0 has more decimal places than there are digits.
    """
    places = variable.bits // 4
    if not text or len(text) > places or not _DIGITS.fullmatch(text):
        return None
    if meaning is not None and text.isdigit():
        as_code = f"{int(text):X}".rstrip("F").lstrip("0")
        if meaning.lstrip("0") != text.lstrip("0") or as_code == text.lstrip("0"):
            return None
        text = meaning if 0 < len(meaning) <= places else text
    elif variable.name == "NID_OPERATIONAL" and len(text) == places and text.isdigit():
        text = str(int(text))  # Hasler pads a train number with zeros, which are not part of it
    return int(text.ljust(places, "F"), 16)


def _from_bytes(variable: Variable | None, text: str) -> int | None:
    """A bit set is printed with its lowest byte first."""
    data = _bytes(text)
    if data is None or variable is None:
        return None if data is None else int.from_bytes(data)
    whole = variable.kind == "bitset" and len(data) * 8 >= variable.bits
    return int.from_bytes(data, "little") if whole else None


def _bytes(text: str) -> bytes | None:
    numbers = [int(each) for each in text.split("|") if each.strip()]
    return bytes(numbers) if max(numbers) < 256 else None


def _opaque_bits(text: str) -> int:
    """The width that bytes or hex digits show by themselves; else 0."""
    if found := _HEX.fullmatch(text):
        return 4 * len(found[1])
    return 8 * len(_bytes(text) or b"") if _BYTES.fullmatch(text) else 0


def _characters(text: str) -> str:
    if _BYTES.fullmatch(text) and (data := _bytes(text)):
        text = data.decode("latin-1")
    return text.rstrip("\x00")
