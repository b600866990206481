"""Pictures of a log: `plot` draws one, `report` writes a page of findings with their evidence."""

from zbms_jru.reporting.page import report
from zbms_jru.reporting.plotting import plot

__all__ = ["plot", "report"]
