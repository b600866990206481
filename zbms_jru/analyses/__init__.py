"""Trips, brakes, linking and the other analyses: SQL views over a store, and `Store` to read them."""

from zbms_jru.analyses.frames import Store

__all__ = ["Store"]
