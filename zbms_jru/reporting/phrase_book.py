"""Makes the English text of the views translatable.

The views word their events, places and reasons in SQL, in English. specs/terms/phrases.yaml lists
those phrases as gettext templates. Text that fits none of them stays as it is.
"""

import re
from functools import cache, lru_cache
from string import Formatter, digits

from zbms_codec.files.entries import spec_entry
from zbms_codec.translation import Text, _, joined
from zbms_jru.analyses.terms import mode_names, status_names

# What a field of a template matches, by its name without a final digit.
_FIELDS = {
    "n": r"-?\d+(?:,\d{3})*(?:\.\d+)?",
    "code": r"[A-Z0-9][A-Z0-9/]*[ab]?|\(unknown\)",
    "km": r"-?\d+\.\d+[ab]?",
    "list": r"\d+(?:, \d+)*",
    "phrase": r"[^;]+?",  # itself in the book
    "name": r"[^,;]+?",
    "text": r".*",  # as recorded, supplied or named in a standard
}
_SEPARATOR = re.compile("[;,:] ")
_MOST_CLAUSES = 20  # the views join fewer; the work grows with the square


@lru_cache(maxsize=4096)
def recognised(english: str) -> str:
    """The same text as a `Text`, as far as its phrases are in the book."""
    if (whole := _whole(english)) is not None:
        return whole
    if not 0 < len(_SEPARATOR.findall(english)) < _MOST_CLAUSES:
        return english
    separator = next(each for each in ("; ", ": ", ", ") if each in english)
    return joined(map(recognised, english.split(separator, 1)), separator)


def with_thousands(number: str) -> str:
    """The mark between thousands is translated, as a comma is decimal in the other languages."""
    text, *groups = number.split(",")
    for group in groups:
        text = _("{thousands},{rest}", thousands=text, rest=group)
    return text


@lru_cache(maxsize=4096)
def _whole(english: str) -> Text | None:
    """None unless it is one phrase of the book, or several with separators between them."""
    fixed, patterns = _book()
    if english in fixed:
        return _(english)
    for template, pattern in patterns:
        if match := pattern.fullmatch(english):
            values = {name: _value(name, value) for name, value in match.groupdict().items()}
            if None not in values.values():
                return _(template, **values)
    separators = list(_SEPARATOR.finditer(english))
    for each in separators if len(separators) < _MOST_CLAUSES else ():
        if (first := _whole(english[: each.start()])) and (rest := _whole(english[each.end() :])):
            return joined([first, rest], each[0])
    return None


def _value(field: str, value: str) -> str | None:
    kind = field.rstrip(digits)
    return _whole(value) if kind == "phrase" else with_thousands(value) if kind == "n" else value


@cache
def _book() -> tuple[set[str], list[tuple[str, re.Pattern[str]]]]:
    """The phrases without a field, and the others with their patterns, the most words first."""
    groups = spec_entry("terms/phrases.yaml").mapping("phrases")["phrases"].pairs()
    phrases = [each.text("a phrase") for _name, group in groups for each in group.items(most=1000)]
    phrases += [row["en"] for row in (*mode_names(), *status_names())]
    templates = sorted((each for each in phrases if "{" in each), key=_wording, reverse=True)
    return set(phrases) - set(templates), [(each, _pattern(each)) for each in templates]


def _wording(template: str) -> int:
    return sum(len(words) for words, *_field in Formatter().parse(template))


def _pattern(template: str) -> re.Pattern[str]:
    parts = (
        re.escape(words) + (f"(?P<{name}>{_FIELDS[name.rstrip(digits)]})" if name else "")
        for words, name, *_format in Formatter().parse(template)
    )
    return re.compile("".join(parts), re.DOTALL)
