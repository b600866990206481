"""Commissioning: check a site's telegrams, compare read-back with design, planning formulas."""

import lazy_loader

# Each name in __init__.pyi is imported on first use.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
