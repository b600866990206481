"""A driver's identity within free text."""

import re
from collections.abc import Iterable

WITHHELD = "withheld"
_LEAST_DISTINCT = 3  # characters; within a text, a shorter identity could be any word or number


def without_identities(text: str, identities: Iterable[str]) -> str:
    """Masks each where it stands as a word of its own, but not within a date or another number."""
    for identity in identities:
        if len(identity.strip()) >= _LEAST_DISTINCT:
            word = rf"(?<![^\W_])(?<!\d[.,:/-]){identity_pattern(identity)}(?![^\W_])(?![.,:/-]\d)"
            word = (
                word
                if identity.strip().isdigit()
                else rf"(?<!\w){identity_pattern(identity)}(?!\w)"
            )
            text = re.sub(word, WITHHELD, text, flags=re.IGNORECASE)
    return text


def identity_pattern(identity: str) -> str:
    """Leading zeros may differ."""
    return "0*" + re.escape(identity.strip().lstrip("0") or "0")
