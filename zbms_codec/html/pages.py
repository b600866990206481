"""Render a template that extends `base.html`. Every value is escaped, whatever the file name."""

from functools import cache
from importlib.metadata import version
from pathlib import Path

import jinja2

_SHARED = Path(__file__).parent / "templates"


def render(template: Path, /, **context: object) -> str:
    """The page as text. A template may include its neighbours and the shared templates."""
    return _environment(template.parent).get_template(template.name).render(context)


@cache
def _environment(folder: Path) -> jinja2.Environment:
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader([folder, _SHARED], encoding="utf-8"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        finalize=_shown,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.globals["zbms_version"] = version("zbms")
    return environment


def _shown(value: object) -> object:
    """None is blank. Control and direction characters are spelled out, so they reorder nothing."""
    if value is None:
        return ""
    if type(value) is str and not value.isprintable():
        return "".join(c if c.isprintable() or c in "\n\xa0" else ascii(c)[1:-1] for c in value)
    return value
