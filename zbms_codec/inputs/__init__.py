"""Input as people save it: text in any encoding, tables, and telegrams in any form.

`read` brings in the air gap and NumPy, so it is imported on first use: the readers of other
text files come through this package too.
"""

from typing import TYPE_CHECKING

from zbms_codec.inputs.model import Reading, ReadOptions

if TYPE_CHECKING:
    from zbms_codec.inputs.reader import read
else:

    def __getattr__(name):
        if name != "read":
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        from zbms_codec.inputs.reader import read

        return read


__all__ = ["ReadOptions", "Reading", "read"]
