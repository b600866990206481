"""A log for a reader: `plot` draws it, `report` writes its findings, `show` decodes a record."""

import lazy_loader

# Each name in __init__.pyi is imported on first use, so that `show` does not load matplotlib.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
