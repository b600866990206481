"""A telegram inside a line of other text: behind a name, a time, or the columns of a bus trace.

The text before it may look like hex too. Where it could be part of a damaged telegram, the length
of the rest is not enough, and its content must prove that it is a whole telegram.
"""

import re
from collections.abc import Iterator
from heapq import nlargest
from itertools import islice, pairwise
from typing import NamedTuple

from bitarray import bitarray

from zbms_codec.inputs import length_checks
from zbms_codec.inputs.notation import Spelling, resembles, spell
from zbms_codec.inputs.reading import ReadOptions

_LONGEST_LINE = 2**14  # characters; twice the longest radio message written in 0 and 1
_MOST_COLUMNS = 8  # that look like bytes. With more, a received stream could pass for a telegram
_MOST_RUNS = 8  # of groups in one line that are tried; it bounds the time that a line takes
_FEWEST_GROUPS = 4  # a date or a time has three
_FEWEST_DIGITS = 16  # of a damaged telegram; the shortest sound one has as many
_HASH_DIGITS = (32, 40, 64)  # MD5, SHA-1, SHA-256

_TOKEN = re.compile(r"(?<![0-9A-Za-z])(?:0[xX])?([0-9A-Fa-f]++)(?![0-9A-Za-z])")
_WORD = re.compile(r"[0-9A-Za-z+/_-]{8,}+={0,2}")
_SEPARATOR = re.compile(r"\s*+[:,-]?\s*+")
_END_OF_NUMBER = re.compile(r"\d[:.,/-]")
_NAME_END = re.compile(r"\s*+[:=]\s*+|\s++")
# Hex, or a byte or two with a mistyped digit between them; or a longer piece of base64.
_DIGITS = re.compile(r"[0-9A-Fa-f]+|[0-9A-Fa-f]{2}\w[0-9A-Fa-f]{2}|[0-9A-Za-z+/]{16,}=*")
_NOT_HEX = re.compile(r"[^0-9A-Fa-f]")
_AROUND = " \t:=,;|\"'"


class Part(NamedTuple):
    """Text beside the bits, or the bits. They have a `spelling` if they are a whole telegram."""

    text: str
    is_bits: bool = False
    spelling: Spelling | None = None


class _Run(NamedTuple):
    """Characters that may be a telegram, and what speaks for their beginning here.

    `apart`: a name, a time or a wider gap ends before them, and no mistyped byte is next to them.
    `likely`: the same; or what looks like a byte before them gives their length, is the first
    column of the line, or follows other text.
    """

    start: int
    stop: int
    digits: str
    apart: bool = True
    likely: bool = True


def split_line(text: str, options: ReadOptions) -> list[Part]:
    """The line cut into its telegrams and the text between them. Empty if it has no such parts."""
    runs = [run for run in _runs(text, options) if run.stop - run.start < len(text)]
    runs.sort(key=lambda run: run.start - run.stop)
    chosen = _whole_runs(runs, options)
    if not chosen and not spell(text, options):
        damaged = (
            run for run in runs if _is_meant(run.digits, options) and _stands_free(run, text)
        )
        chosen.extend((run, None) for run in islice(damaged, 1))
    parts, at = [], 0
    for run, spelling in sorted(chosen, key=lambda each: each[0].start):
        parts += [_label(text[at : run.start]), Part(run.digits, True, spelling)]
        at = run.stop
    parts = [part for part in (*parts, _label(text[at:])) if part.text]
    return parts if len(parts) > 1 else []


def _label(text: str) -> Part:
    return Part(text.lstrip(_AROUND + ")]}").rstrip(_AROUND + "([{"))


def _whole_runs(runs: list[_Run], options: ReadOptions) -> list[tuple[_Run, Spelling | None]]:
    """Those proven by their content come first, and of equally good ones the longest."""
    spelled = [(run, spelling) for run in runs if (spelling := spell(run.digits, options))]
    graded = [(_grade(run, spelling.bits, options), run, spelling) for run, spelling in spelled]
    chosen: list[tuple[_Run, Spelling | None]] = []
    for grade, run, spelling in sorted(graded, key=lambda each: -each[0]):
        overlaps = any(run.start < other.stop and other.start < run.stop for other, _ in chosen)
        if grade and not overlaps and not (chosen and len(run.digits) < _FEWEST_DIGITS):
            chosen.append((run, spelling))
    return chosen


def _grade(run: _Run, bits: bitarray, options: ReadOptions) -> int:
    """2 if the content proves a whole telegram, 1 if only its length says so, else 0."""
    if options.get("message"):
        return 2 if run.likely and length_checks.is_whole(bits, options) else 0
    if length_checks.is_full_telegram(bits):
        return 2
    if run.likely and length_checks.has_known_version(bits) and length_checks.ends_exactly(bits):
        return 2
    whole = length_checks.is_whole(bits, options) or length_checks.ends_exactly(bits)
    return 1 if run.apart and whole else 0


