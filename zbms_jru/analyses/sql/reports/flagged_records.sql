-- One row per source file and kind of flag in the period, with the first such record.
--
-- Key: dump, status
-- Reads: _selected_records
-- Made as: view
SELECT dump, status, count(*) AS records, min(byte_offset) AS byte_offset
FROM _selected_records
WHERE status <> 'ok'
GROUP BY dump, status
ORDER BY dump, status
