"""Render a template that extends `base.html`. Every value is escaped, whatever the file name."""

from functools import cache
from importlib.metadata import version
from pathlib import Path

import jinja2

from zbms_codec.translation import SHARED_DOMAIN, Text, Translator, _, joined, ngettext

_SHARED = Path(__file__).parent / "templates"


def render(
    template: Path, /, *, domain: str = SHARED_DOMAIN, language: str = "en", **context: object
) -> str:
    """The page as text. A template may include its neighbours and the shared templates.

    It can call `_`, `ngettext` and `joined` of `zbms_codec.translation`. Every `Text` that it
    shows is translated by the catalogue of `domain`; the filter `translated` does that early,
    for use before `~` or another filter. Raises `InputError` for an unknown language.
    """
    environment = _environment(template.parent, domain, language)
    return environment.get_template(template.name).render(context)


@cache
def _environment(folder: Path, domain: str, language: str) -> jinja2.Environment:
    translate = Translator(domain, language)
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader([folder, _SHARED], encoding="utf-8"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        finalize=lambda value: _shown(translate(value) if isinstance(value, Text) else value),
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters["translated"] = translate
    environment.globals.update(_=_, ngettext=ngettext, joined=joined)
    environment.globals.update(zbms_version=version("zbms"), language=language)
    return environment


def _shown(value: object) -> object:
    """None is blank. Control and direction characters are spelled out, so they reorder nothing."""
    if value is None:
        return ""
    if type(value) is str and not value.isprintable():
        return "".join(c if c.isprintable() or c in "\n\xa0" else ascii(c)[1:-1] for c in value)
    return value
