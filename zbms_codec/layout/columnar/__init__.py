"""Reads one layout in many messages at once, with NumPy.

`bits` gathers bits, `plan` prepares a layout, `cursor` walks it, and `arrays` hands the results
to Arrow. The results equal those of `zbms_codec.layout.scalar`; a property test holds them so.
"""
