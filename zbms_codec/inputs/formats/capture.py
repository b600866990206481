"""Network captures (pcap, pcapng) with telegrams or radio messages in UDP or TCP.

Ports mean nothing here. Data counts as ETCS where its lengths prove a telegram or message; then
all data between the same two ends does. The line of an entry is the number of its frame.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator

from zbms_codec.bits import from_bytes
from zbms_codec.errors import InputError
from zbms_codec.files.captures import Frame, is_capture, read_frames
from zbms_codec.inputs import length_checks, radio
from zbms_codec.inputs.interface import Found, Source, fault, refusal, skipped
from zbms_codec.wording import counted

_SEQUENCE_NUMBERS = 2**32
_MOST_NAMED = 20  # kinds of other traffic; a capture of a whole network has thousands


def recognises(source: Source) -> bool:
    return is_capture(source.data)


def read(source: Source) -> Iterator[Found]:
    frames: list[Frame] = []
    ending = []
    try:
        frames.extend(read_frames(source.data, source.place))
    except InputError as error:
        ending = [refusal(error, source.place)]
    payloads = [frame for frame in frames if frame.protocol == "UDP" and frame.data]
    for segments in _tcp_streams(frames):
        payloads += _joined(_in_order(segments))
    payloads.sort(key=lambda frame: frame.number)
    options, proven = source.options, {}
    for payload in payloads:
        if _connection(payload) not in proven and (content := _content(payload.data)):
            proven[_connection(payload)] = content
    as_told = options.get("unshaped") or (options.get("message") and not options.get("radio"))
    others = Counter(frame.protocol for frame in frames if not frame.source)
    for payload in payloads:
        if as_told or _connection(payload) in proven:
            usual = None if as_told else proven[_connection(payload)]
            yield from _entries(payload, source.place, usual)
        elif payload.data:
            others[_describe(payload)] += 1
    yield from _passed_over(others, source.place)
    if others and not proven and not (as_told and payloads):
        yield fault(source.place, None, "no telegram or radio message found in this capture")
    yield from ending


def _connection(frame: Frame) -> str:
    return f"{frame.protocol} " + " and ".join(sorted((frame.source, frame.destination)))


def _content(data: bytes) -> str | None:
    """What the lengths in the data prove it to be."""
    if radio.has_messages(data):
        return "messages"
    bits = from_bytes(data)
    is_unfilled = length_checks.has_known_version(bits) and length_checks.is_unfilled(bits)
    return "telegram" if is_unfilled or length_checks.is_full_telegram(bits) else None


def _entries(frame: Frame, place: str, usual: str | None) -> Iterable[Found]:
    """Damaged data is taken to be of the kind that is `usual` on its connection."""
    labels = {"time": frame.time.isoformat().replace("+00:00", "Z")} if frame.time else {}
    labels |= {"from": frame.source, "to": frame.destination}
    if frame.is_cut:
        cause = f"the capture lacks some of the {frame.protocol} data that was sent here"
        return [fault(place, frame.number, cause, labels)]
    detected = ("capture", f"frame {frame.number}", frame.protocol)
    found = Found(place, frame.number, labels, detected, from_bytes(frame.data))
    found = found._replace(connection=_connection(frame))
    is_radio = usual and (_content(frame.data) or usual) == "messages"
    return radio.split(found) if is_radio else [found]


def _describe(frame: Frame) -> str:
    wrapper = radio.wrapper_of(frame.data)
    return _connection(frame).replace(" ", " between ", 1) + (
        f", which look like {wrapper}" if wrapper else ", with no telegram or radio message"
    )


def _passed_over(others: Counter[str], place: str) -> Iterator[Found]:
    named = others.most_common(_MOST_NAMED)
    for what, count in named:
        yield skipped(place, None, f"{counted(count, 'frame')} not read: {what}")
    if rest := others.total() - sum(count for _, count in named):
        yield skipped(place, None, f"{counted(rest, 'frame')} not read: other traffic")


def _tcp_streams(frames: list[Frame]) -> Iterator[list[Frame]]:
    """The segments of each direction of each connection. The same ports may be used again."""
    streams: defaultdict[tuple[str, str], list[Frame]] = defaultdict(list)
    for frame in frames:
        if frame.protocol == "TCP" and (frame.data or frame.opens):
            stream = streams[frame.source, frame.destination]
            if frame.opens and stream and stream[0].sequence != frame.sequence:
                yield streams.pop((frame.source, frame.destination))
            streams[frame.source, frame.destination].append(frame)
    yield from streams.values()


def _in_order(segments: list[Frame]) -> Iterator[Frame]:
    """Each byte once, in the order of sending. A frame that `is_cut` stands for missing bytes."""
    first, half = segments[0].sequence or 0, _SEQUENCE_NUMBERS // 2

    def offset(frame: Frame) -> int:
        return ((frame.sequence or 0) - first + half) % _SEQUENCE_NUMBERS - half

    segments = sorted(segments, key=offset)
    reached, number = offset(segments[0]), 0
    for frame in segments:
        if offset(frame) > reached:
            yield frame._replace(number=max(number, frame.number), data=b"", is_cut=True)
        if new := frame.data[max(reached - offset(frame), 0) :]:
            number = max(number, frame.number)  # data that overtook other data waits for it
            yield frame._replace(number=number, data=new)
        reached = max(reached, offset(frame) + len(frame.data))


def _joined(segments: Iterable[Frame]) -> Iterator[Frame]:
    """A message that spans several segments belongs to the last of them."""
    begun: Frame | None = None
    for frame in segments:
        if begun and (frame.is_cut or radio.has_messages(frame.data)):
            yield begun
        elif begun:
            frame = frame._replace(data=begun.data + frame.data)
        cut = len(frame.data) if _content(frame.data) else radio.unfinished_from(frame.data)
        begun = frame._replace(data=frame.data[cut:]) if cut < len(frame.data) else None
        if cut or frame.is_cut:
            yield frame._replace(data=frame.data[:cut])
    if begun:
        yield begun
