"""Telegrams in the files of Alstom's compilers: .tgm (shaped) and .udf (user data).

No description of the format is published. The lines follow the compiler's own output.
"""

from collections.abc import Sequence
from datetime import date

from bitarray import bitarray

from zbms_codec.airgap.formats import LONG, format_of

_BYTES_A_LINE = 16


def tgm_text(telegrams: Sequence[bitarray]) -> str:
    lines = _heading("ERTMS_Encoded_Telegrams", len(telegrams))
    for bits in telegrams:
        data = bits.tobytes()
        starts = range(0, len(data), _BYTES_A_LINE)
        first, *rest = (data[at : at + _BYTES_A_LINE].hex(" ").upper() for at in starts)
        lines += [".TGMID", f".TGM{_length_letter(bits)} {first}", *rest]
    return "".join(f"{line}\r\n" for line in lines)


def udf_text(user_data: Sequence[bitarray]) -> str:
    lines = _heading("ERTMS_User_Data", len(user_data))
    lines += [
        f".DATA{_length_letter(bits)} {bits.tobytes().hex(' ').upper()}" for bits in user_data
    ]
    return "".join(f"{line}\n" for line in lines)


def _heading(file_type: str, count: int) -> list[str]:
    """The compiler writes the same placeholders for the document's number and revision."""
    return [
        f".FILETYPE {file_type}",
        ".KEYWORD BALISE",
        ".DOCNUM ????",
        ".REV NNNN",
        f".DATE {date.today():%d/%m/%y}",
        ".AUTHOR zbms",
        f".NROFTGMS {count}",
    ]


def _length_letter(bits: bitarray) -> str:
    return "L" if format_of(bits) is LONG else "S"
