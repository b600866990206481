"""Where the records of a stream are, which edition wrote them, and in what order.

Records have no sync word and no checksum (SUBSET-027), so all of this rests on the chain of
lengths and on the values that a header may hold. Memory does not grow with the size of the stream.

`dump.frame` takes these steps:

1. `edition_by_header` finds, from samples, which header the records have.
2. `scan` finds the records, one `window` at a time. Where the chain of lengths is broken, `resync`
   chooses among the `candidates`, and `damage_checks` examines the last record before each break.
3. `edition_by_body` tells apart the editions that have the same header.
4. `order` finds whether the dump is newest first. For a ring buffer, `split_record` joins the ends
   of the file, and `seam` finds where the oldest record lies.
5. `gaps` names the bytes that are left over.

docs/damage.md has a worked example for each kind of damage.
"""

from zbms_jru.framing.dump import Framed, frame
from zbms_jru.framing.gaps import Gap

__all__ = ["Framed", "Gap", "frame"]
