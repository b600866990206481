"""From what a person writes (`40 km/h`, `nominal`, `raw 8`) to the raw code. Nothing is rounded.

A bare number is taken only where it cannot be misread: `V_TSR: 40` could be 40 km/h or code 40.
"""

import re
from fractions import Fraction
from typing import Any

from zbms_codec.errors import EncodeError
from zbms_codec.files.yaml_files import THOUSANDS
from zbms_codec.layout.meaning import describe, is_spare, quantity, step_of, with_unit
from zbms_codec.layout.model import Variable

_RAW = re.compile(r"raw\s+(\d{1,160}|0x[0-9a-f]{1,128})\Z", re.ASCII)
_AMOUNT = re.compile(r"([-+]?\d{1,160}(?:\.\d{1,20})?)\s*(.*)\Z", re.ASCII)
_UNIT_SPELLINGS = {"kmh": "km/h", "‰": "permille", "m/s²": "m/s2", "bits": "bit", "bytes": "byte"}


def to_raw(variable: Variable, value: Any, scale: int | None = None) -> int:
    """The code for a number, a label, an amount with its unit or `raw N`. Raises EncodeError."""
    if type(value) not in (int, float, str):
        raise _refuse(variable, "this is no value", scale)
    if type(value) is float and value.is_integer() and variable.kind != "version":
        value = int(value)  # pandas makes floats of a column of whole numbers with empty cells
    text = " ".join(str(value).split()).casefold()
    if match := _RAW.match(text):
        return _in_range(variable, int(match[1], 16 if "x" in text else 10))
    if type(value) is int and _number_is_code(variable):
        return _in_range(variable, value)
    for code, label in (*variable.values.items(), *variable.later_values.items()):
        if label.casefold().replace(" ", "") == text.replace(" ", ""):
            return code
    if variable.kind == "latin1":
        return _text(variable, value)
    if variable.kind == "bcd":
        return _digits(variable, value)
    if variable.kind == "bitset":
        return _flags(variable, text)
    if variable.ranges or variable.later_values:
        text = text.partition(" (")[0]
    if variable.parts:
        return _parts(variable, text)
    if text.isascii() and text.isdigit() and len(text) < 160 and _number_is_code(variable):
        return _in_range(variable, int(text))
    if variable.kind in ("number", "table") and (match := _AMOUNT.match(text)):
        if re.fullmatch(THOUSANDS, match[1]):
            cause = f"{match[1]} may mean {match[1].replace('.', '')} or {float(match[1]):g}"
            raise _refuse(variable, cause, scale)
        return _amount(variable, Fraction(match[1]), match[2], scale)
    raise _refuse(variable, f"{str(value)[:60]!r} is not understood", scale)


def written_raw(code: Any) -> str:
    """A raw code in the form that `to_raw` takes for any variable."""
    return f"raw {int(code) if isinstance(code, float) and code.is_integer() else code}"


def to_written(variable: Variable, raw: int, scale: int | None = None) -> int | str:
    """The most readable form that `to_raw` turns back into this code."""
    if variable.kind == "id" and not variable.parts and _number_is_code(variable):
        return raw
    text = describe(variable, raw, scale)
    try:
        if to_raw(variable, text, scale) == raw:
            return raw if text == str(raw) and _number_is_code(variable) else text
    except EncodeError:
        pass
    return f"raw {raw}"


def allowed(variable: Variable, scale: int | None = None) -> str:
    """The values that can be written, in words."""
    labels = list(variable.values.values())
    if variable.kind == "enum":
        return ", ".join(labels)
    step = step_of(variable, scale)
    if variable.kind == "bcd":
        main = f"up to {variable.bits // 4} digits, in quotes"
    elif variable.kind == "latin1":
        main = f"up to {variable.bits // 8} characters of ISO 8859-1"
    elif variable.kind == "bitset":
        main = "any of " + ", ".join(variable.flags.values())
    elif variable.kind == "table":
        main = f"{', '.join(map(str, variable.table))} {variable.unit}"
    elif variable.kind == "version":
        main = "X.Y"
    elif variable.parts:
        main = ", ".join(f"{name} 0 to {(1 << width) - 1}" for name, width in variable.parts)
    elif variable.kind in ("id", "pad") or step is None:
        return f"{'raw ' if variable.kind == 'number' else ''}0 to {(1 << variable.bits) - 1}"
    else:
        ends = (code * step + variable.offset for code in _amount_codes(variable))
        low, high = (with_unit(variable, amount) for amount in ends)
        main = f"{low} to {high} in steps of {with_unit(variable, step)}"
    return ", ".join([main, *labels])


