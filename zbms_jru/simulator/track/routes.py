"""The passages of a run, in order. They are kept, since a fleet repeats the same few runs."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from functools import lru_cache
from itertools import islice, pairwise

from bitarray import frozenbitarray

from zbms_codec.errors import InputError
from zbms_codec.language import parse
from zbms_codec.language.definitions import UNKNOWN_NID_BG
from zbms_jru.simulator.scenario_model import Balise, Fault, Group, Key, Line, Run
from zbms_jru.simulator.track import telegrams
from zbms_jru.simulator.track.faults import changed
from zbms_jru.simulator.track.passages import Orders, Passage, Reading, orders, read_group

_TWIN_M = 60  # how far before a repositioning group the one too many stands
_OVERRUN_M = 20_000  # a train that a script controls may run this far past the end

Groups = tuple[Group, ...]


class Routes:
    def __init__(self, line: Line) -> None:
        self.line = line
        taken = {group.key for group in line.groups}
        free = ((line.nid_c, nid_bg) for nid_bg in range(UNKNOWN_NID_BG - 1, 0, -1))
        self._spare_keys = list(islice((key for key in free if key not in taken), 2))
        self.passages: Callable[[Run, tuple[Fault, ...]], tuple[Passage, ...]]
        self.passages = lru_cache(maxsize=256)(self._passages)
        self._telegrams = lru_cache(maxsize=1 << 13)(telegrams.group_telegrams)
        self._authority = lru_cache(maxsize=1 << 13)(self._build_authority)

    def extra(self, place: float, *packets: telegrams.Document) -> list[Reading]:
        """The balises of an unlinked group that a script puts on the track."""
        balises = (Balise(place), Balise(place + 3))
        group = Group(self.extra_key, balises, linked=False, packets=packets)
        return self._readings(group, 1, telegrams.group_telegrams(group, (), (), self.line))

    @property
    def extra_key(self) -> Key:
        return self._spare_keys[0]

    def _passages(self, run: Run, faults: tuple[Fault, ...]) -> tuple[Passage, ...]:
        line, way = self.line, run.direction
        doubled = {fault.group for fault in faults if fault.name == "double_repositioning"}
        groups = [replace(g, repositioning=True) if g in doubled else g for g in run.groups]
        passages = []
        for index, group in enumerate(groups):
            if not run.from_m * way - 100 < group.position_m * way < run.to_m * way + _OVERRUN_M:
                continue
            ahead = telegrams.announced(islice(groups, index + 1, None), group)
            behind = telegrams.announced(reversed(groups[:index]), group)
            if line.from_site:
                sent = [
                    _shown(each.telegrams, run.aspects.get(group.key)) for each in group.balises
                ]
            else:
                sent = list(self._telegrams(group, *(ahead, behind)[::way], line))
            readings = self._readings(group, way, sent)
            own = [fault for fault in faults if fault.group is run.groups[index]]
            for fault in own:
                readings = changed(readings, fault, _beyond_window_m(group, behind))
            if group.repositioning:
                passages.append(self._twin(group, way))
            if readings:
                passage = read_group(group.key, readings)
                if any(fault.name == "unknown" for fault in own):
                    passage = replace(passage, refused=True)
                if line.level == 2 and group.linked:
                    passage = replace(passage, authority=self._authority(group, ahead, way))
                passages.append(passage)
        passages.sort(key=lambda passage: passage.start_m)
        for first, second in pairwise(passages):
            if second.start_m <= first.end_m:  # SUBSET-040 4.1.1.7
                names = f"groups {first.key[1]} and {second.key[1]}"
                raise InputError(f"{names} overlap at {second.start_m * way:,g} m", run.place)
        return tuple(passages)

    def _twin(self, group: Group, way: int) -> Passage:
        """A second group for the one announcement (SUBSET-026 3.16.2.7.2.2)."""
        balises = tuple(Balise(each.position_m - way * _TWIN_M) for each in group.balises)
        twin = replace(group, key=self._spare_keys[1], balises=balises, packets=())
        sent = telegrams.group_telegrams(twin, (), (), self.line)
        return read_group(twin.key, self._readings(twin, way, sent))

    def _build_authority(
        self, group: Group, ahead: Groups, way: int
    ) -> tuple[frozenbitarray, Orders]:
        packets = telegrams.authority(group, ahead, way, self.line)
        packets.sort(key=lambda packet: packet["packet"] != 15)  # it opens message 3 (8.7.2)
        bits = telegrams.radio_message(3, self.line.version, packets)
        sent = parse(bits, kind="radio_to_train", version=self.line.version).packets
        return bits, orders(sent, group.key[0], telegrams.orientation(group, way))

    @staticmethod
    def _readings(group: Group, way: int, sent: Iterable[frozenbitarray | None]) -> list[Reading]:
        pairs = zip(group.balises, sent, strict=True)
        return [(balise.position_m * way, bits) for balise, bits in pairs if bits]


def _shown(loaded: Mapping[str, frozenbitarray], aspect: str | None) -> frozenbitarray | None:
    """A balise sends the telegram of the aspect, or else its first."""
    first = next(iter(loaded.values()), None)
    return first if aspect is None else loaded.get(aspect, first)


def _beyond_window_m(group: Group, behind: Groups) -> float:
    """A shift that leaves the widest window that SUBSET-041 5.3.1.1 allows, with 20 m to spare."""
    last = behind[0] if behind else group
    return 25 + group.accuracy_m + last.accuracy_m + 0.06 * abs(group.position_m - last.position_m)
