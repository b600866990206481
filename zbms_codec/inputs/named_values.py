"""One row or JSON object: a telegram, or shaped bits with their user data, and labels."""

from functools import lru_cache
from typing import NamedTuple

from bitarray import bitarray

from zbms_codec.errors import InputError
from zbms_codec.files.tables import column_key
from zbms_codec.inputs import length_checks
from zbms_codec.inputs.interface import Found, Role
from zbms_codec.inputs.notation import Spelling, must_spell
from zbms_codec.inputs.reading import ReadOptions

_ROLES: dict[str, Role | None] = {
    **dict.fromkeys(("shaped", "shapedhex", "shapeddata", "shapedtelegram"), "shaped"),
    **dict.fromkeys(("deshaped", "unshaped", "userdata", "userbits", "userhex"), "user"),
    **dict.fromkeys(("telegram", "telegramm", "télégramme", "telegramma", "hex", "base64"), None),
}
_KINDS: dict[str, Role] = {
    **dict.fromkeys(("balise", "loop"), "user"),
    **dict.fromkeys(("radio_to_train", "radio_to_track"), "message"),
    **dict.fromkeys(("packet_to_train", "packet_to_track"), "message"),
}
# What the reader works out for itself, or takes from the bits.
_NOT_LABELS = ("errorcode", "fields", "nbits")


@lru_cache(maxsize=256)
def is_telegram_name(name: str) -> bool:
    return column_key(name) in _ROLES


@lru_cache(maxsize=256)
def role_of(name: str) -> Role | None:
    return _ROLES.get(column_key(name))


class Cell(NamedTuple):
    column: str
    text: str
    spelling: Spelling | None = None


def from_cells(
    place: str, line: int | None, cells: list[Cell], labels: dict[str, str], options: ReadOptions
) -> Found:
    """`cells` are those that should hold bits; `kind`, `version` and `nbits` labels are heeded."""
    kind = labels.get("kind") if labels.get("kind") in _KINDS else None
    if kind and _KINDS[kind] == "message":
        options = options | {"message": True}
    nbits = labels.get("nbits", "").removesuffix(".0") if kind else ""
    if nbits and nbits != str(len(cells[0].text)) and not cells[0].text.strip("01"):
        options, cells = options | {"form": "hex"}, [cell._replace(spelling=None) for cell in cells]
    spelled = [(cell.spelling or must_spell(cell.text, options), cell.column) for cell in cells]
    spelled.sort(key=_shaped_last)
    (bits, form), column = spelled[-1]
    role, stated = role_of(column), None
    if len(spelled) > 1:
        stated = _user_data_of_pair(spelled)
        role = "shaped"
    if kind and nbits and role != "shaped":
        role = _KINDS[kind]
        bits = _cut(bits, nbits)
    elif nbits and stated is not None:
        stated = _cut(stated, nbits)
    if options.get("message"):
        role = "message"
    version = labels.get("version") if kind else None
    for name in _NOT_LABELS:
        labels.pop(name, None)
    return Found(place, line, labels, (form,), bits, role, stated, (), kind, version)


def _shaped_last(item: tuple[Spelling, str]) -> tuple[bool, bool, int]:
    (bits, _), column = item
    return role_of(column) != "user", role_of(column) == "shaped", _shaped_length(bits)


def _shaped_length(bits: bitarray) -> int:
    return length_checks.SHAPED_LENGTHS.get(len(bits), 0)


def _user_data_of_pair(spelled: list[tuple[Spelling, str]]) -> bitarray:
    (user, _), user_column = spelled[0]
    (shaped, _), shaped_column = spelled[-1]
    is_shaped = _shaped_length(shaped) or role_of(shaped_column) == "shaped"
    is_user = not _shaped_length(user) or length_checks.is_unfilled(user)
    if len(spelled) == 2 and is_shaped and is_user and role_of(user_column) != "shaped":
        return user
    sizes = ", ".join(f"{column} ({len(bits)} bits)" for (bits, _), column in spelled)
    raise InputError(f"{sizes} are not shaped bits with their user data: choose one with --column")


def _cut(bits: bitarray, nbits: str) -> bitarray:
    if not (nbits.isdecimal() and len(nbits) < 9 and 0 <= len(bits) - int(nbits) < 8):
        raise InputError(f"nbits is {nbits[:20]}, but {len(bits)} bits are given")
    return bits[: int(nbits)]
