"""The ERTMS/ETCS language (SUBSET-026 chapters 6 to 8): bits to messages, and back."""

from zbms_codec.language.builder import build
from zbms_codec.language.catalogue import VERSION_CODES, VERSIONS, language, version_for
from zbms_codec.language.definitions import Language, MessageDef, PacketDef
from zbms_codec.language.message import KINDS, Block, Message, Packet
from zbms_codec.language.parser import parse
from zbms_codec.language.payloads import Layouts, load_layouts

__all__ = [
    "KINDS",
    "VERSIONS",
    "VERSION_CODES",
    "Block",
    "Language",
    "Layouts",
    "Message",
    "MessageDef",
    "Packet",
    "PacketDef",
    "build",
    "language",
    "load_layouts",
    "parse",
    "version_for",
]
