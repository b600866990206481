"""The braking curves and supervision limits of SUBSET-026 3.13."""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
