-- One row per stretch of the log, with its last record.
--
-- Key: stretch
-- Reads: _log
-- Made as: table
SELECT
    stretch,
    any_value(nid_engine) AS nid_engine,
    max(record_seq) AS last_seq,
    max(run_m) AS run_m,
    min(time) AS first_time,
    max(time) AS last_time,
    count(mode) > 0 AS has_mode,
    bool_or(topic = 'radio_error') AS has_radio_error
FROM _log
GROUP BY stretch
