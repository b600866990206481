"""The packets of many telegrams or radio messages of one direction.

First the chain of L_PACKET is followed. Then all packets of a definition are read at once,
wherever they stand in their messages, and each is held to its length. A message ends at its first
packet that is damaged, as in `zbms_codec.language.parse`.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from zbms_codec.language import Language, PacketDef
from zbms_codec.language.frame import END_PACKET, NUMBER_BITS
from zbms_codec.layout import bit_range
from zbms_codec.layout.columnar.bits import WORD, BitBuffer, Ints, Mask, groups
from zbms_codec.layout.columnar.cursor import ABSENT, Block, Cursors, kept

_NEVER = np.iinfo(np.int64).max
_USER = frozenset({"NID_XUSER"})


@dataclass(frozen=True)
class _Catalogue:
    """An entry for each packet number in each language, in the order of the numbers.

    It has the packet's definition, and says how its first word gives its length.
    """

    numbers: Ints
    definitions: list[PacketDef]
    first_alike: Ints  # the first entry with the same number and definition
    unknown: Mask
    shift: Ints
    mask: Ints  # 0 for a packet without L_PACKET
    least: Ints  # up to the end of L_PACKET, or else the whole packet


@lru_cache(maxsize=256)
def _catalogue(languages: tuple[Language, ...], direction: str) -> _Catalogue:
    others = {each: PacketDef(ABSENT, "", direction, each.unknown[direction]) for each in languages}
    entries = [
        (number, each.packets.get((direction, number), others[each]))
        for number in range(1 << NUMBER_BITS)
        for each in languages
    ]
    firsts: dict[tuple[int, PacketDef], int] = {}
    alike = np.array([firsts.setdefault(entry, at) for at, entry in enumerate(entries)])
    numbers, definitions = np.array([n for n, _ in entries]), [each for _, each in entries]
    rules = [
        (WORD - at.stop, (1 << at.stop - at.start) - 1, at.stop)
        if (at := each.length_at)
        else (0, 0, bit_range(each.layout)[0])
        for each in definitions
    ]
    unknown = np.array([each.number == ABSENT for each in definitions])
    return _Catalogue(numbers, definitions, alike, unknown, *np.array(rules, np.int64).T.copy())


class Packets:
    """Reads from `start` to `stop` or, in a telegram, to packet 255.

    `spoken` has the index in `languages` for each message. `nid_c` has the code from each
    telegram's header. It is None for radio messages.

    `end` is the bit after what was read of each message. A message is `cut` within a packet, has
    one of the `wrong_length`, skipped one that is `unknown`, or is `ended` by packet 255.
    """

    def __init__(
        self,
        buffer: BitBuffer,
        languages: tuple[Language, ...],
        spoken: Ints,
        direction: str,
        rows: Ints,
        start: Ints,
        stop: Ints,
        nid_c: Ints | None,
    ) -> None:
        self._buffer, self._rows, self._nid_c = buffer, rows, nid_c
        self._catalogue = _catalogue(languages, direction)
        self.end = start.copy()
        self.cut, self.wrong_length, self.unknown, self.ended = np.zeros((4, len(rows)), np.bool_)
        self._owner, self._index, self._entry, self._start, self._next = self._chain(
            spoken, len(languages), stop, telegram=nid_c is not None
        )
        self._number = self._catalogue.numbers[self._entry]
        # Each packet is first confined to its stated length, which keeps the work linear.
        self.blocks: list[Block] = []
        bound = np.minimum(self._next, stop[self._owner])
        damaged = np.zeros(len(bound), np.bool_)
        for entry, which in groups(self._entry):
            damaged[which] = self._read(entry, which, bound[which])
        reached = self._stop_at_damage(damaged, stop) if damaged.any() else slice(None)
        owners, numbers = self._owner[reached], self._number[reached]
        self.unknown[owners[self._catalogue.unknown[self._entry[reached]]]] = True
        self.ended[owners[numbers == END_PACKET]] = True

    def numbers_at(self, index: int) -> Ints:
        """NID_PACKET of each message's packet at this place, from 1; ABSENT if it has none."""
        found, which = np.full(len(self._rows), ABSENT, np.int64), self._index == index
        found[self._owner[which]] = self._number[which]
        return found

    def _chain(self, spoken: Ints, count: int, stop: Ints, telegram: bool) -> list[Ints]:
        """`count` is the number of languages."""
        catalogue = self._catalogue
        rounds: list[tuple[Ints, ...]] = []
        active = (stop - self.end >= NUMBER_BITS).nonzero()[0]
        while len(active):
            start = self.end[active]
            word = self._buffer.words(start).view(np.int64)
            number = word >> WORD - NUMBER_BITS & (1 << NUMBER_BITS) - 1
            entry = catalogue.first_alike[number * count + spoken[active]]
            stated, least = word >> catalogue.shift[entry], catalogue.least[entry]
            mask = catalogue.mask[entry]
            length = np.where(mask, stated & mask, least)
            self.end[active] = after = start + length
            rounds.append((active, np.full(len(active), len(rounds) + 1), entry, start, after))
            going = (length >= least) & (stop[active] - after >= NUMBER_BITS)
            active = active[going & (number != END_PACKET) if telegram else going]
        if not rounds:
            return [active] * 5
        return [np.concatenate(column, dtype=np.int64) for column in zip(*rounds, strict=True)]

    def _cursors(self, entry: int, which: Ints, stop: Ints) -> Cursors:
        number = int(self._catalogue.numbers[entry])
        rows, start, index = self._rows[self._owner[which]], self._start[which], self._index[which]
        return Cursors(self._buffer, rows, start, stop, "packet", packet=number, packet_index=index)

    def _keep(self, cursors: Cursors, packet: PacketDef, payload: PacketDef | None = None) -> None:
        definition = payload or packet
        for block in cursors.blocks:
            block.read_as = packet, payload
            if not definition.verified:
                names = {name for variable in block.variables for name in variable.names}
                block.verified = bool(definition.doubtful) and names.isdisjoint(definition.doubtful)
        self.blocks += cursors.blocks

    def _read(self, entry: int, which: Ints, bound: Ints) -> Mask:
        """Read these packets, all of one entry of the catalogue, and say which are damaged."""
        definition = self._catalogue.definitions[entry]
        cursors = self._cursors(entry, which, bound)
        cursors.read(definition.layout, _USER if definition.payloads else frozenset())
        damaged: Mask = cursors.cut | (cursors.position != self._next[which])
        if definition.payloads:
            # Data for which the user's layout needs more bits than there are stays opaque.
            opaque, users = np.ones(len(which), np.bool_), cursors.codes("NID_XUSER")
            for payload, fit in self._payloads(definition, np.where(damaged, ABSENT, users), which):
                fit = fit[~self._cursors(entry, which[fit], bound[fit]).read(payload.layout).cut]
                self._keep(
                    self._cursors(entry, which[fit], bound[fit]).read(payload.layout),
                    definition,
                    payload,
                )
                opaque[fit] = False
            cursors = self._cursors(entry, which[opaque], bound[opaque]).read(definition.layout)
        self._keep(cursors, definition)
        return damaged

    def _payloads(
        self, envelope: PacketDef, users: Ints, which: Ints
    ) -> Iterator[tuple[PacketDef, Ints]]:
        """Each of the user's layouts that applies, with the places in `which` where it does."""
        waiting = users != ABSENT
        for payload in envelope.payloads:
            chosen = waiting & (users == payload.nid_xuser)
            if payload.nid_c is not None:
                if self._nid_c is None:
                    continue
                chosen &= np.isin(self._nid_c[self._owner[which]], list(payload.nid_c))
            if chosen.any():
                waiting &= ~chosen
                yield payload, chosen.nonzero()[0]

    def _stop_at_damage(self, damaged: Mask, stop: Ints) -> Mask:
        """Drop what follows a damaged packet, and read that one as far as its layout goes."""
        limit = np.full(len(self._rows), _NEVER)
        np.minimum.at(limit, self._owner[damaged], self._start[damaged])
        by_row = np.empty(self._rows.max() + 1, np.int64)
        by_row[self._rows] = limit
        self.blocks = kept(self.blocks, lambda block: block.positions < by_row[block.rows])
        first = (self._start == limit[self._owner]).nonzero()[0]
        for entry, places in groups(self._entry[first]):
            which, definition = first[places], self._catalogue.definitions[entry]
            owner = self._owner[which]
            cursors = self._cursors(entry, which, stop[owner])
            cursors.rest_stop = np.minimum(self._next[which], stop[owner])
            self._keep(cursors.read(definition.layout), definition)
            self.end[owner] = cursors.position
            self.cut[owner], self.wrong_length[owner] = cursors.cut, ~cursors.cut
        return self._start <= limit[self._owner]
