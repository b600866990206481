"""Trips, brakes, linking and the other analyses: SQL views over a store, read through `Store`."""

from zbms_jru.analyses.session import update_cache
from zbms_jru.analyses.store_api import Store

__all__ = ["Store", "update_cache"]
