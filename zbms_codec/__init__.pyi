from . import structs as structs
from .airgap import Shaping as Shaping, shape as shape, unshape as unshape
from .api import decode as decode, decode_all as decode_all, encode as encode
from .bulk import decode_table as decode_table
from .commissioning import check as check, diff as diff, read_site as read_site
from .errors import (
    EncodeError as EncodeError,
    InputError as InputError,
    LayoutError as LayoutError,
    ZbmsError as ZbmsError,
)
from .language import Message as Message, Packet as Packet, load_layouts as load_layouts
from .language.documents import to_document as to_document
from .language.explain import explain as explain
from .layout import Field as Field
from .provenance import Origin as Origin, Problem as Problem
