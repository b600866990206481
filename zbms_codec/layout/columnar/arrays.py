"""Arrow arrays over NumPy buffers, without a copy.

`pyarrow.array` is avoided on purpose: it imports pandas, which takes longer than a small dump.
"""

from collections.abc import Sequence
from functools import lru_cache
from itertools import chain
from typing import Any

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from zbms_codec.layout.columnar.bits import Mask

TEXT = pa.dictionary(pa.int32(), pa.string())


def _bitmap(mask: Mask | None) -> Any:
    return None if mask is None else pa.py_buffer(np.packbits(mask, bitorder="little"))


def numbers(values: NDArray[Any], kind: Any, known: Mask | None = None) -> Any:
    """`values` as the Arrow type `kind`, NULL where they are not `known`."""
    if kind == pa.bool_():
        data = _bitmap(values)
    else:
        dtype = f"{'f' if pa.types.is_floating(kind) else 'i'}{kind.byte_width}"
        same = values.dtype.kind == "u" and values.itemsize == kind.byte_width
        data = pa.py_buffer(np.ascontiguousarray(values, None if same else dtype))
    return pa.Array.from_buffers(kind, len(values), [_bitmap(known), data])


def binaries(data: Any, edges: NDArray[Any], known: Mask | None = None, kind: Any = None) -> Any:
    """The stretches of `data` between neighbouring `edges`."""
    buffers = [_bitmap(known), pa.py_buffer(edges.astype(np.int32, copy=False)), pa.py_buffer(data)]
    return pa.Array.from_buffers(kind or pa.binary(), len(edges) - 1, buffers)


def strings(values: Sequence[str]) -> Any:
    """A lone surrogate, as in a file's name, is passed on as three bytes."""
    whole = "".join(values)
    sized = values if whole.isascii() else [v.encode("utf-8", "surrogatepass") for v in values]
    edges = np.fromiter(chain([0], map(len, sized)), np.int64, len(values) + 1).cumsum()
    return binaries(whole.encode("utf-8", "surrogatepass"), edges, kind=pa.string())


def joined(*parts: Any) -> Any:
    """Arrays of text, element by element. A `str` stands for itself in each element."""
    import pyarrow.compute as pc

    arguments = [strings([each])[0] if isinstance(each, str) else each for each in (*parts, "")]
    return pc.binary_join_element_wise(*arguments)


def texts(indices: NDArray[Any], labels: Sequence[str], known: Mask | None = None) -> Any:
    """The label at each index. The labels must differ from each other."""
    return pa.DictionaryArray.from_arrays(
        numbers(indices, pa.int32(), known), strings(labels), safe=False
    )


def labelled(codes: NDArray[Any], labels: tuple[str | None, ...]) -> Any:
    """The label at each code; NULL where that is None or the code is -1."""
    used, table = _dictionary(labels)
    indices = table.take(codes)
    return texts(np.maximum(indices, 0), used, indices >= 0)


@lru_cache(maxsize=128)
def _dictionary(labels: tuple[str | None, ...]) -> tuple[list[str], NDArray[np.int32]]:
    used = {label: at for at, label in enumerate(dict.fromkeys(filter(None, labels)))}
    return list(used), np.array([*(used.get(label or "", -1) for label in labels), -1], np.int32)
