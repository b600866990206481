"""Printable protocols of a check and of a comparison."""

from zbms_codec.commissioning.protocol.pages import Heading, check_protocol, diff_protocol

__all__ = ["Heading", "check_protocol", "diff_protocol"]
