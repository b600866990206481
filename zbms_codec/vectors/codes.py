"""The raw codes that a variable may hold: any one of them, its notable ones, or a spare one."""

from functools import cache

from zbms_codec.layout import Variable
from zbms_codec.layout.meaning import is_spare
from zbms_codec.vectors.rng import Draw

_NOTABLE_SHARE = 0.125  # decoders fail at limits and special codes, which chance seldom gives
_CHARACTERS = bytes([*range(0x20, 0x7F), *range(0xA0, 0x100)])  # the printable of ISO 8859-1


def random_code(variable: Variable, draw: Draw) -> int:
    """Never spare. Notable codes are favoured."""
    if variable.kind == "latin1":
        size = variable.bits // 8
        text = bytes(draw.choice(_CHARACTERS) for _ in range(draw.between(1, size)))
        return int.from_bytes(text.ljust(size, b"\0"))
    notable = notable_codes(variable)
    if variable.kind == "version" or draw.chance(_NOTABLE_SHARE):
        return draw.choice(notable)
    for _ in range(4):
        if variable.kind == "bcd":
            size = variable.bits // 4
            digits = "".join(str(draw.below(10)) for _ in range(draw.between(1, size)))
            code = int(digits.ljust(size, "F"), 16)
        else:
            code = draw.bits(variable.bits) & _usable_bits(variable)
        if not is_spare(variable, code):
            return code
    return draw.choice(notable)


@cache
def notable_codes(variable: Variable) -> tuple[int, ...]:
    """The least and the greatest plain code, and every code that has a name."""
    top = _usable_bits(variable)
    if variable.kind == "bcd":
        ends = [0, int("9" * (variable.bits // 4), 16)]
    elif variable.signed:
        ends = [top >> 1, (top >> 1) + 1]
    else:
        taken = [*variable.spare, *((code, code) for code in variable.values)]
        edges = {0, top, *(low - 1 for low, _ in taken), *(high + 1 for _, high in taken)}
        plain = [c for c in sorted(edges) if 0 <= c <= top and _is_plain(variable, c)]
        ends = plain[:1] + plain[-1:]
    return tuple(sorted({*variable.values, *(c for c in ends if _is_plain(variable, c))}))


def spare_code(variable: Variable, draw: Draw) -> int | None:
    if not variable.spare:
        return None
    code = draw.between(*draw.choice(variable.spare))
    return code if is_spare(variable, code) else None


def _is_plain(variable: Variable, code: int) -> bool:
    return code not in variable.values and not is_spare(variable, code)


@cache
def _usable_bits(variable: Variable) -> int:
    spare = sum((1 << high + 1) - (1 << low) for low, high in variable.spare_bits)
    return (1 << variable.bits) - 1 & ~spare
