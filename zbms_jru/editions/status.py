"""Why a record is flagged. If several things are wrong, its status is the one listed first."""

from enum import IntEnum, auto


class Status(IntEnum):
    """The EMBEDDED_ names end in the code of a `Problem` of the telegram or radio message."""

    SHORT_HEADER = 0
    END_MAY_BE_FILL = auto()  # this and the next come from the framing, not from the record alone
    HALVES_UNPROVEN = auto()
    UNKNOWN_MESSAGE = auto()
    BODY_TOO_SHORT = auto()
    BODY_TOO_LONG = auto()
    EMBEDDED_UNKNOWN_MESSAGE = auto()
    EMBEDDED_UNKNOWN_VERSION = auto()
    EMBEDDED_VERSION_0 = auto()
    EMBEDDED_WRONG_L_MESSAGE = auto()
    EMBEDDED_TRUNCATED = auto()
    EMBEDDED_WRONG_L_PACKET = auto()
    EMBEDDED_NO_PACKET_255 = auto()
    EMBEDDED_MISSING_PACKET = auto()
    EMBEDDED_UNKNOWN_PACKET = auto()
    HEADER_SPARE = auto()
    OK = auto()

    @property
    def label(self) -> str:
        return self.name.lower()
