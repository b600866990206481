"""The one reader behind decode, shape, unshape, check and diff."""

import os
from collections.abc import Iterable, Iterator
from itertools import islice
from typing import Unpack, get_args

from bitarray import bitarray

from zbms_codec.errors import InputError
from zbms_codec.inputs.judging import judge
from zbms_codec.inputs.model import Form, Input, Reading, ReadOptions
from zbms_codec.inputs.sources import open_input

_BATCH = 2048


def read(inputs: Input | Iterable[Input], **options: Unpack[ReadOptions]) -> Iterator[Reading]:
    """The telegrams in files, folders, standard input (`-`), literals, bytes or bits, in order.

    A string is a path if that exists. Bytes are the content of a file. A bad line or file gives a
    Reading with problems and never ends the run; only options that make no sense raise.
    """
    _check(options)
    single = isinstance(inputs, str | os.PathLike | bytes | bytearray | bitarray)
    return _readings([inputs] if single else inputs, options)  # type: ignore[list-item, arg-type]


def _readings(inputs: Iterable[Input], options: ReadOptions) -> Iterator[Reading]:
    founds = (
        (sha256, found)
        for item in inputs
        for sha256, in_source in open_input(item, options)
        for found in in_source
    )
    while batch := list(islice(founds, _BATCH)):
        yield from judge(batch, options)


def _check(options: ReadOptions) -> None:
    if unknown := options.keys() - ReadOptions.__annotations__.keys():
        raise TypeError(f"read() has no option {', '.join(sorted(unknown))}")
    if options.get("form") not in (None, *get_args(Form)):
        raise InputError(f"the input form is one of {', '.join(get_args(Form))}")
    if options.get("stream") and (options.get("unshaped") or options.get("message")):
        raise InputError("a stream holds shaped telegrams, not user data or messages")
