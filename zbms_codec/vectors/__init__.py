"""Test vectors: telegrams and radio messages with known answers, generated from the layouts."""

from typing import TYPE_CHECKING

from zbms_codec.lazy import exports

if TYPE_CHECKING:
    from zbms_codec.vectors.covering import Cover, cover
    from zbms_codec.vectors.faults import FAULTS
    from zbms_codec.vectors.files import write_csv, write_folder, write_json_lines
    from zbms_codec.vectors.generating import generate
    from zbms_codec.vectors.model import Vector
else:
    __getattr__ = exports(
        __name__,
        {
            "covering": ("Cover", "cover"),
            "faults": ("FAULTS",),
            "files": ("write_csv", "write_folder", "write_json_lines"),
            "generating": ("generate",),
            "model": ("Vector",),
        },
    )

__all__ = [
    "FAULTS",
    "Cover",
    "Vector",
    "cover",
    "generate",
    "write_csv",
    "write_folder",
    "write_json_lines",
]
