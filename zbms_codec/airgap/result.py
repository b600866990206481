"""What shaping and unshaping return."""

from dataclasses import dataclass

from bitarray import bitarray
from bitarray.util import ba2int

from zbms_codec.airgap.formats import CHECK_BITS, ESB_BITS, SB_BITS, format_of
from zbms_codec.bits import to_hex
from zbms_codec.provenance import Problem


@dataclass(slots=True)
class Shaping:
    """User data and the air-gap telegram that carries it.

    `shaped` begins at b(n-1) and is upright, however it was read; `inverted`, `rotation` (the
    bits by which the read began late) and `repeated` (a short telegram read as a long one) say
    how it was. A telegram that fails parity stays as it was read. `user_data` is None unless the
    check bits vouch for it and the format is known.
    """

    user_data: bitarray | None
    shaped: bitarray
    problems: tuple[Problem, ...] = ()
    inverted: bool = False
    rotation: int = 0
    repeated: bool = False

    @property
    def ok(self) -> bool:
        """The check bits, the control bits and all four conditions hold."""
        return all(problem.severity != "error" for problem in self.problems)

    @property
    def user_hex(self) -> str | None:
        return None if self.user_data is None else to_hex(self.user_data)

    @property
    def shaped_hex(self) -> str:
        return to_hex(self.shaped)

    @property
    def sb(self) -> int:
        """The scrambling bits, b106..b95."""
        return ba2int(self.shaped[-CHECK_BITS - ESB_BITS - SB_BITS : -CHECK_BITS - ESB_BITS])

    @property
    def esb(self) -> int:
        """The extra shaping bits, b94..b85."""
        return ba2int(self.shaped[-CHECK_BITS - ESB_BITS : -CHECK_BITS])

    @property
    def detected(self) -> tuple[str, ...]:
        """The format and how it was read, in words."""
        found: tuple[str, ...] = (format_of(self.shaped).name, "shaped")
        if self.repeated:
            found += ("read three times as a long telegram",)
        if self.rotation:
            found += (f"rotated by {self.rotation} bit{'s' * (self.rotation > 1)}",)
        if self.inverted:
            found += ("inverted",)
        return found
