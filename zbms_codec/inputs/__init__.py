"""Telegrams as people save them, in any form of file.

A telegram goes one way: `reader` opens the input, one module of `formats` finds its bits, and
`classify` decides what the bits are and takes off the air-gap coding.
"""

import lazy_loader

# Each name in __init__.pyi is imported on first use.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
