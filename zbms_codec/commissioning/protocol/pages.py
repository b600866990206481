"""Fill the protocol templates. They hold no date, so the same inputs give the same page."""

from collections.abc import Iterable
from pathlib import Path

from zbms_codec.commissioning.comparing import DiffResult
from zbms_codec.commissioning.findings import CheckResult
from zbms_codec.commissioning.line import Line
from zbms_codec.commissioning.protocol.diagram import draw
from zbms_codec.html import render
from zbms_codec.railway.site import Key

_TEMPLATES = Path(__file__).parent / "templates"


def check_protocol(result: CheckResult, line: Line) -> str:
    tones = _tones((f.nid_c, f.nid_bg, f.severity) for f in result.findings)
    return render(_TEMPLATES / "check.html", result=result, diagram=draw(line, tones))


def diff_protocol(result: DiffResult, line: Line) -> str:
    tones = _tones((e.nid_c, e.nid_bg, "error") for e in result.entries if not e.ok)
    return render(_TEMPLATES / "diff.html", result=result, diagram=draw(line, tones))


def _tones(marks: Iterable[tuple[int | None, int | None, str]]) -> dict[Key, str]:
    """The worst severity of each group."""
    tones: dict[Key, str] = {}
    for nid_c, nid_bg, severity in marks:
        known = nid_c is not None and nid_bg is not None
        if known and severity != "info" and tones.get(key := (nid_c or 0, nid_bg or 0)) != "error":
            tones[key] = severity
    return tones
