"""What a conforming message is, by the limits and the rules of `zbms check`."""

from zbms_codec.commissioning.checking import telegram_findings
from zbms_codec.language import Message, parse
from zbms_codec.language.definitions import TO_TRAIN, PacketDef
from zbms_codec.language.message import TELEGRAM_KINDS
from zbms_codec.railway.profiles import load_profile
from zbms_codec.vectors.vector import Draft

_UNVERIFIED = "unverified_layout"


def repeat_limits(packet: PacketDef, version: str) -> tuple[int | None, int | None]:
    """The largest N_ITER of a packet, and of the repeats within each of its elements."""
    if packet.direction != TO_TRAIN:
        return None, None
    limits = load_profile("etcs").limits("T06")
    outer = limits["n_iter"] | limits.get(f"n_iter_version_{version[0]}", {})
    return outer.get(packet.number), limits["nested"].get(packet.number)


def loop_packets() -> list[int]:
    """The packets that a loop may send other than as infill."""
    return list(load_profile("etcs").limits("T11")["loop"])


def infill_packets(version: str) -> list[int]:
    limits = load_profile("etcs").limits("T11")
    return list(limits.get(f"infill_version_{version[0]}", limits["infill"]))


def conforms(draft: Draft, but: str | None = None) -> bool:
    """Whether the draft breaks no rule, or exactly the one that the decoder calls `but`.

    Sets the draft's `unverified` on the way.
    """
    message = _parsed(draft)
    doubts = (problem.message for problem in message.problems if problem.code == _UNVERIFIED)
    draft.unverified = "; ".join(doubts) or None
    problems = [problem.code for problem in message.problems if problem.code != _UNVERIFIED]
    if problems != ([but] if but else []) or not _has_its_payloads(draft, message):
        return False
    errors = [finding for finding in telegram_findings(message) if finding.severity == "error"]
    return len(errors) <= len(problems)


class Identities:
    """No two telegrams of a set share an identity, or `zbms check` would read them as one group."""

    def __init__(self) -> None:
        self._taken: set[tuple[str, int, int]] = set()

    def claim(self, draft: Draft) -> bool:
        """False if another draft has this one's identity."""
        if draft.kind not in TELEGRAM_KINDS:
            return True
        header = draft.parts[0]
        key = (
            draft.kind,
            header["NID_C"],
            header["NID_BG" if draft.kind == "balise" else "NID_LOOP"],
        )
        free = key not in self._taken
        self._taken.add(key)
        return free


def _has_its_payloads(draft: Draft, message: Message) -> bool:
    """Random data may have a NID_XUSER or NID_C that selects another layout than was meant."""
    meant = [part.payload.layout for part in draft.parts if part.payload]
    return [packet.layout for packet in message.packets if packet.payload] == meant


def _parsed(draft: Draft) -> Message:
    version = None if draft.kind in TELEGRAM_KINDS else draft.version
    return parse(draft.bits(), kind=draft.kind, version=version, layouts=draft.layouts)
