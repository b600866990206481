"""Printable protocols of a check and of a comparison."""

from zbms_codec.commissioning.protocol.pages import check_protocol, diff_protocol

__all__ = ["check_protocol", "diff_protocol"]
