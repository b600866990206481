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

from zbms_codec.layout.columnar.bits import Ints, Mask
from zbms_jru.containers import Stream
from zbms_jru.editions import EDITIONS, Edition, edition
from zbms_jru.framing.header_probe import STRICT_FIRST, HeaderProbe, Rigour, Words, probe_of
from zbms_jru.framing.scan import scan
from zbms_jru.framing.window import LONGEST_RECORD, is_blank

# One reading wins if it has this many times the support of any other. A wrong header fits only
# a few records by chance, while a dump that holds two editions gives each a large share.
CLEAR_LEAD = 4
_SAMPLE_BYTES = 4 * LONGEST_RECORD  # holds three records in a row wherever it starts
_SAMPLES_AT_ONCE = 3  # the start, the end and the middle settle nearly every dump
_SAMPLES_TRIED = 768  # 6 MiB: bounds the time spent on a large file that is no dump
_SMALL_STREAM = 2**16  # bounds the time of the slow search, which runs once for each header
# A valid header scores 1, and one more if DRIVER_ID is text. M_VERSION has few valid codes and
# is the hardest test, so it counts for more than the text.
_VERSION_SCORE = 2
_FULL_SCORE = 1 + _VERSION_SCORE + 1

Family = tuple[Edition, ...]


@cache
def families() -> tuple[Family, ...]:
    """The editions, their rival headers included, grouped by having the same header."""
    grouped: dict[str, list[Edition]] = {}
    for name in EDITIONS:
        for each in map(edition, (name, *edition(name).rivals)):
            key = repr([(form.places, form.bits) for form in probe_of(each).forms])
            grouped.setdefault(key, []).append(each)
    return tuple(map(tuple, grouped.values()))


def detect_headers(stream: Stream) -> list[Family]:
    """The families that the bytes leave open: one if they settle it, none if it is no dump."""
    probes = [probe_of(family[0]) for family in families()]
    samples = _samples(stream)
    while sample := b"".join(islice(samples, _SAMPLES_AT_ONCE)):
        words = Words(sample)
        starts = _chained(words, len(sample), probes, stream.lead)
        if (scores := _scores_of_run(probes, words, starts, stream.lead)) is not None:
            break
    else:
        scores = _scores_of_scattered(stream, probes)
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


def _chained(words: Words, size: int, probes: list[HeaderProbe], lead: int) -> Ints:
    """Offsets in a run of three records of one date. That needs no more than L_MESSAGE's width."""
    everywhere, found = np.arange(size), np.zeros(size, np.bool_)
    for probe in {probe.edition.length_bits: probe for probe in probes}.values():
        lengths, days = probe.lengths(words, everywhere), probe.days(words, everywhere)
        follows = everywhere + lengths + lead
        agrees = (days.take(follows, mode="clip") == days) & (lengths >= probe.shortest)
        agrees &= follows < size - probe.shortest
        first = np.flatnonzero(agrees)
        first = first[agrees[follows[first]]]
        found[first] = found[follows[first]] = found[follows[follows[first]]] = True
    return np.flatnonzero(found)


def _scores_of_run(probes: list[HeaderProbe], words: Words, starts: Ints, lead: int) -> Ints | None:
    """For each header its scores at `starts`, if one finds three records in a row."""
    for rigour in STRICT_FIRST:
        scores = np.array([_scores(probe, words, starts, rigour) for probe in probes])
        scores[:, _inside_records(probes, words, starts, scores)] = 0
        rows = zip(probes, scores, strict=True)
        if any(_has_run(probe, words, starts[row > 0], lead) for probe, row in rows):
            return scores
    return None


def _has_run(probe: HeaderProbe, words: Words, starts: Ints, lead: int) -> bool:
    """Whether three of these follow each other. Any large file has one or two by chance."""
    ends = starts + probe.lengths(words, starts) + lead
    follows = dict(zip(starts.tolist(), ends.tolist(), strict=True))
    return any(follows.get(after) in follows for after in follows.values())


def _scores(probe: HeaderProbe, words: Words, starts: Ints, rigour: Rigour) -> Ints:
    """0 where the header cannot be this one, and more the harder the tests that it passes."""
    scores = np.zeros(len(starts), np.int64)
    fitting = np.flatnonzero(
        probe.fits(probe.field("NID_MESSAGE", words, starts), probe.lengths(words, starts))
    )
    if not len(fitting):
        return scores
    valid = fitting[probe.valid(words, starts[fitting], rigour)]
    has_version = "M_VERSION" in probe.places
    scores[valid] = 1 + _VERSION_SCORE * has_version + probe.names_driver(words, starts[valid])
    return scores


def _inside_records(probes: list[HeaderProbe], words: Words, starts: Ints, scores: Ints) -> Mask:
    """Headers with a lower score that begin inside a record which passed every test.

    Records of one length repeat their bits at that distance, so false headers form chains too.
    """
    proven = scores == _FULL_SCORE
    lengths = np.array([probe.lengths(words, starts) for probe in probes])
    reach = np.maximum.accumulate(np.where(proven, starts + lengths, 0).max(axis=0))
    inside: Mask = (starts < reach) & ~proven.any(axis=0)
    return inside


def _scores_of_scattered(stream: Stream, probes: list[HeaderProbe]) -> Ints:
    """For a stream with few records, or none in a row: frame its start by every header."""
    sample = stream.read(0, _SMALL_STREAM)
    start = replace(stream, file=io.BytesIO(sample), size=len(sample))
    found = [starts for probe in probes for _, starts, _ in scan(start, probe)]
    starts, words = np.unique(np.concatenate([np.zeros(0, np.int64), *found])), Words(sample)
    return np.array([_scores(probe, words, starts, "strict") for probe in probes])
