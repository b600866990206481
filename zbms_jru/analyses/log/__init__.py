"""The rows behind `_log`: the records in the order of events, each with clock and distance.

Each record is compared with its neighbours, so this is written in NumPy and not in SQL. Read it in
this order: `event_order`, `corrected_headers`, `movements`, `table`, `pieces`.
"""
