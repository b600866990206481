"""The air-gap coding of SUBSET-036 4.3: shaping, unshaping and the receiver."""

from zbms_codec.airgap.lengths import fill
from zbms_codec.airgap.receiver import Reception, receive
from zbms_codec.airgap.shaping import Shaping, all_shapings, shape, shape_many
from zbms_codec.airgap.unshaping import unshape, unshape_many

__all__ = [
    "Reception",
    "Shaping",
    "all_shapings",
    "fill",
    "receive",
    "shape",
    "shape_many",
    "unshape",
    "unshape_many",
]
