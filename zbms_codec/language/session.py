"""Which system version a radio message is read by. It carries none itself.

A session runs at the version that the RBC or RIU announces in message 32, capped by the highest
version of the on-board (SUBSET-026 6.5.2.3.3 to 6.5.2.3.8).
"""

from dataclasses import dataclass
from functools import cache

from zbms_codec.language.catalogue import VERSION_CODES, VERSIONS, version_for

# The messages that open and close a session, SUBSET-026 8.6 and 8.7.
INITIATION, SYSTEM_VERSION, ESTABLISHED, TERMINATED = 155, 32, 159, 39
# In message 159, packet 2 lists the on-board's versions. Packet 3 was in its place before.
_LAST_WITH_PACKET_3, WITH_PACKETS_2_AND_3 = "2.0", "2.1"


@cache
def _read_as(m_version: int | None) -> str | None:
    return None if m_version is None else version_for(m_version)


@dataclass(frozen=True, slots=True)
class Session:
    """What the log has shown of a session with one peer.

    `highest` is the on-board's highest version: as message 159 `stated` it, or else the highest
    that goes with the edition. `announced` is the M_VERSION of message 32. `shown` is the version
    that an earlier message needed in order to fit.
    """

    highest: str
    stated: bool = False
    announced: int | None = None
    shown: str | None = None

    @property
    def agreed(self) -> str | None:
        """None if the log lacks the start of the session."""
        own = _read_as(self.announced)
        return own and min(own, self.highest)

    def expected(self, operated: int | None) -> str:
        """The version to try first. `operated` is the M_VERSION in the record's header."""
        own = _read_as(operated)
        return self.shown or self.agreed or min(own or self.highest, self.highest)

    def others(self, expected: str, *, to_train: bool) -> list[str]:
        """The versions to try, likeliest first, on a message that does not fit the expected one.

        Trackside may send an on-board packets of a higher Y than it has.
        """
        own = _read_as(self.announced)
        if own is None:
            top = f"{self.highest[0]}.9" if to_train else self.highest
            allowed = [each for each in VERSIONS if each <= top]
        elif self.stated:
            allowed = [own] if to_train else []
        else:
            allowed = [each for each in VERSIONS if each[0] == own[0] and each <= own]
        allowed = [each for each in reversed(allowed) if each != expected]
        return sorted(allowed, key=lambda each: (each[0] != expected[0], each > self.highest))

    def after(self, version: str) -> "Session":
        """The session once a message has needed `version`. One that is fully known stays so."""
        if (self.stated and self.agreed) or version > self.highest:
            return self
        return Session(self.highest, self.stated, self.announced, version)

    def following(self, number: int, m_version: int | None, highest: str) -> "Session":
        """The session after a sound message that opens or closes one.

        `m_version` is the highest M_VERSION in the message, if it has one. `highest` is what the
        on-board is taken to support as long as it has not said so.
        """
        if number in (INITIATION, TERMINATED):
            return Session(highest)
        if number == SYSTEM_VERSION:
            return Session(highest, announced=m_version)
        if m_version is None:
            return Session(min(highest, _LAST_WITH_PACKET_3), True, self.announced)
        supported = [version for version, code in VERSION_CODES.items() if code <= m_version]
        return Session(max(supported, default=highest), True, self.announced)

    def has_higher_y(self, version: str) -> bool:
        """Whether the peer may send packets that `version` lacks (3.17.3.11)."""
        code = VERSION_CODES[version]
        return self.announced is not None and code < self.announced <= code | 15
