"""Follows the radio session with each RBC and RIU, and reads its messages by its version."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from zbms_codec.language import VERSIONS
from zbms_codec.language.columnar.messages import Fault, Messages, Spans
from zbms_codec.language.definitions import TO_TRACK, TO_TRAIN
from zbms_codec.language.frame import NUMBER_BITS
from zbms_codec.language.session import (
    ESTABLISHED,
    INITIATION,
    SYSTEM_VERSION,
    TERMINATED,
    WITH_PACKETS_2_AND_3,
    Session,
)
from zbms_codec.layout.columnar.bits import Ints, Mask, groups
from zbms_codec.layout.columnar.cursor import ABSENT, kept


@dataclass(frozen=True, slots=True)
class Traffic:
    """Radio messages. `operated` is the M_VERSION of each record's header, or ABSENT."""

    spans: Spans
    peer: Ints
    to_train: Mask
    operated: Ints

    def __getitem__(self, which: Ints | Mask) -> "Traffic":
        spans = self.spans[which]
        return Traffic(spans, self.peer[which], self.to_train[which], self.operated[which])

    @staticmethod
    def joined(parts: list["Traffic"]) -> "Traffic":
        """All the messages, by peer, and for each peer in the order of their records."""
        arrays = (
            (p.spans.rows, p.spans.start, p.spans.stop, p.peer, p.to_train, p.operated)
            for p in parts
        )
        rows, start, stop, peer, to_train, operated = map(np.concatenate, zip(*arrays, strict=True))
        return Traffic(Spans(rows, start, stop), peer, to_train, operated)[np.lexsort((rows, peer))]

    def read(self, into: Messages, versions: Ints) -> Ints:
        """Read each message by the version at its index in VERSIONS; return the faults."""
        for key, which in groups(versions * 2 + self.to_train):
            into.read_radio(
                VERSIONS[key >> 1], TO_TRAIN if key & 1 else TO_TRACK, self.spans[which]
            )
        return into.fault[self.spans.rows].astype(np.int64)


@dataclass(slots=True)
class _Stretch:
    """Messages of one peer, from `first` to before `end`, of whose session the same is known."""

    peer: int
    first: int
    end: int
    session: Session


class Sessions:
    """The state that a reader carries from one chunk of a dump to the next."""

    def __init__(self, highest: str) -> None:
        self._unknown = Session(highest)
        self._sessions: dict[int, Session] = {}

    def read(self, traffic: Traffic, into: Messages) -> tuple[Ints, Mask]:
        """Read `joined` messages; return their rows, and whose version had to be inferred."""
        stretches = self._follow(traffic, into)
        lengths = [each.end - each.first for each in stretches]
        agreed = np.array([_index(each.session.agreed) for each in stretches]).repeat(lengths)
        versions = agreed.copy()
        for each in stretches:
            if each.session.shown or not each.session.agreed:
                here = versions[each.first : each.end]
                for code, which in groups(traffic.operated[each.first : each.end] + 1):
                    here[which] = _index(each.session.expected(code - 1 if code else None))
        trial = into.blank()
        faulty = traffic.read(trial, versions) != Fault.NONE
        if faulty.any():
            _reconsider(traffic, stretches, versions, faulty, trial)
        self._sessions |= {each.peer: each.session for each in stretches}
        rows = traffic.spans.rows
        into.blocks += trial.blocks
        into.fault[rows], into.version[rows] = trial.fault[rows], trial.version[rows]
        return rows, versions != agreed

    def _follow(self, traffic: Traffic, into: Messages) -> list[_Stretch]:
        spans = traffic.spans
        numbers = into.buffer.read(spans.start, NUMBER_BITS)
        changes_session = np.zeros(1 << NUMBER_BITS, np.bool_)
        changes_session[[INITIATION, SYSTEM_VERSION, ESTABLISHED, TERMINATED]] = True
        opens = changes_session[numbers]
        told = _told(traffic[opens], into)
        opens[0] = True
        opens[1:] |= traffic.peer[1:] != traffic.peer[:-1]
        firsts = opens.nonzero()[0]
        facts = (each[firsts].tolist() for each in (traffic.peer, spans.rows, numbers))
        stretches: list[_Stretch] = []
        edges = pairwise([*firsts.tolist(), len(opens)])
        for (first, end), peer, row, number in zip(edges, *facts, strict=True):
            if not stretches or stretches[-1].peer != peer:
                known = self._sessions.get(peer, self._unknown)
                stretches.append(_Stretch(peer, first, first, known))
            if row in told:  # a damaged message does not change the session
                session = stretches[-1].session.following(number, told[row], self._unknown.highest)
                # The message that ends a session is still part of it.
                stretches[-1].end = start = first + (number == TERMINATED)
                stretches.append(_Stretch(peer, start, end, session))
            stretches[-1].end = end
        return stretches


