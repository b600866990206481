"""A profile, a site list and the data of `specs/`, as DuckDB macros and tables."""

import hashlib
import json
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import asdict
from datetime import datetime
from functools import cache, cached_property
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any, cast

import zbms_codec
import zbms_jru
import zbms_specs
from zbms_codec.errors import InputError
from zbms_codec.railway import load_profile
from zbms_codec.railway.operating import TOP_SPEED_KMH
from zbms_codec.railway.reactions import RECORDER_REACTIONS, recorder_reaction
from zbms_codec.wording import spelling_hint
from zbms_jru.analyses import terms
from zbms_jru.analyses.brake_causes import cause_rules
from zbms_jru.analyses.selection import Context
from zbms_jru.replay import vocabulary
from zbms_jru.store import queries

if TYPE_CHECKING:
    from zbms_codec.railway import Site
    from zbms_jru.replay.supplied import Supplied

Row = Mapping[str, Any]
_CODE = (".py", ".sql", ".yaml")


class Settings:
    """What the log is judged by. A table is made only when a view asks for it."""

    def __init__(self, context: Context) -> None:
        self.profile = load_profile(context.get("profile", "etcs"))
        self.national_values = _path(context.get("national_values"))
        self.train_data = _path(context.get("train_data"))
        site = context.get("site")
        self.site = None if site is None else _read_site(site)
        given = {key: context.get(key) for key in ("site", "national_values", "train_data")}
        given["profile"] = self.profile.file or None
        self._files = {key: Path(str(each)).absolute() for key, each in given.items() if each}
        # Another process can read the same settings only from files, not from a pipe or an object.
        is_object = context.get("profile") is self.profile
        self.is_portable = not is_object and all(map(Path.is_file, self._files.values()))
        self._contents = [each.read_bytes() for each in self._files.values() if self.is_portable]
        if self.national_values or self.train_data:
            _ = self.supplied  # a bad file is refused by every command, not only by the replay

    @property
    def portable_context(self) -> Context:
        """What another process needs to read the same settings, if they are portable."""
        return cast(Context, {"profile": self.profile.name} | self._files)

    @cached_property
    def fingerprint(self) -> str:
        """Changes with any of the settings, and with the code that applies them."""
        parts = (_code_hash(), self.profile.name, list(self._files), self._contents)
        return hashlib.sha256(repr(parts).encode()).hexdigest()[:32]

    @cached_property
    def supplied(self) -> "Supplied":
        """The national values and train data of the user's files."""
        from zbms_jru.replay.supplied import read_supplied

        return read_supplied(self.national_values, self.train_data)

    def macros(self) -> str:
        """Each figure as a function without arguments, in a schema that says where it is from."""
        operating = self.profile.operating
        schemas = {
            "threshold": terms.thresholds(),
            "zbms": asdict(self.profile.zbms_window),
            "state_machine": {
                "topics": [*vocabulary.TOPICS],
                "lasting_topics": [*vocabulary.LASTING_TOPICS],
                "packets": [*vocabulary.PACKETS],
            },
            "profile": {
                "window_system": operating.window,
                "margins_rule": operating.margins.rule,
                "margins_clause": operating.margins.clause,
                "link_reactions": list(RECORDER_REACTIONS),
            },
        }
        return "".join(
            f"CREATE SCHEMA {schema};" + constants({f"{schema}.{k}": v for k, v in values.items()})
            for schema, values in schemas.items()
        )

    def table(self, name: str) -> str:
        """The statement that makes one of `TABLES`."""
        columns, rows = TABLES[name]
        return table_of_rows(name, columns, rows(self))


def constants(values: Mapping[str, object]) -> str:
    """Statements that make a macro without arguments of each value."""
    return "".join(f"CREATE MACRO {name}() AS {literal(each)};" for name, each in values.items())


def table_of_rows(name: str, columns: str, rows: Iterable[Row]) -> str:
    """The statement that makes a small table."""
    return f"CREATE TEMP TABLE {name} AS {select_rows(columns, rows)}"


def select_rows(columns: str, rows: Iterable[Row]) -> str:
    """A SELECT of these rows. `columns` is like `bit INTEGER, en TEXT`."""
    shape = json.dumps([dict(column.split() for column in columns.split(", "))])
    data = f"from_json({literal(json.dumps(list(rows)))}, {literal(shape)})"
    return f"SELECT unnest({data}, max_depth := 2)"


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


@cache
def _code_hash() -> str:
    """Of the source files themselves, since a version number does not change with every edit."""
    import duckdb

    digest = hashlib.sha256(duckdb.__version__.encode())
    for package in (zbms_codec, zbms_jru, zbms_specs):
        root = Path(package.__path__[0])
        for path in sorted(each for each in root.rglob("*.*") if each.suffix in _CODE):
            digest.update(path.relative_to(root).as_posix().encode())
            digest.update(path.read_bytes().replace(b"\r\n", b"\n"))
    return digest.hexdigest()


