"""One decoded message as a YAML document, the form to edit and give to `encode`."""

from collections.abc import Iterator
from typing import Any

import yaml

from zbms_codec.language import Message
from zbms_codec.language.documents import to_document


def yaml_text(message: Message) -> str:
    document = to_document(message)
    readable = all(text.isprintable() for text in _texts(document))
    text = yaml.dump(document, Dumper=_Dumper, sort_keys=False, allow_unicode=readable, width=200)
    return f"--- # {message.summary}\n{text}"


def _texts(value: Any) -> Iterator[str]:
    if isinstance(value, str):
        yield value
    elif isinstance(value, dict | list):
        for each in [*value, *value.values()] if isinstance(value, dict) else value:
            yield from _texts(each)


class _Dumper(yaml.SafeDumper):
    """Indents lists, and quotes every run of digits, which an edit could turn into a number."""

    def increase_indent(self, flow: bool = False, indentless: bool = False) -> None:
        super().increase_indent(flow, False)

    def ignore_aliases(self, data: Any) -> bool:
        return True


_Dumper.add_representer(
    str,
    lambda dumper, text: dumper.represent_scalar(
        "tag:yaml.org,2002:str", text, "'" if text.isdigit() else None
    ),
)
