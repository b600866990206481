"""Tables, indexed by code, that turn header variables into columns with one gather."""

from collections.abc import Callable
from functools import cache
from typing import Any

import numpy as np

from zbms_codec.language.catalogue import version_text
from zbms_codec.layout import Variable
from zbms_codec.layout.columnar.bits import Ints, Mask
from zbms_codec.layout.columnar.cursor import ABSENT
from zbms_jru.editions.model import CENTURY, Edition


@cache
def ordinary(variable: Variable) -> Mask:
    """Whether each code is neither special nor spare. The last entry is for ABSENT."""
    table = np.ones((1 << variable.bits) + 1, np.bool_)
    table[[*variable.values, ABSENT]] = False
    for low, high in variable.spare:
        table[low : high + 1] = False
    return table


@cache
def speeds(variable: Variable) -> Any:
    """In km/h; ABSENT for a spare code."""
    known = ordinary(variable)
    table = np.where(known, np.arange(len(known)) * int(variable.step), ABSENT)
    table[[code for code, label in variable.values.items() if label == "standstill"]] = 0
    return table.astype(np.int16)


@cache
def months() -> tuple[Ints, Ints]:
    """For each month of the century: its first day, counted from 1970, and its length."""
    each = np.datetime64(f"{CENTURY}-01") + np.arange(1201)
    firsts = each.astype("datetime64[D]").astype(np.int64)
    return firsts[:-1], np.diff(firsts)


@cache
def labels(
    variable: Variable | None, label: Callable[[Variable, int], str | None]
) -> tuple[str | None, ...]:
    return tuple(label(variable, code) for code in range(1 << variable.bits)) if variable else ()


@cache
def topics(edition: Edition) -> tuple[str | None, ...]:
    named = {number: message.topic for number, message in edition.messages.items()}
    return tuple(map(named.get, range(1 << edition.variables["NID_MESSAGE"].bits)))


def mode(variable: Variable, code: int) -> str | None:
    return variable.values.get(code)


def level(variable: Variable, code: int) -> str | None:
    """Baseline 2 calls level NTC level STM."""
    label = variable.values.get(code)
    return label and label.removeprefix("level ").replace("STM", "NTC")


def version(variable: Variable, code: int) -> str:
    return version_text(code)