def _index(version: str | None) -> int:
    return ABSENT if version is None else VERSIONS.index(version)


def _told(traffic: Traffic, like: Messages) -> dict[int, int | None]:
    """For the row of each sound message: the highest M_VERSION in it, if it has one."""
    trial, rows = like.blank(), traffic.spans.rows
    sound = traffic.read(trial, np.full(len(rows), _index(WITH_PACKETS_2_AND_3))) == Fault.NONE
    highest = np.full(len(trial.fault), ABSENT, np.int64)
    for block in trial.blocks:
        for at, variable in enumerate(block.variables):
            if variable.name == "M_VERSION" and block.codes is not None:
                np.maximum.at(highest, block.rows, block.codes[at].view(np.int64))
    pairs = zip(rows[sound].tolist(), highest[rows[sound]].tolist(), strict=True)
    return {row: None if code == ABSENT else code for row, code in pairs}


def _fitting(traffic: Traffic, which: Ints, like: Messages) -> Ints:
    """For these messages, a bit for each of VERSIONS by which they read without a fault."""
    found, some = np.zeros(len(traffic.peer), np.int64), traffic[which]
    for index in range(len(VERSIONS)):
        fits = some.read(like.blank(), np.full(len(which), index)) == Fault.NONE
        found[which[fits]] |= 1 << index
    return found


def _reconsider(
    traffic: Traffic, stretches: list[_Stretch], versions: Ints, faulty: Mask, trial: Messages
) -> None:
    """Read again what fits only another version, and what follows it in the same session."""
    fits_another = _fitting(traffic, faulty.nonzero()[0], trial) != 0
    tails = [
        (each, range(each.first + int(here.argmax()), each.end))
        for each in stretches
        if (here := fits_another[each.first : each.end]).any()
    ]
    fitting = _fitting(traffic, np.array([at for _, tail in tails for at in tail], np.int64), trial)
    before = versions.copy()
    for each, tail in tails:
        for at in tail:
            expected, fits = each.session.shown or VERSIONS[before[at]], int(fitting[at])
            version = expected
            if fits and not fits >> _index(expected) & 1:
                others = each.session.others(expected, to_train=bool(traffic.to_train[at]))
                version = next((other for other in others if fits >> _index(other) & 1), expected)
            if version != expected:
                each.session = each.session.after(version)
            versions[at] = _index(version)
    changed = versions != before
    stale = np.zeros(len(trial.fault), np.bool_)
    stale[traffic.spans.rows[changed]] = True
    trial.blocks = kept(trial.blocks, lambda block: ~stale[block.rows])
    trial.fault[stale] = Fault.NONE
    faults = trial.fault[traffic.spans.rows]
    faults[changed] = traffic[changed].read(trial, versions[changed])
    skipped = ((faults == Fault.UNKNOWN_PACKET) & traffic.to_train).nonzero()[0]
    owners = np.searchsorted([each.end for each in stretches], skipped, "right")
    for at, owner in zip(skipped.tolist(), owners.tolist(), strict=True):
        if stretches[owner].session.has_higher_y(VERSIONS[versions[at]]):
            trial.fault[traffic.spans.rows[at]] = Fault.NONE
