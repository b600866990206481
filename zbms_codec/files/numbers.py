"""Numbers as Swiss, German and English offices write them: 1'200.5, 1.200,5, 1,200.5, 12,3+45.

`1.200` and `1,200` are a thousand times apart depending on the writer. They are read by the
decimal mark that the file's other numbers show, and refused if those show none, or both.
"""

import re
from collections.abc import Iterable
from decimal import Decimal

from zbms_codec.translation import _

_GAPS = "'’‘`´ʼ \xa0\u202f\u2009"
_GAPPED = re.compile(rf"[-+]?[0-9]{{1,3}}([{_GAPS}][0-9]{{3}})+([.,][0-9]+)?")
_PLAIN = re.compile(r"[-+]?([0-9]+([.,][0-9]*)?|[.,][0-9]+)([eE][-+]?[0-9]{1,2})?")
_EITHER = re.compile(r"[-+]?[1-9][0-9]{0,2}([.,])[0-9]{3}")
_GROUPED = re.compile(r"[-+]?[1-9][0-9]{0,2}([.,])[0-9]{3}(\1[0-9]{3})*((?!\1)[.,][0-9]+)?")
_UNIT = re.compile(r"\s*(km/h|km|mm|m/s2|m/s²|m|s|‰)$")
_MAX_LENGTH = 40
_OTHER = {".": ",", ",": "."}


def decimal_mark(numbers: Iterable[str], kilometres: Iterable[str]) -> str | None:
    """The one mark that the cells prove. In a kilometre value, any single mark is decimal."""
    marks = {mark for cell in kilometres for mark in _OTHER if cell.count(mark) == 1}
    for cell in numbers:
        text = _UNIT.sub("", cell[:_MAX_LENGTH])
        if _EITHER.fullmatch(text):
            continue
        if grouped := _GROUPED.fullmatch(text):
            marks.add(_OTHER[grouped[1]])
        elif _PLAIN.fullmatch(text) or _GAPPED.fullmatch(text):
            marks.update(mark for mark in _OTHER if mark in text)
    return marks.pop() if len(marks) == 1 else None


def parse_number(cell: str, mark: str | None, unit: str = "") -> Decimal:
    """The value; ValueError says why there is none. `unit` may stand behind the number."""
    text = cell.replace("−", "-").replace("–", "-")
    if len(text) > _MAX_LENGTH:
        raise ValueError(_("is not a number"))
    if (stated := _UNIT.search(text)) and stated[1].replace("²", "2") == unit:
        text = text[: stated.start()]
    if either := _EITHER.fullmatch(text):
        whole = text.replace(either[1], "")
        if mark is None:
            raise ValueError(
                _(
                    "may mean {whole} or a thousandth of it: write {whole}, or 4 decimals",
                    whole=whole,
                )
            )
        text = text if either[1] == mark else whole
    elif grouped := _GROUPED.fullmatch(text):
        text = text.replace(grouped[1], "")
    elif _GAPPED.fullmatch(text):
        text = "".join(c for c in text if c not in _GAPS)
    if not _PLAIN.fullmatch(text):
        raise ValueError(_("is not a number"))
    return Decimal(text.replace(",", "."))


def parse_kilometres(cell: str) -> Decimal:
    """Metres, from `12.345`, `km 12,345`, `12+345` or `12,3+45`."""
    text = cell.lower().removeprefix("km").strip()
    kilometres, plus, metres = (text[1:], "", "") if "e+" in text else text[1:].partition("+")
    kilometres = (text[:1] + kilometres).strip()
    total = 1000 * parse_number(kilometres, "," if "," in kilometres else ".", "km")
    if not plus:
        return total
    if total.is_signed():
        raise ValueError(_("is a negative kilometre plus metres: write it as one number"))
    return total + parse_number(metres.strip(), "," if "," in metres else ".", "m")
