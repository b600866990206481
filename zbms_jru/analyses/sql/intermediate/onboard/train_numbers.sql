-- One row per record that gives the train running number: entered by the driver, sent to or by the
-- RBC, or in the header of the oldest editions. NID_OPERATIONAL is BCD, filled with F.
--
-- Key: record_seq, train_number
-- Reads: _changes, _log, fields, records
-- Made as: table
SELECT record_seq, standby_cycle, rtrim(printf('%08X', f.raw), 'F') AS train_number
FROM fields f
JOIN _log USING (dump, byte_offset)
WHERE f.variable = 'NID_OPERATIONAL' AND train_number <> ''
UNION ALL
SELECT record_seq, standby_cycle, nid_operational
FROM records
JOIN _log USING (dump, byte_offset)
WHERE nid_operational <> '' AND record_seq IN (SELECT record_seq FROM _changes)
