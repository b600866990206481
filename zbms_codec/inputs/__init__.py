"""Input as people save it: text in any encoding, tables, and telegrams in any form.

`read` brings in the air gap and NumPy, so it is imported on first use: the readers of other
text files come through this package too.
"""

from typing import TYPE_CHECKING

from zbms_codec.inputs.model import Reading, ReadOptions
from zbms_codec.lazy import exports

if TYPE_CHECKING:
    from zbms_codec.inputs.reader import read
else:
    __getattr__ = exports(__name__, {"reader": ("read",)})

__all__ = ["ReadOptions", "Reading", "read"]
