"""One variable as it was read: where, which bits, and what they mean."""

from dataclasses import dataclass

from bitarray import bitarray
from bitarray.util import ba2int

from zbms_codec.layout.meaning import describe, is_spare, quantity
from zbms_codec.layout.model import Variable, opaque_variable


@dataclass(slots=True)
class Field:
    """One variable of a decoded message.

    Attributes:
        variable: Its definition.
        raw: The bits as an unsigned number, also where the variable is signed.
        bit_offset: Its first bit, counted from 0.
        iteration: The round, from 1, of each repeat around it, outermost first.
        scale: The code of the Q_SCALE that applies to it, if one does.
    """

    variable: Variable
    raw: int
    bit_offset: int
    iteration: tuple[int, ...] = ()
    scale: int | None = None

    @property
    def name(self) -> str:
        """The name in the telegram's own version."""
        return self.variable.shown

    @property
    def bits(self) -> int:
        """Its width."""
        return self.variable.bits

    @property
    def opaque(self) -> bool:
        """Whether these are bits of no known layout."""
        return self.variable.kind == "opaque"

    @property
    def spare(self) -> bool:
        """Whether the standard gives this code no meaning."""
        return is_spare(self.variable, self.raw)

    @property
    def value(self) -> int | float | None:
        """The amount in `variable.unit`, scale applied; None if the code is not an amount."""
        amount = quantity(self.variable, self.raw, self.scale)
        if amount is None:
            return None
        return amount.numerator if amount.denominator == 1 else float(amount)

    @property
    def meaning(self) -> str:
        """The code in words; for opaque data, its hex."""
        if self.variable.kind == "opaque":
            size = -(-self.bits // 8)
            return (self.raw << 8 * size - self.bits).to_bytes(size).hex().upper()
        return describe(self.variable, self.raw, self.scale)

    def __repr__(self) -> str:
        return f"Field({self.name}, raw={self.raw}, {self.meaning!r}, bit {self.bit_offset})"


def opaque_field(name: str, bits: bitarray, bit_offset: int) -> Field:
    return Field(opaque_variable(name, len(bits)), ba2int(bits), bit_offset)
