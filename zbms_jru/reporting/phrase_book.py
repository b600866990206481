"""Makes the English text of the views translatable.

The views word their events, places and reasons in SQL, in English. specs/terms/phrases.yaml lists
those phrases as gettext templates. Text that fits none of them stays as it is.
"""

import re
from functools import cache, lru_cache
from string import Formatter

from zbms_codec.files.entries import spec_entry
from zbms_codec.translation import Text, _, joined
from zbms_jru.analyses.terms import mode_names, status_names

# What a field of a template matches, by its name without a final digit.
_FIELDS = {
    "n": r"-?\d+(?:\.\d+)?",
    "code": r"[^\s,;]+",
    "phrase": r"[^,;]+?",  # itself a phrase of the book
    "list": r"\d+(?:, \d+)*",
    "name": r"[^;]+?",
    "text": r".*",  # as recorded or supplied
}
_SEPARATORS = ("; ", ", ", ": ")
_LONGEST = 2000  # characters; a text from the trackside has up to 255


@lru_cache(maxsize=4096)
def recognised(english: str) -> str:
    """The same text as a `Text`, as far as its phrases are in the book."""
    fixed, patterns = _book()
    if english in fixed:
        return _(english)
    if len(english) > _LONGEST:
        return english
    for template, pattern in patterns:
        if match := pattern.fullmatch(english):
            values = {
                name: recognised(value) if name.startswith("phrase") else value
                for name, value in match.groupdict().items()
            }
            if all(isinstance(v, Text) for name, v in values.items() if name.startswith("phrase")):
                return _(template, **values)
    for separator in _SEPARATORS:
        first, found, rest = english.partition(separator)
        if found:
            return joined([recognised(first), recognised(rest)], separator)
    return english


@cache
def _book() -> tuple[set[str], list[tuple[str, re.Pattern[str]]]]:
    """The phrases without a field, and the others with their patterns, the longest first."""
    groups = spec_entry("terms/phrases.yaml").mapping("phrases")["phrases"].pairs()
    phrases = [each.text("a phrase") for _name, group in groups for each in group.items(most=1000)]
    phrases += [row["en"] for row in (*mode_names(), *status_names())]
    templates = sorted((each for each in phrases if "{" in each), key=len, reverse=True)
    return set(phrases) - set(templates), [(each, _pattern(each)) for each in templates]


def _pattern(template: str) -> re.Pattern[str]:
    parts = (
        re.escape(words) + (f"(?P<{name}>{_FIELDS[name.rstrip('0123456789')]})" if name else "")
        for words, name, *_format in Formatter().parse(template)
    )
    return re.compile("".join(parts), re.DOTALL)
