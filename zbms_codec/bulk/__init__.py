"""Decodes many telegrams at once, with the same results as one by one.

`portions` cuts the input, and `batches` sorts it. Whole balise and loop telegrams are read into
`columns`; a damaged one and any other kind is decoded by itself. `meanings` puts the codes into
words, `text` joins them, `table` makes one table of all fields, and `messages` makes `Message`
objects.
"""

import lazy_loader

# Each name in __init__.pyi is imported on first use.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
