"""What a raw code means. Special and spare codes are tested before any scaling."""

from decimal import Decimal
from fractions import Fraction
from functools import lru_cache

from zbms_codec.layout.model import SCALE_FACTORS, Variable


def is_spare(variable: Variable, raw: int) -> bool:
    """Whether the standard gives this code no meaning."""
    if not variable.has_spare_codes or raw in variable.values:
        return False
    if variable.kind == "bcd" and not set(digits(variable, raw)).isdisjoint("ABCDE"):
        return True
    return any(low <= raw <= high for low, high in variable.spare) or any(
        raw >> low & (1 << high - low + 1) - 1 for low, high in variable.spare_bits
    )


def step_of(variable: Variable, scale: int | None) -> Fraction | None:
    """The amount of one code step; None if it depends on a scale that is spare or was not read."""
    if variable.scaled_by is None:
        return variable.step
    return None if scale is None else SCALE_FACTORS.get(scale)


def quantity(variable: Variable, raw: int, scale: int | None = None) -> Fraction | None:
    """The exact amount in the variable's unit; None for special, spare and named codes."""
    if raw in variable.values or is_spare(variable, raw):
        return None
    if variable.kind == "table":
        return Fraction(variable.table[raw])
    step = step_of(variable, scale)
    if variable.kind != "number" or variable.parts or step is None:
        return None
    if variable.signed and raw >> variable.bits - 1:
        raw -= 1 << variable.bits
    return raw * step + variable.offset


@lru_cache(maxsize=1 << 16)
def describe(variable: Variable, raw: int, scale: int | None = None) -> str:
    """The code in words, with its unit. A code with two readings is given with both."""
    if raw in variable.values:
        return variable.values[raw]
    if is_spare(variable, raw):
        return "spare"
    text = _plain(variable, raw, scale)
    if raw in variable.later_values:
        return f"{text} (from {variable.later_edition} on: {variable.later_values[raw]})"
    for low, high, label in variable.ranges:
        if low <= raw <= high:
            return f"{text} ({label})"
    return text


def _plain(variable: Variable, raw: int, scale: int | None) -> str:
    if variable.kind == "bcd":
        return digits(variable, raw).rstrip("F") or "no digits"
    if variable.kind == "latin1":
        text = raw.to_bytes(variable.bits // 8).decode("latin-1")
        return text.rstrip("\0") if variable.bits > 8 else text
    if variable.kind == "bitset":
        set_bits = (bit for bit in range(variable.bits) if raw >> bit & 1)
        return ", ".join(variable.flags.get(bit, f"bit {bit}") for bit in set_bits) or "none"
    if variable.kind == "version":
        return ".".join(str(value) for _, value in parts(variable, raw))
    if variable.parts:
        return ", ".join(f"{name} {value}" for name, value in parts(variable, raw))
    if variable.kind in ("id", "enum", "pad"):
        return str(raw)
    amount = quantity(variable, raw, scale)
    return "unknown: no valid scale" if amount is None else with_unit(variable, amount)


def with_unit(variable: Variable, amount: Fraction) -> str:
    whole = amount.denominator == 1
    number = amount if whole else f"{Decimal(amount.numerator) / amount.denominator:f}"
    return f"{number} {variable.unit}".rstrip()


def digits(variable: Variable, raw: int) -> str:
    return f"{raw:0{variable.bits // 4}X}"


def parts(variable: Variable, raw: int) -> list[tuple[str, int]]:
    found, left = [], variable.bits
    for name, width in variable.parts:
        left -= width
        found.append((name, raw >> left & (1 << width) - 1))
    return found