def _amount_codes(variable: Variable) -> tuple[int, int]:
    """The lowest and highest code that is an amount."""
    if variable.signed:
        return -(1 << variable.bits - 1), (1 << variable.bits - 1) - 1
    low, high = 0, (1 << variable.bits) - 1
    taken = sorted([*variable.spare, *((code, code) for code in variable.values)])
    for first, last in taken:
        low = last + 1 if first <= low <= last else low
    for first, last in reversed(taken):
        high = first - 1 if first <= high <= last else high
    return low, high


def _number_is_code(variable: Variable) -> bool:
    if variable.kind == "number" and not variable.parts:
        return variable.step == 1 and not (variable.scaled_by or variable.signed or variable.offset)
    numeric_labels = variable.kind != "version" and any(
        label.isdigit() for label in variable.values.values()
    )
    return variable.kind not in ("bcd", "latin1", "table") and not numeric_labels


def _refuse(variable: Variable, cause: str, scale: int | None = None) -> EncodeError:
    return EncodeError(f"{cause}; allowed: {allowed(variable, scale)}")


def _in_range(variable: Variable, raw: int) -> int:
    if not 0 <= raw < 1 << variable.bits:
        limit = (1 << variable.bits) - 1
        raise EncodeError(f"{raw} does not fit in {variable.bits} bits; allowed: 0 to {limit}")
    return raw


def _amount(variable: Variable, amount: Fraction, unit: str, scale: int | None) -> int:
    shown, step = with_unit(variable, amount), step_of(variable, scale)
    if step is None:
        raise _refuse(variable, f"{shown} needs a valid {variable.scaled_by} before it")
    # Without its unit, a number is taken only if amount and code are the same.
    same = not variable.offset and (amount == 0 or (step == 1 and variable.kind == "number"))
    if not unit and variable.unit and not same:
        number = shown.split()[0]
        raise _refuse(variable, f"write '{shown}', or 'raw {number}' for the code", scale)
    if unit and _UNIT_SPELLINGS.get(unit, unit) != variable.unit.casefold():
        raise _refuse(variable, f"the unit {unit!r} is not this variable's", scale)
    if variable.kind == "table":
        if amount not in variable.table:
            raise _refuse(variable, f"{shown} has no code")
        return variable.table.index(int(amount))
    steps = (amount - variable.offset) / step
    if steps.denominator != 1:
        above = f" above {with_unit(variable, variable.offset)}" if variable.offset else ""
        cause = f"{shown} is not a multiple of {with_unit(variable, step)}{above}"
        raise _refuse(variable, cause, scale)
    raw = int(steps) % (1 << variable.bits)
    if quantity(variable, raw, scale) != amount:
        cause = f"is the code for {variable.values[raw]!r}" if raw in variable.values else ""
        cause = cause if raw == steps and cause else "is out of range"
        raise _refuse(variable, f"{shown} {cause}", scale)
    return raw


def _text(variable: Variable, value: Any) -> int:
    size = variable.bits // 8
    if not isinstance(value, str) or len(value) > size or any(ord(c) > 255 for c in value):
        raise _refuse(variable, f"{str(value)[:60]!r} does not fit")
    return int.from_bytes(value.encode("latin-1").ljust(size, b"\0"))


def _digits(variable: Variable, value: Any) -> int:
    """Only text: a bare number could as well be the code."""
    size = variable.bits // 4
    text = "" if value == "no digits" else value
    if not isinstance(text, str) or not re.fullmatch(f"[0-9Ff]{{0,{size}}}", text):
        raise _refuse(variable, f"{str(value)[:60]!r} is not taken as digits")
    raw = int(text.ljust(size, "F"), 16)
    if is_spare(variable, raw):
        raise _refuse(variable, f"{value!r} is a spare code")
    return raw


def _flags(variable: Variable, text: str) -> int:
    bits = {f"bit {bit}": bit for bit in range(variable.bits)}
    bits |= {label.casefold(): bit for bit, label in variable.flags.items()}
    names = [] if text == "none" else [name.strip() for name in text.split(",")]
    for name in names:
        if name not in bits:
            raise _refuse(variable, f"{name[:60]!r} is no flag")
    return sum({1 << bits[name] for name in names})


def _parts(variable: Variable, text: str) -> int:
    if variable.kind == "version":
        pattern = r"(\d{1,9})\.(\d{1,9})"
    else:
        pattern = ", ?".join(rf"{re.escape(n.casefold())} (\d{{1,160}})" for n, _ in variable.parts)
    if not (match := re.fullmatch(pattern, text, re.ASCII)):
        raise _refuse(variable, f"{text[:60]!r} is not understood")
    raw = 0
    for (name, width), number in zip(variable.parts, map(int, match.groups()), strict=True):
        if number >> width:
            raise _refuse(variable, f"{name} {number} does not fit in {width} bits")
        raw = raw << width | number
    return raw
