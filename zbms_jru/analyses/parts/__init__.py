"""The analyses of a large store, worked out in parts and kept in a cache.

Read in this order: `vehicle_log` says what a part is, `batches` works some out, `runners` says
where, `cache` keeps their rows, and `results` decides which parts must be worked out.
"""
