"""The editions of SUBSET-027, from `specs/recorder`."""

from zbms_jru.editions.codes import Code, code_rows
from zbms_jru.editions.loading import EDITIONS, edition
from zbms_jru.editions.model import CENTURY, Edition, MessageType

__all__ = ["CENTURY", "EDITIONS", "Code", "Edition", "MessageType", "code_rows", "edition"]
