"""The step `_log`: the records in the order of events, each with its clock and distance.

Each record is compared with its neighbours, so this is written in NumPy and not in SQL. Read it in
this order: `event_order`, `corrected_headers`, `movements`, `table`, `pieces`.
"""
