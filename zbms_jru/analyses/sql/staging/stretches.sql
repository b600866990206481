-- One row per stretch of the log, with its last record.
--
-- Key: stretch
-- Reads: _log
-- Made as: table
SELECT
    stretch,
    max(record_seq) AS last_seq,
    max(run_m) AS run_m,
    min(time) AS first_time,
    max(time) AS last_time,
    count(mode) > 0 AS has_mode
FROM _log
GROUP BY stretch
