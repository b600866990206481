"""Where the records of a stream are, which edition wrote them, and in what order.

Records have no sync word and no checksum (SUBSET-027), so all of this rests on the chain of
lengths and on what a header must look like. Memory does not grow with the size of the stream.
"""

from zbms_jru.framing.dump import Framed, frame
from zbms_jru.framing.gaps import Gap

__all__ = ["Framed", "Gap", "frame"]
