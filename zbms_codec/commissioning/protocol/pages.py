"""Fill the protocol templates. The same inputs and heading give the same page."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

from zbms_codec.commissioning.area import Area
from zbms_codec.commissioning.findings import Finding
from zbms_codec.commissioning.protocol.diagram import draw
from zbms_codec.commissioning.words import ROLES
from zbms_codec.html import render
from zbms_codec.translation import Text, _

_TEMPLATES = Path(__file__).parent / "templates"
_SOURCES = {"site list": _("site list"), "accepted deviations": _("accepted deviations")}

Identity = tuple[int | None, int | None]


class Heading(NamedTuple):
    """The language, the title block, and the counts that stand beside the verdict."""

    language: str
    site: str
    stage: str
    document_version: str
    date: str
    summary: str


def check_protocol(
    result: object,
    findings: Sequence[Finding],
    area: Area,
    texts: Mapping[str, Text],
    heading: Heading,
) -> str:
    """`result` is the CheckResult; `texts` has its messages in a form that can be translated."""
    tones: dict[Identity, str] = {}
    symptoms, unchecked = defaultdict(list), defaultdict(list)
    for each in findings:
        if each.caused_by:
            symptoms[each.caused_by].append(each)
        elif each.severity == "info":
            unchecked[each.subject or each.place, each.message].append(each.rule)
        elif not each.accepted_by:
            tones.setdefault((each.nid_c, each.nid_bg), each.severity)  # errors come first
    more = {"symptoms": dict(symptoms), "unchecked": dict(unchecked)}
    return _page("check.html", area, tones, texts, heading, result=result, **more)


def diff_protocol(
    result: object,
    differing: Iterable[Identity],
    area: Area,
    texts: Mapping[str, Text],
    heading: Heading,
) -> str:
    """`result` is the DiffResult, and `area` its design."""
    return _page(
        "diff.html", area, dict.fromkeys(differing, "error"), texts, heading, result=result
    )


def _page(
    name: str,
    area: Area,
    tones: Mapping[Identity, str],
    texts: Mapping[str, Text],
    heading: Heading,
    **context: object,
) -> str:
    return render(
        _TEMPLATES / name,
        domain="protocol",
        language=heading.language,
        heading=heading,
        diagram=draw(area, tones),
        text=lambda english: texts.get(english, english),
        page_footer=_css_text(" · ".join(filter(None, heading[1:5]))[:90]),
        clause=_clause,
        roles=ROLES,
        with_packet_44=sum(telegram.has(44) for telegram in area.telegrams),
        **context,
    )


def _clause(text: str) -> str:
    """References to clauses and rules, without English words."""
    text = text.replace(" to ", "–")
    if text.endswith(" (in part)"):
        return _("{rules} (in part)", rules=text.removesuffix(" (in part)"))
    return _SOURCES.get(text, text)


def _css_text(text: str) -> str:
    """Every character as an escape, so that none can end the string or the style sheet."""
    return "".join(f"\\{ord(c):06x}" for c in text if c.isprintable())
