"""Moved to `zbms_codec.railway.profiles`."""

from zbms_codec.railway.profiles import load_profile

__all__ = ["load_profile"]
