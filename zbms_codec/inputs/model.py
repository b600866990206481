"""Moved to `reading`."""

from zbms_codec.inputs.reading import Input as Input, ReadOptions as ReadOptions
