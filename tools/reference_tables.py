"""Writes docs/reference/ from specs/. A test fails if the two differ."""

from collections.abc import Callable, Iterable, Sequence
from pathlib import Path

from zbms_codec.language import VERSIONS, Language, language
from zbms_codec.layout import Variable
from zbms_codec.layout.values import allowed
from zbms_jru.editions import EDITIONS, edition

FOLDER = Path(__file__).parent.parent / "docs" / "reference"
Row = tuple[object, ...]


def page(title: str, words: str, columns: Sequence[str], rows: Iterable[Row]) -> str:
    lines = [f"# {title}", "", f"Generated from `specs/` by `make docs`. {words}", ""]
    lines += ["| " + " | ".join(columns) + " |", "|---" * len(columns) + "|"]
    lines += ["| " + " | ".join(str(c).replace("|", "\\|") for c in row) + " |" for row in rows]
    return "\n".join(lines) + "\n"


def merged(names: Sequence[str], rows_of: Callable[[str], Iterable[Row]]) -> list[Row]:
    """Each distinct row once, ending in the versions or editions that have it."""
    found: dict[Row, list[str]] = {}
    for name in names:
        for row in rows_of(name):
            found.setdefault(row, []).append(name)
    rows = [
        (*row, "all" if having == [*names] else ", ".join(having)) for row, having in found.items()
    ]
    return sorted(rows, key=lambda row: row[:2])


def by_version(rows_of: Callable[[Language], Iterable[Row]]) -> list[Row]:
    return merged(VERSIONS, lambda version: rows_of(language(version)))


def marked(name: str, verified: bool) -> str:
    return name if verified else f"{name} (**not verified**)"


def variable_row(variable: Variable) -> Row:
    if variable.scaled_by:
        values = ", ".join([f"{variable.unit}, by {variable.scaled_by}", *variable.values.values()])
    else:
        values = "named codes" if variable.kind == "enum" else allowed(variable)
    return variable.shown, variable.bits, marked(variable.title, variable.verified), values


def pages() -> dict[str, str]:
    def way(direction: str) -> str:
        return direction.replace("_", " ")

    packets = by_version(
        lambda spoken: (
            (way(p.direction), p.number, marked(p.name, p.verified), ", ".join(p.media), p.clause)
            for p in spoken.packets.values()
        )
    )
    messages = by_version(
        lambda spoken: (
            (way(m.direction), m.number, m.name, ", ".join(m.media), m.clause)
            for m in spoken.messages.values()
        )
    )
    records = merged(
        EDITIONS,
        lambda name: (
            (number, marked(m.name, m.verified), f"`{m.topic}`")
            for number, m in edition(name).messages.items()
        ),
    )
    columns = ("Direction", "Number", "Name", "Media", "SUBSET-026", "Versions")
    return {
        "packets.md": page("Packets", "`zbms explain NUMBER` gives the fields.", columns, packets),
        "messages.md": page(
            "Radio messages", "`zbms explain NUMBER --message` gives the fields.", columns, messages
        ),
        "variables.md": page(
            "Variables",
            "`zbms explain NAME` gives every code.",
            ("Name", "Bits", "Title", "Values", "Versions"),
            by_version(lambda spoken: map(variable_row, spoken.variables.values())),
        ),
        "records.md": page(
            "Recorder messages",
            "The topic is the store's name for a message in every edition.",
            ("Number", "Name", "Topic", "Editions"),
            records,
        ),
    }


if __name__ == "__main__":
    FOLDER.mkdir(exist_ok=True)
    for file, text in pages().items():
        (FOLDER / file).write_text(text, encoding="utf-8", newline="\n")
