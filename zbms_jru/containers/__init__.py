"""From the paths a user names to streams of recorder records.

`sources` finds the files and archive members, `content` expands and hashes one, and `unwrap`
hands it to the first container that recognises it. `documents` tells what else may lie beside them.
"""

from zbms_jru.containers.content import Content, open_content
from zbms_jru.containers.interface import Stream
from zbms_jru.containers.registry import unwrap
from zbms_jru.containers.sources import Source, find_sources

__all__ = ["Content", "Source", "Stream", "find_sources", "open_content", "unwrap"]
