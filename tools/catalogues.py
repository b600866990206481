"""Bring the gettext catalogues in specs/translations up to date with the texts in the source.

New texts get an empty translation, and texts that are gone are removed. Name domains to update
only those.
"""

import sys
from collections.abc import Iterator
from pathlib import Path

import yaml
from babel.messages import Catalog, pofile
from babel.messages.extract import extract_from_dir

from zbms_codec.translation import CATALOGUES, LANGUAGES

ROOT = Path(__file__).parent.parent
DOMAINS = yaml.safe_load((CATALOGUES / "domains.yaml").read_bytes())
HEADER = "# The translations are model-made and have not been reviewed."
# Newer releases of Babel add a third form for whole millions, which no text here needs.
_PLURAL = {"de": "(n != 1)", "fr": "(n > 1)", "it": "(n != 1)"}
_METHODS = [("**.py", "python"), ("**.html", "jinja2.ext:babel_extract")]

MessageId = str | tuple[str, ...]


def texts(domain: str) -> list[MessageId]:
    """Every text of a domain, in the order of the source."""
    found: list[MessageId] = []
    for folder in DOMAINS[domain]["sources"]:
        options = {"**.html": {"silent": "false"}}
        for _, _, message, _, _ in extract_from_dir(ROOT / folder, _METHODS, options):
            found.append(message if isinstance(message, str) else tuple(message[:2]))
    for pattern, keys in DOMAINS[domain].get("data", {}).items():
        for path in sorted(ROOT.glob(pattern)):
            found += _values(yaml.safe_load(path.read_bytes()), keys, wanted=False)
    return list(dict.fromkeys(found))


def _values(node: object, keys: list[str], *, wanted: bool) -> Iterator[str]:
    if isinstance(node, dict):
        for key, value in node.items():
            yield from _values(value, keys, wanted=wanted or key in keys)
    elif isinstance(node, list):
        for value in node:
            yield from _values(value, keys, wanted=wanted)
    elif wanted and isinstance(node, str):
        yield node


def read(domain: str, language: str) -> Catalog:
    """The catalogue as it is on disk; an empty one if there is none yet."""
    path = CATALOGUES / f"{domain}.{language}.po"
    if not path.exists():
        return Catalog(locale=language)
    with path.open("rb") as file:
        return pofile.read_po(file, locale=language)


def write(domain: str, language: str, known: Catalog) -> None:
    """Write the domain's texts, with the translations that `known` has."""
    catalogue = Catalog(locale=language)
    catalogue.mime_headers = [("Plural-Forms", f"nplurals=2; plural={_PLURAL[language]};")]
    for text in texts(domain):
        old = known.get(text if isinstance(text, str) else text[0])
        string = old.string if old else None
        if isinstance(string, tuple | list):
            string = string[0], string[-1] or string[1]
        catalogue.add(text, string).flags.clear()
    # Babel's own header has dates and placeholders for names, which would change with every run.
    fields = (
        f"Language: {language}",
        "Content-Type: text/plain; charset=utf-8",
        f"Plural-Forms: {catalogue.plural_forms}",
    )
    header = "".join(f'"{field}\\n"\n' for field in fields)
    with (CATALOGUES / f"{domain}.{language}.po").open("wb") as file:
        file.write(f'{HEADER}\nmsgid ""\nmsgstr ""\n{header}\n'.encode())
        pofile.write_po(file, catalogue, width=0, omit_header=True)


if __name__ == "__main__":
    for name in sys.argv[1:] or DOMAINS:
        for each in LANGUAGES[1:]:
            write(name, each, read(name, each))
