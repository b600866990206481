"""The fields of a message as rows: for a DataFrame, and for people, as in a notebook."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby
from typing import TYPE_CHECKING, NamedTuple

from zbms_codec.layout import Field, Variable
from zbms_codec.provenance import Origin, Problem
from zbms_codec.wording import printable

if TYPE_CHECKING:
    import pandas as pd


class FieldRow(NamedTuple):
    """One row. `Message.to_frame` describes the columns."""

    bit_offset: int
    bits: int
    packet: int | None
    name: str
    raw: int | None
    meaning: str
    value: float | None
    unit: str | None
    packet_index: int | None
    iteration: int
    sub_iteration: int


# The type of each column, by its name in Arrow.
COLUMNS = dict.fromkeys(FieldRow._fields, "int32") | {
    **dict.fromkeys(("name", "meaning", "unit"), "string"),
    "raw": "uint64",
    "value": "float64",
}
# With these types of pandas, an empty cell does not turn a column of codes into floats.
NULLABLE = {"int32": "Int32", "int64": "Int64", "uint64": "UInt64"}


def counters(iteration: tuple[int, ...]) -> tuple[int, int]:
    """The rounds of the outer repeat and of the one within it; 0 where there is none."""
    outer, inner = (*iteration, 0, 0)[:2]
    return outer, inner


def field_row(packet: int | None, packet_index: int | None, field: Field) -> FieldRow:
    return FieldRow(
        field.bit_offset,
        field.bits,
        packet,
        field.name,
        None if field.opaque or field.bits > 64 else field.raw,
        field.meaning,
        None if (value := field.value) is None else float(value),
        field.variable.unit or None,
        packet_index,
        *counters(field.iteration),
    )


class Shown(NamedTuple):
    """A line for people. The meaning is left out if it only repeats the code."""

    bit_offset: int
    name: str
    raw: str
    meaning: str


def shown_fields(fields: Iterable[Field]) -> Iterator[Shown]:
    """A line for each field. The characters of a text share one."""
    for is_text, run in groupby(fields, lambda each: each.variable.kind == "latin1"):
        if is_text:
            characters = list(run)
            text = "".join(each.meaning for each in characters)
            yield Shown(characters[0].bit_offset, characters[0].name, "", f'"{text}"')
        else:
            yield from map(shown_field, run)


def shown_field(field: Field) -> Shown:
    name, meaning = shown_name(field.variable, field.iteration), field.meaning
    if field.opaque:
        return Shown(field.bit_offset, name, "", f"{field.bits} bits: {meaning}")
    raw = str(field.raw)
    return Shown(field.bit_offset, name, raw, "" if meaning == raw else meaning)


def shown_name(variable: Variable, iteration: tuple[int, ...]) -> str:
    """As D_LINK[2] in the second round of a repeat."""
    if not iteration or variable.kind == "latin1":
        return variable.shown
    return variable.shown + "".join(f"[{number}]" for number in iteration)


def packet_heading(number: int, name: str, payload: str | None, damaged: bool = False) -> str:
    return ", ".join(filter(None, [f"Packet {number} {name}", payload, "DAMAGED" * damaged]))


def source_text(origin: Origin) -> str:
    """The file and line, the labels, and what was detected."""
    labels = origin.labels and ", ".join(f"{name} {label}" for name, label in origin.labels.items())
    return "; ".join(
        filter(None, [origin.file and str(origin), labels or "", ", ".join(origin.detected)])
    )


def to_frame(rows: Sequence[FieldRow]) -> "pd.DataFrame":
    import pandas as pd

    kinds = NULLABLE | {"float64": "float64"}
    return pd.DataFrame(
        {
            name: pd.Series([row[at] for row in rows], dtype=kinds.get(kind))
            for at, (name, kind) in enumerate(COLUMNS.items())
        }
    )


def to_html(
    title: str,
    origin: Origin,
    problems: Iterable[Problem],
    sections: Sequence[tuple[str, Sequence[Field]]],
) -> str:
    """It sets no colour but that of problems, so that it suits light and dark notebooks."""
    colours = {"error": "#d32f2f", "warning": "#b26a00", "info": "inherit"}
    lines = [f"<div><p><strong>{_text(title)}</strong></p>"]
    if source := source_text(origin):
        lines.append(f"<p>{_text(source)}</p>")
    lines += [
        f'<p style="color:{colours[each.severity]}">{each.severity}: {_text(str(each))}</p>'
        for each in problems
    ]
    if sections:
        lines += ["<table>", _row("th", "bit", "variable", "raw", "meaning")]
        for heading, fields in sections:
            lines.append(f'<tr><th colspan="4" style="text-align:left">{_text(heading)}</th></tr>')
            lines += [_row("td", *cells) for cells in shown_fields(fields)]
        lines.append("</table>")
    return "\n".join([*lines, "</div>"])


def _row(tag: str, *cells: object) -> str:
    sides = "right", "left", "right", "left;overflow-wrap:anywhere"
    parts = (
        f'<{tag} style="text-align:{side}">{_text(str(cell))}</{tag}>'
        for side, cell in zip(sides, cells, strict=True)
    )
    return f"<tr>{''.join(parts)}</tr>"


def _text(text: str) -> str:
    """A notebook would set what stands between two dollar signs as a formula."""
    from html import escape

    return escape(printable(text)).replace("$", "<span>$</span>")
