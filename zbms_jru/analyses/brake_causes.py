"""specs/operating/brake_causes.yaml, checked: each cause with its sentence and its indicators."""

import re
from collections.abc import Collection, Iterator
from functools import cache
from typing import Any

from zbms_codec.files.entries import Entry, spec_entry
from zbms_jru.analyses import terms
from zbms_jru.analyses.sql_files import sql_files

_FILE = "operating/brake_causes.yaml"
_FORMS = ("status", "code", "sign")
_TIMES = ("due_s", "from_s", "to_s")
_CONDITIONS = ("brake", "trip", "mode", "weak", "demands", *_TIMES)
_DAY_S = 86_400


@cache
def sentences() -> dict[str, str]:
    """For each cause, the sentence that explains it."""
    return {
        name.value: cause["sentence"].text("a sentence")
        for name, cause in spec_entry(_FILE).pairs()
    }


def cause_rules(causes: Entry | None = None) -> Iterator[dict[str, Any]]:
    """One row for each indicator of each cause, with the conditions of both."""
    statuses = [row["en"] for row in terms.status_names()]
    signs = _signs()
    for rank, (name, cause) in enumerate((causes or spec_entry(_FILE)).pairs()):
        cause.mapping("sentence", "indicators", *_CONDITIONS)["sentence"].text("a sentence")
        shared = {"cause": name.text("a name"), "rank": rank, "weak": False} | _conditions(cause)
        for indicator in cause["indicators"].items(least=1, most=100):
            indicator.mapping(*_FORMS, "text", *_CONDITIONS)
            yield shared | _conditions(indicator) | _indicator(indicator, statuses, signs)
        # The mapping of a table of signals may name the cause for one of its texts.
        mapped = {"form": "mapped", "indicator": shared["cause"], "weak": False}
        yield {"cause": shared["cause"], "rank": rank, "trip": shared.get("trip")} | mapped


def _indicator(entry: Entry, statuses: Collection[str], signs: Collection[str]) -> dict[str, str]:
    forms = [form for form in _FORMS if entry[form].given]
    if len(forms) != 1:
        raise entry.error(f"exactly one of {', '.join(_FORMS)} is needed")
    (form,) = forms
    if form == "code":
        name = entry[form].text("the label of a code")
    else:
        name = entry[form].choice(statuses if form == "status" else signs)
    text = entry["text"].text("a few words") if entry["text"].given else name.replace("_", " ")
    return {"form": form, "indicator": name, "text": text}


def _conditions(entry: Entry) -> dict[str, Any]:
    found: dict[str, Any] = {}
    if entry["brake"].given:
        found["brake"] = entry["brake"].choice(("service", "emergency"))
    if entry["mode"].given:
        found["mode"] = terms.modes(entry["mode"])
    flags = ("trip", "weak", "demands")
    found |= {key: entry[key].flag(False) for key in flags if entry[key].given}
    return found | {key: entry[key].number(-_DAY_S, _DAY_S) for key in _TIMES if entry[key].given}


def _signs() -> list[str]:
    """The quoted identifiers in the SQL that works the signs out."""
    texts = (each.text for name, each in sql_files().items() if name.endswith("_indicators"))
    return sorted({sign for text in texts for sign in re.findall(r"'([a-z]+_\w+)'", text)})
