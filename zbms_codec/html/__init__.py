"""Self-contained, printable HTML pages: one escaping environment, one base template."""

from zbms_codec.html.pages import render

__all__ = ["render"]
