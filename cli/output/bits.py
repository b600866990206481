"""Bit strings as hex, base64, text of 0 and 1, bytes, or a compiler's file."""

import base64
from collections.abc import Callable, Sequence
from pathlib import Path

from bitarray import bitarray

from zbms_cli.output.compiler_files import tgm_text, udf_text
from zbms_cli.output.streams import binary_output, text_output
from zbms_codec.bits import to_hex

_TEXT_FORMS: dict[str, Callable[[bitarray], str]] = {
    "hex": to_hex,
    "base64": lambda bits: base64.b64encode(bits.tobytes()).decode(),
    "bits": bitarray.to01,
}
COMPILER_FILES = {"tgm": tgm_text, "udf": udf_text}
FORMATS = (*_TEXT_FORMS, "binary", *COMPILER_FILES)


def write_bits(strings: Sequence[bitarray], fmt: str, out: Path | None) -> None:
    """One a line; in binary, end to end, each padded to whole bytes."""
    if fmt == "binary":
        with binary_output(out) as file:
            file.writelines(bits.tobytes() for bits in strings)
    elif fmt in COMPILER_FILES:
        with text_output(out) as stream:
            stream.write(COMPILER_FILES[fmt](strings))
    else:
        with text_output(out) as stream:
            stream.writelines(_TEXT_FORMS[fmt](bits) + "\n" for bits in strings)
