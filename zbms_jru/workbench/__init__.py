"""What the page of `zbms open` shows of a store, as plain data: the fleet, and one run."""

from zbms_jru.workbench.fleet import Fleet
from zbms_jru.workbench.run import Run

__all__ = ["Fleet", "Run"]
