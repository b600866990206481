"""The labels of an edition's codes and flags, as the rows of the `codes` view."""

from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

from zbms_codec.files.entries import spec_entry
from zbms_codec.layout import Read, walk
from zbms_jru.editions.loading import edition


class Code(NamedTuple):
    """The label of the code `raw`, or else of the flag `bit`, from 0 for the least significant."""

    edition: str
    variable: str
    raw: int | None
    bit: int | None
    bits: int
    label: str
    description: str | None
    verified: bool


def code_rows(name: str) -> Iterator[Code]:
    """Every label of the edition `name`. Raises InputError if there is no such edition.

    A variable that only unverified messages use is unverified too.
    """
    found = edition(name)
    layouts = [found.header, *(each.layout for each in found.messages.values() if each.verified)]
    confirmed = {item.variable for each in layouts for item in walk(each) if isinstance(item, Read)}
    for variable in found.variables.values():
        verified = variable.verified and variable in confirmed
        for raw, label in sorted(variable.values.items()):
            yield Code(name, variable.name, raw, None, variable.bits, label, None, verified)
        for bit, label in sorted(variable.flags.items()):
            shows = _symbols().get(label)
            yield Code(name, variable.name, None, bit, variable.bits, label, shows, verified)


@cache
def _symbols() -> dict[str, str]:
    symbols = spec_entry("recorder/dmi_symbols.yaml").pairs()
    return {name.text("a symbol's name"): shows.text("text") for name, shows in symbols}