def _is_meant(digits: str, options: ReadOptions) -> bool:
    """Meant as a telegram, though it is not whole: no serial number, and no checksum of a file."""
    if not _TOKEN.fullmatch(digits):
        return len(digits) > _HASH_DIGITS[1] and resembles(digits)
    if options.get("message"):
        return len(digits) >= 6  # the shortest data unit of the safety layer
    is_number = digits.isdecimal() and bool(digits.strip("01"))
    return len(digits) >= _FEWEST_DIGITS and len(digits) not in _HASH_DIGITS and not is_number


def _stands_free(run: _Run, text: str) -> bool:
    """No word next to it could be the rest of its digits."""
    before, after = text[: run.start].split(), text[run.stop :].split()
    if len(before) > 1 and before[-1].isdecimal() and not _DIGITS.fullmatch(before[-2]):
        before = []  # as in `channel 2`
    return run.apart and not any(map(_DIGITS.fullmatch, before[-1:] + after[:1]))


def _runs(text: str, options: ReadOptions) -> Iterator[_Run]:
    if len(text) > _LONGEST_LINE:  # only a stream is so long; it may have a name
        if name := _NAME_END.search(text):
            yield _Run(name.end(), len(text), text[name.end() :])
        return
    tokens = list(_TOKEN.finditer(text))
    grouped: set[int] = set()
    for groups in nlargest(_MOST_RUNS, _regular_groups(text, tokens), key=len):
        grouped.update(token.start() for token in groups)
        yield from _runs_of_groups(text, groups, options)
    words = {token.span(): token[1] for token in tokens if len(token[1]) >= 6}
    words = {word.span(): word[0] for word in _WORD.finditer(text)} | words
    yield from (_Run(*span, word) for span, word in words.items() if span[0] not in grouped)


def _regular_groups(text: str, tokens: list[re.Match[str]]) -> Iterator[list[re.Match[str]]]:
    """Hex in groups of one width with one separator. The last group may be shorter."""
    first = 0
    while first < len(tokens) - 1:
        width, stop = _width(tokens[first]), first + 1
        separator = text[tokens[first].end() : tokens[stop].start()].strip()
        while stop < len(tokens) and _width(tokens[stop - 1]) == width >= _width(tokens[stop]):
            gap = text[tokens[stop - 1].end() : tokens[stop].start()]
            if gap.strip() != separator or not _SEPARATOR.fullmatch(gap):
                break
            stop += 1
        if stop - first >= _FEWEST_GROUPS and width < length_checks.FEWEST_FULL_DIGITS:
            yield tokens[first:stop]
        first = max(first + 1, stop - 1)


def _width(token: re.Match[str]) -> int:
    """Bytes with `0x` may have lost their leading zero."""
    return max(len(token[1]), 2) if token.start() < token.start(1) else len(token[1])


def _runs_of_groups(text: str, groups: list[re.Match[str]], options: ReadOptions) -> Iterator[_Run]:
    """From each of the first groups on, up to the last group or a wider gap."""
    digits = [group[1].zfill(_width(group)) for group in groups]
    gaps = [text[left.end() : right.start()] for left, right in pairwise(groups)]
    usual = max(sorted(set(gaps)), key=gaps.count)
    after_gap = [index for index, gap in enumerate(gaps, 1) if gap != usual]
    before, after = text[: groups[0].start()], text[groups[-1].end() :]
    first = int(bool(_END_OF_NUMBER.fullmatch(before[-2:])))  # as in 10:15:02 or 17.25
    width, separator = len(digits[0]), usual.strip() or None
    words_before = [word.strip() for word in before.split(separator) if word.strip()][::-1]
    words_after = [word.strip() for word in after.split(separator) if word.strip()]
    ends_well = not (
        _is_mistyped(words_after, width) or any(map(_DIGITS.fullmatch, words_after[:1]))
    )
    clean = ends_well and not _is_mistyped(words_before, width)
    opening = None if options.get("message") else spell("".join(digits[first:]), options)
    has_header = opening is not None and length_checks.has_known_version(opening.bits)
    for stop in {len(groups), *after_gap[-1:]}:
        for start in range(min(first + _MOST_COLUMNS, stop - _FEWEST_GROUPS) + 1):
            run = "".join(digits[start:stop])
            apart = clean and (start == first or start in after_gap)
            counted = start > 0 and digits[start - 1].upper() in _counts(len(run) // 2)
            follows_text = clean and bool(before) and not has_header
            likely = ends_well and (first <= start <= 1 or follows_text)
            yield _Run(
                groups[start].start(),
                groups[stop - 1].end(),
                run,
                apart,
                apart or counted or likely,
            )


def _counts(size: int) -> tuple[str, str]:
    return f"{size:02d}", f"{size:02X}"


def _is_mistyped(words: list[str], width: int) -> bool:
    """Whether the first word is a group with a wrong, lost or added character."""
    if not words or len(_NOT_HEX.findall(words[0])) > 1 or len(words[0]) > 2 * width + 1:
        return False
    if len(words) == 1:
        return len(words[0]) == width and words[0].isalnum()
    return len(words[1]) == width and not _NOT_HEX.search(words[1])
