-- The train running number wherever the log gives it: entered by the driver, sent to or by the
-- RBC, or in the header of the oldest editions. It is BCD, filled with F.
CREATE TEMP TABLE _train_numbers AS
SELECT n, spell, rtrim(printf('%08X', f.raw), 'F') AS train_number
FROM fields f
JOIN _log USING (dump, byte_offset)
WHERE f.variable = 'NID_OPERATIONAL' AND train_number <> ''
UNION ALL
SELECT n, spell, nid_operational
FROM records
JOIN _log USING (dump, byte_offset)
WHERE nid_operational <> '' AND n IN (SELECT n FROM _changes);
