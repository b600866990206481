"""YAML, from `specs/` or from a user, read one safe way.

Users' files get YAML 1.2 scalars. Under PyYAML's 1.1 rules `010` is 8, `1:30` is 90 and `on` is
true, each a believable wrong value.
"""

import re
from collections.abc import Hashable
from pathlib import Path
from typing import Any

import yaml

import zbms_specs
from zbms_codec.errors import InputError

SPECS = Path(zbms_specs.__file__).parent
MAX_DEPTH = 40
MAX_ALIASED_NODES = 1_000_000
# 1.000 is a thousand in German. It stays text, so that it is refused and not taken as 1.
THOUSANDS = r"[1-9][0-9]{0,2}\.[0-9]{2}0"

# Text pasted from a word processor has no-break spaces where YAML needs plain ones.
_LINE_START = re.compile(r"^[ \xa0-]*(?:[\w#]+:[ \xa0]+)?", re.MULTILINE)
_Base: Any = getattr(yaml, "CSafeLoader", yaml.SafeLoader)


class _SpecLoader(_Base):  # type: ignore[misc]
    """Refuses a key that stands twice, where PyYAML would keep the last."""

    def construct_mapping(self, node: Any, deep: bool = False) -> Any:
        seen = set()
        for key_node, _ in node.value if isinstance(node, yaml.MappingNode) else ():
            key = key_node.value
            if isinstance(key, Hashable) and key in seen:
                problem = f"the key {key} is given twice"
                raise yaml.MarkedYAMLError(problem=problem, problem_mark=key_node.start_mark)
            if isinstance(key, str):
                seen.add(key)
        return super().construct_mapping(node, deep)


class _UserLoader(_SpecLoader):
    yaml_implicit_resolvers: dict[Any, Any] = {}  # noqa: RUF012


for _tag, _pattern, _first in (
    ("bool", r"true|True|TRUE|false|False|FALSE", "tTfF"),
    ("int", r"[-+]?(0|[1-9][0-9]{0,99})|0x[0-9a-fA-F]{1,99}", "-+0123456789"),
    ("float", rf"(?!{THOUSANDS}$)[-+]?[0-9]{{1,99}}\.[0-9]{{1,99}}", "-+0123456789"),
    ("null", r"~|null|Null|NULL|", ["~", "n", "N", ""]),
    ("merge", r"<<", "<"),
):
    _UserLoader.add_implicit_resolver(
        f"tag:yaml.org,2002:{_tag}", re.compile(f"(?:{_pattern})$"), list(_first)
    )


def load_spec(name: str | Path) -> Any:
    """A file of `specs/`, by its path there."""
    return yaml.load((SPECS / name).read_bytes(), Loader=_SpecLoader)


def load_yaml(text: str, place: str) -> Any:
    """The one document of a user's file."""
    documents = load_yaml_documents(text, place)
    if len(documents) != 1:
        raise InputError(f"one YAML document is expected, there are {len(documents)}", place)
    return documents[0]


def load_yaml_documents(text: str, place: str, first_line: int = 1) -> list[Any]:
    """Every document that is not empty. `first_line` is the line at which `text` starts."""
    text = _LINE_START.sub(lambda start: start[0].replace("\xa0", " "), text)
    try:
        _check_size(text)
        return [each for each in yaml.load_all(text, Loader=_UserLoader) if each is not None]
    except yaml.MarkedYAMLError as error:
        line = f":{error.problem_mark.line + first_line}" if error.problem_mark else ""
        hint = "; indent with spaces, not tabs" if re.search(r"(?m)^ *\t", text) else ""
        raise InputError(f"not valid YAML: {error.problem}{hint}", place + line) from None
    except (yaml.YAMLError, ValueError) as error:
        raise InputError(f"not valid YAML: {str(error).splitlines()[0]}", place) from None


def _check_size(text: str) -> None:
    """Refuse tags, deep nesting, and aliases that loop or multiply, before anything is built."""
    nodes = aliased = deepest = 0
    anchors: dict[str, tuple[int, int]] = {}  # nodes and levels behind each finished anchor
    open_nodes: list[tuple[str | None, int, int]] = []
    for event in yaml.parse(text, Loader=_UserLoader):
        problem = "tags (!) are not supported" if getattr(event, "tag", None) else ""
        if isinstance(event, yaml.AliasEvent):
            if event.anchor not in anchors:
                problem = f"the alias *{event.anchor} names nothing that ends before it"
            size, levels = anchors.get(event.anchor or "", (0, 0))
            nodes, aliased = nodes + size, aliased + size
            deepest = max(deepest, len(open_nodes) + levels)
        elif isinstance(event, yaml.ScalarEvent):
            nodes += 1
            if event.anchor:
                anchors[event.anchor] = (1, 0)
        elif isinstance(event, yaml.CollectionStartEvent):
            open_nodes.append((event.anchor, nodes, deepest))
            nodes, deepest = nodes + 1, len(open_nodes)
        elif isinstance(event, yaml.CollectionEndEvent):
            anchor, nodes_before, deepest_before = open_nodes.pop()
            if anchor:
                anchors[anchor] = (nodes - nodes_before, deepest - len(open_nodes))
            deepest = max(deepest, deepest_before)
        if deepest > MAX_DEPTH:
            problem = f"nested more than {MAX_DEPTH} levels deep"
        if aliased > MAX_ALIASED_NODES:
            problem = f"aliases expand to more than {MAX_ALIASED_NODES:,} values"
        if problem:
            mark: Any = event.start_mark
            raise yaml.MarkedYAMLError(problem=problem, problem_mark=mark)
