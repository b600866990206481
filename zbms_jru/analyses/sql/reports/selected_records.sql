-- One row per record of the period, and of the train if one is chosen.
--
-- Key: dump, byte_offset
-- Reads: _log
-- Made as: view
SELECT nid_engine, time, dump, byte_offset, status, verified FROM _log WHERE in_period(time)
