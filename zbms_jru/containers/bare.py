"""Records end to end: plain dumps, `JRU*.jdta`, and files that open with a header.

A leading header of any length, such as Bombardier's 32 bytes, needs no code here. The framing
finds the first record, and what stands before it is kept as a gap.
"""

from zbms_jru.containers.content import Content
from zbms_jru.containers.interface import Stream

NAME = "bare"


def recognises(content: Content) -> bool:
    """Records have no signature, so this is what remains when no other container fits."""
    return True


def unwrap(content: Content) -> Stream:
    return Stream(NAME, content.file, content.size)
