"""One edition of SUBSET-027: a record is its header, a body, and fill up to L_MESSAGE bytes."""

from collections.abc import Mapping
from dataclasses import dataclass

from zbms_codec.layout import ENDLESS, Layout, Variable, bit_range

CENTURY = 2000  # YEAR has two digits
TIME_NAMES = ("YEAR", "MONTH", "DAY", "HOUR", "MINUTES", "SECONDS", "TTS")
DAY_MS = 86_400_000
GENERAL_MS = 5_000  # SUBSET-027: a general message is written this often
LATE_MS = 5_000  # SUBSET-027: a record may reach the recorder this long after its event
UNBROKEN_MS = GENERAL_MS + LATE_MS  # records that lie closer have none missing between them
UNKNOWN_IDENTITY = 2**24 - 1  # all ones in NID_LRBG, NID_SOLR or NID_ENGINE
# SUBSET-027 gives these header variables no code for "unknown". Vendors' tools print "Unknown" for
# them all the same. That the recorder then writes all ones, as for the others, is our inference.
_UNKNOWN_IF_ALL_ONES = (
    "Q_SCALE",
    "Q_DIR",
    "Q_DLRBG",
    "Q_DSOLR",
    "Q_LRBG",
    "M_LEVEL",
    "M_MODE",
    "M_VERSION",
)

# The `embed` words of the layouts, as kinds of the ETCS language.
EMBEDDED_KINDS = {
    "balise_telegram": "balise",
    "loop_message": "loop",
    "radio_message_to_train": "radio_to_train",
    "radio_message_to_track": "radio_to_track",
}


@dataclass(frozen=True, eq=False)
class MessageType:
    """`topic` names the same message in every edition, whatever its number there.

    `alternatives` are rival layouts: one is used only where it alone fits the record's length.
    """

    number: int
    name: str
    topic: str
    layout: Layout
    alternatives: tuple[Layout, ...]
    verified: bool
    note: str


@dataclass(frozen=True, eq=False)
class Edition:
    """`rivals` name this edition with another header, which is not `verified`; `note` says why.

    `highest_version` is the highest system version of an on-board that writes this edition.
    """

    name: str
    baseline: str
    subset026: str
    basis: str
    highest_version: str
    verified: bool
    note: str
    header: Layout
    header_bits: tuple[int, ...]
    variables: Mapping[str, Variable]
    messages: Mapping[int, MessageType]
    rivals: tuple[str, ...]

    @property
    def length_bits(self) -> int:
        """The width of L_MESSAGE."""
        return self.variables["L_MESSAGE"].bits

    def length_range(self, number: int) -> tuple[int, int]:
        """Bounds, in bytes, for a record of this NID_MESSAGE. Not each length between can occur."""
        message = self.messages.get(number)
        layouts = (message.layout, *message.alternatives) if message else ()
        spans = [bit_range(layout) for layout in layouts] or [(0, ENDLESS)]
        least = min(self.header_bits) + min(low for low, _ in spans)
        most = max(self.header_bits) + max(high for _, high in spans)
        return (least + 7) // 8, min((most + 7) // 8, (1 << self.length_bits) - 1)

    def __repr__(self) -> str:
        return f"Edition({self.name!r})"


def means_unknown(variable: Variable, code: int) -> bool:
    """Whether a spare code in a record's header is taken as "unknown", and so is no fault."""
    return code == (1 << variable.bits) - 1 and variable.name.startswith(_UNKNOWN_IF_ALL_ONES)
