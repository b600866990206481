"""How large input may be. Whatever is past a limit is refused before it is decoded."""

from zbms_codec.errors import InputError

MIB = 2**20
MAX_DUMP_BYTES = 4096 * MIB
# Text is held in memory whole, unlike binary dumps.
MAX_TEXT_BYTES = 128 * MIB
# So are the cells of a workbook. Either is about a million records.
MAX_WORKBOOK_BYTES, MAX_WORKBOOK_CELLS = 1024 * MIB, 2**24
MAX_UNREADABLE = 100_000  # lines of one text
MAX_MEMBERS = 10_000
# Records pack about 5 to 1, but erased flash packs 1,000 to 1: small archives are let through.
MAX_EXPANSION = 200
FREE_EXPANSION_BYTES = 256 * MIB


def check_size(size: int, place: str) -> None:
    if size > MAX_DUMP_BYTES:
        raise InputError(f"larger than the limit of {MAX_DUMP_BYTES // MIB:,} MiB a dump", place)


def check_expansion(packed: int, expanded: int, place: str) -> None:
    if expanded > max(FREE_EXPANSION_BYTES, MAX_EXPANSION * packed):
        raise InputError(
            f"expands past the limit of {MAX_EXPANSION} times its size; if it is a dump, "
            "unpack it first",
            place,
        )
