"""An argument that is no existing path: the bits themselves, or a mistyped file name.

An argument of several lines, or with text beside the bits, is left to the formats of text files.
"""

from collections.abc import Iterator

from zbms_codec.inputs import length_checks
from zbms_codec.inputs.interface import Found, Source, fault
from zbms_codec.inputs.notation import Spelling, resembles, spell, why_not
from zbms_codec.inputs.reading import ReadOptions

_LONGEST_NAME = 128  # characters; people do not type longer paths


def recognises(source: Source) -> bool:
    text, options = source.text, source.options
    return "\n" not in text and (spell(text, options) is not None or not _is_row(text, options))


def read(source: Source) -> Iterator[Found]:
    text, options = source.text, source.options
    spelling = spell(text, options)
    if spelling and _is_meant(text, spelling, options):
        yield Found("", None, {}, (spelling.form,), spelling.bits)
    elif spelling:
        size, form = len(spelling.bits), spelling.form
        yield fault(text, None, f"no such file; --input-form {form} reads it as {size} bits")
    elif resembles(text) and "." not in text:
        yield fault(text[:40], None, f"no such file, and {why_not(text, options)}")
    elif text:
        yield fault(text, None, "no such file")


def _is_row(text: str, options: ReadOptions) -> bool:
    """Several cells, or text beside a telegram, as a line of a file would hold them."""
    from zbms_codec.inputs.prefixed_lines import split_line

    if not any(sign in text for sign in " \t;,"):  # a file may be named after its telegram
        return False
    return any(part.spelling for part in split_line(text, options))


def _is_meant(text: str, spelling: Spelling, options: ReadOptions) -> bool:
    """The folder name `2026` is hex too, and many paths are base64."""
    bits, form = spelling
    if options.get("form") or options.get("message") or length_checks.is_unfilled(bits):
        return True
    if form == "base64":
        return text.endswith("=") or length_checks.begins_shaped(bits) or len(text) > _LONGEST_NAME
    likely = length_checks.has_header(bits) or length_checks.ends_properly(bits) or resembles(text)
    return likely or options.get("unshaped", False)
