"""Values from NumPy and pandas as plain Python ones. Neither library is imported for it."""

import math
from collections.abc import Mapping
from typing import Any

from zbms_codec.errors import EncodeError

_MAX_DEPTH = 40  # as in a YAML file; it also ends a structure that contains itself
_MOST_PRINTED_BITS = 14_000  # Python refuses to print a longer number, even in an error message


def plain(value: Any, depth: int = 0) -> Any:
    """A scalar as a number or text, an empty cell as None, a row as a dict, a table as a list."""
    if type(value) is int and value.bit_length() > _MOST_PRINTED_BITS:
        return math.inf
    if value is None or type(value) in (str, int, bool):
        return value
    if depth > _MAX_DEPTH:
        raise EncodeError(f"the values are nested more than {_MAX_DEPTH} levels deep")
    if isinstance(value, Mapping):
        return {key: plain(each, depth + 1) for key, each in value.items()}
    if isinstance(value, list | tuple):
        return [plain(each, depth + 1) for each in value]
    if isinstance(value, float):
        return None if math.isnan(value) else float(value)
    library, name = type(value).__module__.partition(".")[0], type(value).__name__
    if library == "pandas":
        if name in ("NAType", "NaTType"):
            return None
        if name == "DataFrame":
            return plain(value.to_dict("records"), depth + 1)
        if name == "Series" and all(isinstance(label, str) for label in value.index):
            return plain(value.to_dict(), depth + 1)
    if library == "numpy" and name.startswith("float"):
        return plain(float(str(value)))  # as it is printed: 2.1, not 2.0999999
    if name == "datetime64":
        return value.astype("datetime64[us]").item()
    if library in ("numpy", "pandas") and hasattr(value, "tolist"):
        return plain(value.tolist(), depth + 1)
    return value
