-- One row per system status message shown to the driver.
--
-- Key: dump, byte_offset, message
-- Reads: _log, _statuses
-- Made as: view
SELECT
    l.nid_engine, l.time, gone.time AS "end", s.message, s.message_de, s.verified,
    l.dump, l.byte_offset
FROM _statuses s
JOIN _log l USING (record_seq)
LEFT JOIN _log gone ON gone.record_seq = s.end_seq
ORDER BY s.record_seq, s.message
