"""Which header a stream's records have, judged from samples. No field names the edition.

The wrong header gives believable wrong values, so a close call is refused and never guessed.
"""

import io
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from functools import cache
from itertools import islice

import numpy as np

from zbms_jru.columnar.bits import Ints, Mask
from zbms_jru.containers import Stream
from zbms_jru.editions import EDITIONS, Edition, edition
from zbms_jru.framing.scan import scan
from zbms_jru.framing.shape import Shape, shape_of
from zbms_jru.framing.window import is_blank
from zbms_jru.framing.words import Words

# One reading wins if it has this many times the support of any other.
CLEAR_LEAD = 4
_SAMPLE_BYTES = 2**13
_SAMPLES_AT_ONCE = 3
_SAMPLES_TRIED = 768
_SMALL_STREAM = 2**16
_FULL_SCORE = 4  # a sound header with a system version and a driver's name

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
    samples = _samples(stream)
    while sample := b"".join(islice(samples, _SAMPLES_AT_ONCE)):
        words = Words(sample)
        starts = _chained(words, len(sample), shapes, stream.lead)
        scores = np.array([_scores(shape, words, starts) for shape in shapes])
        scores[:, _phantoms(shapes, words, starts, scores)] = 0
        rows = zip(shapes, scores, strict=True)
        if any(_has_run(shape, words, starts[row > 0], stream.lead) for shape, row in rows):
            break
    else:
        scores = _scores_of_scattered(stream, shapes)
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
            if not is_blank(sample):
                tried += 1
                yield sample
        if tried >= _SAMPLES_TRIED:
            return


def _last_sample(stream: Stream) -> set[int]:
    return {stream.size - _SAMPLE_BYTES} if stream.size > 2 * _SAMPLE_BYTES else set()


def _chained(words: Words, size: int, shapes: list[Shape], lead: int) -> Ints:
    """Offsets in a run of three records of one date. That needs no more than L_MESSAGE's width."""
    everywhere, found = np.arange(size), np.zeros(size, np.bool_)
    for shape in {shape.edition.length_bits: shape for shape in shapes}.values():
        lengths, days = shape.lengths(words, everywhere), shape.days(words, everywhere)
        follows = everywhere + lengths + lead
        agrees = (days.take(follows, mode="clip") == days) & (lengths >= shape.shortest)
        agrees &= follows < size - shape.shortest
        first = np.flatnonzero(agrees)
        first = first[agrees[follows[first]]]
        found[first] = found[follows[first]] = found[follows[follows[first]]] = True
    return np.flatnonzero(found)


def _has_run(shape: Shape, words: Words, starts: Ints, lead: int) -> bool:
    """Whether three of these follow each other. Any large file has one or two by chance."""
    ends = starts + shape.lengths(words, starts) + lead
    follows = dict(zip(starts.tolist(), ends.tolist(), strict=True))
    return any(follows.get(after) in follows for after in follows.values())


def _scores(shape: Shape, words: Words, starts: Ints) -> Ints:
    """0 where the header cannot be this one, and more the harder the tests that it passes."""
    scores = np.zeros(len(starts), np.int64)
    fitting = np.flatnonzero(
        shape.fits(shape.field("NID_MESSAGE", words, starts), shape.lengths(words, starts))
    )
    if not len(fitting):
        return scores
    sound = fitting[shape.sound(words, starts[fitting])]
    has_version = "M_VERSION" in shape.places
    scores[sound] = 1 + 2 * has_version + shape.names_driver(words, starts[sound])
    return scores


def _phantoms(shapes: list[Shape], words: Words, starts: Ints, scores: Ints) -> Mask:
    """Lesser headers that begin inside a record which passed every test.

    Records of one length repeat their bits at that distance, so a likeness of a header chains too.
    """
    proven = scores == _FULL_SCORE
    lengths = np.array([shape.lengths(words, starts) for shape in shapes])
    reach = np.maximum.accumulate(np.where(proven, starts + lengths, 0).max(axis=0))
    inside: Mask = (starts < reach) & ~proven.any(axis=0)
    return inside


def _scores_of_scattered(stream: Stream, shapes: list[Shape]) -> Ints:
    """For a stream with few records, or none in a row: frame its start by every header."""
    sample = stream.read(0, _SMALL_STREAM)
    start = replace(stream, file=io.BytesIO(sample), size=len(sample))
    found = [starts for shape in shapes for _, starts, _ in scan(start, shape)]
    starts, words = np.unique(np.concatenate([np.zeros(0, np.int64), *found])), Words(sample)
    return np.array([_scores(shape, words, starts) for shape in shapes])
