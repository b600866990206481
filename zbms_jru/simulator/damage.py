"""Damage to a finished dump, as recorders and downloads cause it.

Only general messages that mark time are hit, and the first and last record, so the truth about
trips, brakes and linking stands. The places of the damage are added to it.
"""

from collections.abc import Sequence
from itertools import accumulate, pairwise
from random import Random
from typing import Any

from zbms_codec.errors import InputError
from zbms_jru.simulator.log.recorder import Recorder
from zbms_jru.simulator.scenario_model import Damage

# Kinds that can occur several times, with their usual size in bytes if they add any.
SIZES = {"noise": 100, "erased": 512, "zeroed": 512, "cut_record": 0, "wrong_length": 0}
ONCE = ("cut_start", "cut_end", "seam", "newest_first")


def damaged(
    recorder: Recorder, damage: Sequence[Damage], random: Random
) -> tuple[bytes, int, list[dict[str, Any]]]:
    """The file, the number of intact records in it, and where the rest lies."""
    data = bytes(recorder.data)
    pieces = [("", data[start:end]) for start, end in pairwise(recorder.edges)]
    victims = list(recorder.routine[:-1:3])
    added: dict[int, tuple[str, bytes]] = {}
    for each in damage:
        if each.kind in ("cut_start", "cut_end"):
            index = 0 if each.kind == "cut_start" else -1
            record = pieces[index][1]
            cut = 3 + _below(random, len(record) - 6)
            pieces[index] = each.kind, record[:cut] if index else record[cut:]
        for _ in range(each.count if each.kind in SIZES or each.kind == "seam" else 0):
            if not victims:
                raise InputError("the dump is too short for this much damage", each.place)
            index = victims.pop(_below(random, len(victims)))
            if each.kind in ("cut_record", "wrong_length"):
                broken = _broken(pieces[index][1], each.kind, recorder.edition.length_bits, random)
                pieces[index] = each.kind, broken
            else:
                added[index] = each.kind, _filler(each, random)
    for index in sorted(added, reverse=True):
        pieces.insert(index, added[index])
    kinds = [kind for kind, _ in pieces]
    if "seam" in kinds:  # a ring buffer: the newest records have wrapped round to the front
        seam = kinds.index("seam")
        pieces = [*pieces[seam + 1 :], pieces[seam], *pieces[:seam]]
    if any(each.kind == "newest_first" for each in damage):
        pieces = [("newest_first", b""), *reversed(pieces)]
    offsets = accumulate((len(piece) for _, piece in pieces), initial=0)
    rows = [
        {"kind": kind, "byte_offset": offset, "bytes": len(piece)}
        for (kind, piece), offset in zip(pieces, offsets, strict=False)
        if kind
    ]
    return b"".join(piece for _, piece in pieces), len(pieces) - len(rows), rows


def _below(random: Random, limit: int) -> int:
    """Of Python's random functions, only `random` is promised to stay the same."""
    return int(random.random() * limit)


def _filler(damage: Damage, random: Random) -> bytes:
    if damage.kind == "noise":
        return bytes(_below(random, 256) for _ in range(damage.size))
    return {"erased": b"\xff", "zeroed": b"\0", "seam": b""}[damage.kind] * damage.size


def _broken(record: bytes, kind: str, length_bits: int, random: Random) -> bytes:
    if kind == "cut_record":
        return record[: 3 + _below(random, len(record) - 6)]
    bit = 8 + _below(random, length_bits)  # L_MESSAGE follows the 8 bits of NID_MESSAGE
    return (int.from_bytes(record) ^ 1 << len(record) * 8 - 1 - bit).to_bytes(len(record))
