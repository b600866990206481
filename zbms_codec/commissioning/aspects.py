"""What the name of an aspect means, by the words of `specs/site/aspects.yaml`."""

import re
import unicodedata
from functools import cache, lru_cache

from zbms_codec.files.entries import spec_entry
from zbms_codec.railway.site_list.columns import spelling_key

KINDS = ("default", "caution", "stop", "dark", "flashing", "shunting", "proceed")


def aspect_name(text: str) -> str:
    """One spelling of a name: lower case, but upper case for an LEU's mask, such as `10XX`."""
    name = " ".join(text.lower().split())
    return name if name.strip("01x") else name.upper()


@lru_cache(maxsize=4096)
def aspect_kind(name: str) -> str:
    """One of `KINDS`; empty if the name is not understood."""
    words = _words(name)
    found = [kind for kind, phrases in _phrases().items() if any(p in words for p in phrases)]
    if "proceed" in found and "stop" in found and "caution" not in found:
        return ""  # two signals on one mast; the name does not say which shows what
    return "proceed" if found == ["caution", "proceed"] else next(iter(found), "")


def _words(text: str) -> str:
    words = re.split(r"[\W_]+", unicodedata.normalize("NFC", text[:200]))
    return f" {' '.join(map(spelling_key, words))} "


@cache
def _phrases() -> dict[str, list[str]]:
    root = spec_entry("site/aspects.yaml").mapping(*KINDS)
    return {k: [_words(each.text("a word")) for each in root[k].items(most=100)] for k in KINDS}
