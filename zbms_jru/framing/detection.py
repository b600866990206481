"""Which header a stream's records have, judged from samples. No field names the edition.

The wrong header gives believable wrong values, so a close call is refused and never guessed.
"""

import io
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from functools import cache

import numpy as np

from zbms_jru.columnar.bits import BitBuffer, Ints
from zbms_jru.containers import Stream
from zbms_jru.editions import EDITIONS, Edition, edition
from zbms_jru.framing.scan import scan
from zbms_jru.framing.shape import Shape, shape_of

# One reading wins if it has this many times the support of any other.
CLEAR_LEAD = 4
_SAMPLE_BYTES = 2**13
_SAMPLES_WANTED = 3
_SAMPLES_TRIED = 768
_SMALL_STREAM = 2**16

Family = tuple[Edition, ...]


@cache
def families() -> tuple[Family, ...]:
    """The editions, their rival headers included, grouped by having the same header."""
    grouped: dict[str, list[Edition]] = {}
    for name in EDITIONS:
        for each in map(edition, (name, *edition(name).rivals)):
            key = repr([(form.places, form.bits) for form in shape_of(each).forms])
            grouped.setdefault(key, []).append(each)
    return tuple(map(tuple, grouped.values()))


def detect_headers(stream: Stream) -> list[Family]:
    """The families that the bytes leave open: one if they settle it, none if it is no dump."""
    shapes = [shape_of(family[0]) for family in families()]
    evidence = []
    for sample in _samples(stream):
        buffer, starts = BitBuffer(sample), _chained(sample, shapes, stream.lead)
        scores = np.array([_scores(shape, buffer, starts) for shape in shapes])
        if scores.any():
            evidence.append(scores)
        if len(evidence) == _SAMPLES_WANTED:
            break
    if not evidence:
        evidence.append(_scores_of_scattered(stream, shapes))
    scores = np.hstack(evidence)
    best = (scores == scores.max(axis=0, initial=0)) & (scores > 0)
    votes = Counter(best[:, best.sum(axis=0) == 1].argmax(axis=0).tolist())
    if not votes:
        tied = [family for family, row in zip(families(), best, strict=True) if row.any()]
        return [family for family in tied if family[0].verified] or tied
    most = max(votes.values())
    return [families()[at] for at, count in votes.most_common() if count * CLEAR_LEAD > most]


def _samples(stream: Stream) -> Iterator[bytes]:
    """The start, the end, and then ever finer between them. Erased flash does not count."""
    count = -(-stream.size // _SAMPLE_BYTES)
    bits = count.bit_length()
    spread = (int(f"{step:0{bits}b}"[::-1], 2) for step in range(1 << bits))
    tried = 0
    for block in (each for each in spread if each < count):
        for start in {block * _SAMPLE_BYTES} | (set() if block else _last_sample(stream)):
            sample = stream.read(start, start + _SAMPLE_BYTES)
            if sample.count(sample[:1]) < len(sample):
                tried += 1
                yield sample
        if tried >= _SAMPLES_TRIED:
            return


def _last_sample(stream: Stream) -> set[int]:
    return {stream.size - _SAMPLE_BYTES} if stream.size > 2 * _SAMPLE_BYTES else set()


def _chained(sample: bytes, shapes: list[Shape], lead: int) -> Ints:
    """Offsets in a run of three records of one date. That needs no more than L_MESSAGE's width."""
    buffer, everywhere = BitBuffer(sample), np.arange(len(sample))
    found = np.zeros(len(sample), np.bool_)
    for shape in {shape.edition.length_bits: shape for shape in shapes}.values():
        lengths, days = shape.lengths(buffer, everywhere), shape.days(buffer, everywhere)
        follows = np.minimum(everywhere + lengths + lead, len(sample) - 1)
        agrees = (days[follows] == days) & (lengths >= shape.shortest) & (follows < len(sample) - 8)
        first = np.flatnonzero(agrees & agrees[follows])
        found[first] = found[follows[first]] = found[follows[follows[first]]] = True
    return np.flatnonzero(found)


def _scores(shape: Shape, buffer: BitBuffer, starts: Ints) -> Ints:
    """0 where the header cannot be this one, and more the harder the tests that it passes."""
    scores = np.zeros(len(starts), np.int64)
    fitting = np.flatnonzero(
        shape.fits(shape.field("NID_MESSAGE", buffer, starts), shape.lengths(buffer, starts))
    )
    sound = fitting[shape.sound(buffer, starts[fitting])]
    has_version = "M_VERSION" in shape.forms[0].places
    scores[sound] = 1 + 2 * has_version + shape.names_driver(buffer, starts[sound])
    return scores


def _scores_of_scattered(stream: Stream, shapes: list[Shape]) -> Ints:
    """For a stream with few records, or none in a row: frame its start by every header."""
    sample = stream.read(0, _SMALL_STREAM)
    start = replace(stream, file=io.BytesIO(sample), size=len(sample))
    found = [starts for shape in shapes for _, starts, _ in scan(start, shape)]
    starts, buffer = np.unique(np.concatenate([np.zeros(0, np.int64), *found])), BitBuffer(sample)
    return np.array([_scores(shape, buffer, starts) for shape in shapes])