def _path(given: str | PathLike[str] | None) -> Path | None:
    return None if given is None else Path(given)


def _read_site(path: str | PathLike[str]) -> "Site":
    from zbms_codec.railway import read_site

    return read_site(path)


def _group_id(key: tuple[int, int]) -> int:
    """NID_C and NID_BG as one number, as in NID_LRBG."""
    return key[0] << 14 | key[1]


def _site_groups(settings: Settings) -> Iterator[Row]:
    for key, group in settings.site.groups.items() if settings.site else ():
        yield {
            "bg": _group_id(key),
            "position_m": group.position_m,
            "line": group.line,
            "nominal": group.nominal,
            "accuracy_m": group.zbms_accuracy_m,
        }


def _site_links(settings: Settings) -> Iterator[Row]:
    for link in settings.site.links if settings.site else ():
        if link.direction is None:
            continue  # it has no route; the caveats say so
        yield {
            "bg": _group_id(link.source),
            "target": _group_id(link.target),
            "heading": link.direction,
            "arrival": link.arrival,
            "distance_m": link.surveyed_m if link.distance_m is None else link.distance_m,
            "reaction": recorder_reaction(link.reaction),
        }


def _margins(settings: Settings) -> Iterator[Row]:
    for speed in range(TOP_SPEED_KMH + 1):
        limits = settings.profile.operating.margins.at(speed)._asdict()
        yield {"permitted_kmh": speed} | {name: round(kmh, 2) for name, kmh in limits.items()}


def _rules(settings: Settings) -> Iterator[Row]:
    for rank, rule in enumerate(settings.profile.operating.rules, 1):
        if rule.when not in terms.moments():
            raise InputError(
                f"operating rule {rule.rule}: when is {rule.when!r}"
                f"{spelling_hint(rule.when, terms.moments())}; it must be running, entering, "
                "leaving, or the name of a driver's action or system status message",
                settings.profile.file,
            )
        yield asdict(rule) | {"rank": rank}


def _message_names(_: Settings) -> Iterator[Row]:
    from zbms_codec.language import VERSIONS, language

    for version in VERSIONS:
        for number, message in language(version).messages.items():
            yield {"version": version, "message": number, "name": message.name}


def _fixed_texts(_: Settings) -> Iterator[Row]:
    from zbms_codec.language import VERSIONS, language

    for code, meaning in language(VERSIONS[-1]).variables["Q_TEXT"].values.items():
        yield {"q_text": code, "meaning": meaning}


TABLES: dict[str, tuple[str, Callable[[Settings], Iterable[Row]]]] = {
    "_margins": (
        "permitted_kmh INTEGER, warning_kmh DOUBLE, service_kmh DOUBLE, emergency_kmh DOUBLE",
        _margins,
    ),
    "_cause_rules": (
        "cause TEXT, rank INTEGER, form TEXT, indicator TEXT, text TEXT, brake TEXT, trip BOOLEAN, "
        "mode TEXT[], weak BOOLEAN, demands BOOLEAN, due_s DOUBLE, from_s DOUBLE, to_s DOUBLE",
        lambda _: cause_rules(),
    ),
    # These two are filled when a session holds only some parts of the log.
    "_carried": ("nid_engine INTEGER, state TEXT", lambda _: ()),
    "_open_dumps": ("dump TEXT, nid_engine INTEGER, place INTEGER, wanted BOOLEAN", lambda _: ()),
    "_rules": (
        "rank INTEGER, rule TEXT, clause TEXT, when TEXT, modes TEXT[], levels TEXT[], "
        "above_kmh INTEGER, national_value TEXT, severity TEXT, message TEXT",
        _rules,
    ),
    "_site_groups": (
        "bg INTEGER, position_m DOUBLE, line TEXT, nominal INTEGER, accuracy_m DOUBLE",
        _site_groups,
    ),
    "_site_links": (
        "bg INTEGER, target INTEGER, heading INTEGER, arrival INTEGER, distance_m DOUBLE, "
        "reaction TEXT",
        _site_links,
    ),
    "_error_codes": (
        "label TEXT, error TEXT, reaction TEXT",
        lambda _: terms.group_errors(),
    ),
    "_mode_names": ("mode TEXT, en TEXT, de TEXT, fr TEXT, it TEXT", lambda _: terms.mode_names()),
    "_status_names": ("bit INTEGER, en TEXT, de TEXT", lambda _: terms.status_names()),
    "_track_texts": ("text TEXT, meaning TEXT", lambda _: terms.track_texts()),
    "_message_names": ("version TEXT, message INTEGER, name TEXT", _message_names),
    "_fixed_texts": ("q_text INTEGER, meaning TEXT", _fixed_texts),
}
