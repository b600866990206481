"""What the vendors' exports share: each prints a record's variables by name, with their codes.

An importer cuts its file into entries and turns each line into a value (`entries`, `values`).
`matching` lays the values against the layouts, and `rebuilding` packs them into bits, so that the
reader of binary dumps gives the same rows for them as for a dump (`tables`). Those bits are only
a means of reading: they are never stored. `export` runs these steps over a whole file.
"""
