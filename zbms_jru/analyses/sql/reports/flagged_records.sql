-- One row per source file and kind of flag in the period, with the first such record.
--
-- Key: dump, status
-- Reads: _log
-- Made as: view
SELECT dump, status, count(*) AS records, min(byte_offset) AS byte_offset
FROM _log
WHERE in_period(time) AND status <> 'ok'
GROUP BY dump, status
ORDER BY dump, status
