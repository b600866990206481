"""The figures, rules and terms of `specs/`, and a site list, as DuckDB macros and tables."""

import json
from collections.abc import Callable, Iterator, Mapping
from datetime import datetime
from functools import cache
from os import PathLike
from typing import Any

from zbms_codec.errors import InputError
from zbms_codec.files.yaml_files import load_spec
from zbms_jru.store import queries

Row = Mapping[str, Any]
TOP_SPEED_KMH = 600  # V_TRAIN
ZBMS_FIGURES = ("drift", "normal_accuracy_m", "least_accuracy_m")

_spec = cache(load_spec)


class Settings:
    """One profile and site list. A table is made only when a view asks for it."""

    def __init__(self, profile: str, site: str | PathLike[str] | None) -> None:
        if profile not in profiles():
            raise InputError(f"not one of the profiles {', '.join(profiles())}", profile)
        self.profile = profiles()[profile]
        self.margins = _spec("operating/margins.yaml")[self.profile["margins"]]
        self.thresholds: Row = _spec("operating/thresholds.yaml")
        self.site_groups, self.site_links = ([], []) if site is None else _site(site)

    def macros(self, start: datetime | None, end: datetime | None) -> str:
        zbms = _zbms_window() if self.profile["window"] == "zbms" else {}
        values = {
            **self.thresholds,
            **{f"zbms_{name}": zbms.get(name) for name in ZBMS_FIGURES},
            "window_system": self.profile["window"],
            "margins_rule": self.margins["rule"],
            "margins_clause": self.margins["clause"],
            "period_start": start,
            "period_end": end,
        }
        return "".join(f"CREATE TEMP MACRO {k}() AS {literal(v)};" for k, v in values.items())

    def table(self, name: str) -> str:
        columns, rows = TABLES[name]
        shape = json.dumps([dict(column.split() for column in columns.split(", "))])
        data = f"from_json({literal(json.dumps(list(rows(self))))}, {literal(shape)})"
        return f"CREATE TEMP TABLE {name} AS SELECT unnest({data}, max_depth := 2)"


def profiles() -> Mapping[str, Row]:
    found: Mapping[str, Row] = _spec("operating/profiles.yaml")
    return found


def literal(value: object) -> str:
    """A value as SQL. Statements that create a macro or a view take no parameters."""
    if value is None:
        return "NULL"
    if isinstance(value, int):
        return str(value)
    if isinstance(value, float):
        return f"{value!r}::DOUBLE"
    if isinstance(value, datetime):
        return f"TIMESTAMP '{value.isoformat()}'"
    if isinstance(value, list):
        return f"[{', '.join(map(literal, value))}]"
    return queries.literal(str(value))


def _zbms_window() -> Row:
    from zbms_codec.commissioning import load_profile

    return load_profile("zbms").limits("Z12")


def _site(path: str | PathLike[str]) -> tuple[list[Row], list[Row]]:
    from zbms_codec.commissioning import read_site

    site = read_site(path)
    if not site.links:
        raise InputError("the site list gives no linking: it needs the column link_to", str(path))
    ids = {key: key[0] << 14 | key[1] for key in site.groups}
    groups: list[Row] = [
        {
            "bg": ids[key],
            "position_m": g.position_m,
            "nominal": g.nominal,
            "accuracy_m": g.accuracy_m,
        }
        for key, g in site.groups.items()
    ]
    links: list[Row] = [
        {
            "bg": ids[link.source],
            "target": ids[link.target],
            "heading": link.direction,
            "distance_m": link.surveyed_m if link.distance_m is None else link.distance_m,
            "reaction": "trip" if link.reaction == "emergency_brake" else link.reaction,
        }
        for link in site.links
        if link.target in ids
    ]
    return groups, links


def _margins(settings: Settings) -> Iterator[Row]:
    for speed in range(TOP_SPEED_KMH + 1):
        yield {"permitted_kmh": speed} | {
            f"{step}_kmh": round(speed + _interpolated(settings.margins[step], speed), 2)
            for step in ("warning", "service", "emergency")
        }


def _interpolated(points: list[list[float]], x: float) -> float:
    x0, y0 = points[0]
    for x1, y1 in points[1:]:
        if x < x1:
            return y0 + (y1 - y0) * max(x - x0, 0) / (x1 - x0)
        x0, y0 = x1, y1
    return y0


def _cause_rules(_: Settings) -> Iterator[Row]:
    for rank, (cause, entry) in enumerate(_spec("operating/brake_causes.yaml").items()):
        for clue in entry["clues"]:
            (form,) = clue.keys() & {"status", "code", "sign"}
            named = {"cause": cause, "rank": rank, "form": form, "clue": clue[form]}
            yield {"weak": False} | entry | clue | named


def _rules(settings: Settings) -> Iterator[Row]:
    spec = _spec(f"operating/rules/{settings.profile['rules']}.yaml")
    for rank, rule in enumerate(spec["rules"], 1):
        cited = {"rank": rank, "clause": f"{spec['source']}, {rule['clause']}"}
        yield {"when": "running", "severity": "error"} | rule | cited


def _message_names(_: Settings) -> Iterator[Row]:
    from zbms_codec.language import VERSIONS, language

    for version in VERSIONS:
        for number, message in language(version).messages.items():
            yield {"version": version, "message": number, "name": message.name}


def _fixed_texts(_: Settings) -> Iterator[Row]:
    from zbms_codec.language import VERSIONS, language

    for code, meaning in language(VERSIONS[-1]).variables["Q_TEXT"].values.items():
        yield {"q_text": code, "meaning": meaning}


def _listed(name: str) -> Callable[[Settings], Iterator[Row]]:
    return lambda _: iter(_spec(name))


TABLES: dict[str, tuple[str, Callable[[Settings], Iterator[Row]]]] = {
    "_margins": (
        "permitted_kmh INTEGER, warning_kmh DOUBLE, service_kmh DOUBLE, emergency_kmh DOUBLE",
        _margins,
    ),
    "_cause_rules": (
        "cause TEXT, rank INTEGER, form TEXT, clue TEXT, brake TEXT, trip BOOLEAN, mode TEXT[], "
        "weak BOOLEAN, due_s DOUBLE, from_s DOUBLE, to_s DOUBLE",
        _cause_rules,
    ),
    "_rules": (
        "rank INTEGER, rule TEXT, clause TEXT, when TEXT, modes TEXT[], levels TEXT[], "
        "above_kmh INTEGER, national_value TEXT, severity TEXT, message TEXT",
        _rules,
    ),
    "_site_groups": (
        "bg INTEGER, position_m DOUBLE, nominal INTEGER, accuracy_m DOUBLE",
        lambda settings: iter(settings.site_groups),
    ),
    "_site_links": (
        "bg INTEGER, target INTEGER, heading INTEGER, distance_m DOUBLE, reaction TEXT",
        lambda settings: iter(settings.site_links),
    ),
    "_error_codes": (
        "label TEXT, error TEXT, reaction TEXT",
        _listed("operating/group_errors.yaml"),
    ),
    "_mode_names": ("mode TEXT, en TEXT, de TEXT, fr TEXT, it TEXT", _listed("terms/modes.yaml")),
    "_status_names": ("bit INTEGER, en TEXT, de TEXT", _listed("terms/system_status.yaml")),
    "_track_texts": ("text TEXT, meaning TEXT", _listed("terms/track_texts.yaml")),
    "_message_names": ("version TEXT, message INTEGER, name TEXT", _message_names),
    "_fixed_texts": ("q_text INTEGER, meaning TEXT", _fixed_texts),
}
