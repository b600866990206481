from .builder import build as build
from .catalogue import (
    VERSION_CODES as VERSION_CODES,
    VERSIONS as VERSIONS,
    known_version as known_version,
    language as language,
    version_for as version_for,
)
from .definitions import Language as Language, MessageDef as MessageDef, PacketDef as PacketDef
from .layout_files import LayoutsArgument as LayoutsArgument, load_layouts as load_layouts
from .message import KINDS as KINDS, Block as Block, Message as Message, Packet as Packet
from .parser import parse as parse
from .payloads import Layouts as Layouts
