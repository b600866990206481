"""English text that a page can show in another language, from gettext catalogues.

`_("{name} is missing", name=name)` is an ordinary English string that also remembers its template
and values. A `Translator` looks the template up in `specs/translations/DOMAIN.LANGUAGE.po` and
fills it in again. There is one domain for each kind of page, and `pages` for what they share.
"""

from collections.abc import Iterable, Mapping
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING

import zbms_specs
from zbms_codec.errors import InputError

if TYPE_CHECKING:
    import gettext

LANGUAGES = ("en", "de", "fr", "it")
SHARED_DOMAIN = "pages"
CATALOGUES = Path(zbms_specs.__file__).parent / "translations"


class Text(str):
    """The English text, with the template and the values that it was made from."""

    template: str
    values: Mapping[str, object]
    plural: tuple[str, int] | None = None  # the plural template, and the count that chooses


def _(template: str, /, **values: object) -> Text:
    """Text for translation. The template is a literal with `str.format` fields."""
    text = Text(template.format_map(values) if values else template)
    text.template, text.values = template, values
    return text


def ngettext(singular: str, plural: str, count: int, /, **values: object) -> Text:
    """Text whose form depends on a count. The field `{n}` shows the count."""
    text = _(singular if count == 1 else plural, n=f"{count:,}", **values)
    text.template, text.plural = singular, (plural, count)
    return text


def joined(parts: Iterable[object], separator: str = ", ") -> Text:
    """`separator.join(parts)`, in which each part can still be translated."""
    values = {f"p{number}": part for number, part in enumerate(parts)}
    return _(separator.join(f"{{{name}}}" for name in values), **values)


class Translator:
    """The catalogue of one domain in one language. Text that it lacks stays English."""

    def __init__(self, domain: str, language: str) -> None:
        if language not in LANGUAGES:
            raise InputError(f"{language!r} is none of {', '.join(LANGUAGES)}", "language")
        self.language = language
        self._catalogue = _catalogue(domain, language)

    def __call__(self, text: str) -> str:
        """A `Text` in this language. Any other string is user data, and stays as it is."""
        if not isinstance(text, Text) or not text:
            return str(text)
        if text.plural:
            template = self._catalogue.ngettext(text.template, *text.plural)
        else:
            template = self._catalogue.gettext(text.template)
        values = {k: self(v) if isinstance(v, Text) else v for k, v in text.values.items()}
        if text.plural and self.language != "en":
            values["n"] = text.plural[1]  # a comma between thousands would be read as decimal
        return template.format_map(values) if values else template


@cache
def _catalogue(domain: str, language: str) -> "gettext.NullTranslations":
    """Compiled in memory, so that a changed .po file needs no build step."""
    import gettext
    import io

    found = gettext.NullTranslations()
    for name in (domain, SHARED_DOMAIN):
        if (path := CATALOGUES / f"{name}.{language}.po").exists():
            from babel.messages import mofile, pofile

            compiled = io.BytesIO()
            with path.open("rb") as file:
                mofile.write_mo(compiled, pofile.read_po(file, abort_invalid=True))
            compiled.seek(0)
            found.add_fallback(gettext.GNUTranslations(compiled))
    return found
