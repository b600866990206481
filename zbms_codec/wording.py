"""Wording that several messages share."""

from collections.abc import Iterable


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def spelling_hint(word: object, known: Iterable[str]) -> str:
    """` (did you mean X?)` if a known word differs by a letter or two, or by case; else empty."""
    from difflib import get_close_matches

    by_lower_case = {each.lower(): each for each in known}
    close = get_close_matches(str(word)[:60].lower(), by_lower_case, n=1, cutoff=0.8)
    return f" (did you mean {by_lower_case[close[0]]}?)" if close else ""


def printable(text: str) -> str:
    """Spell out control and direction characters, so that recorded text stays text."""
    if text.isprintable():
        return text
    return "".join(c if c.isprintable() else c.encode("unicode_escape").decode() for c in text)
