-- One row per place in the period at which records may be missing, by the record after it. Those
-- while the train moves come first.
--
-- Key: dump, byte_offset
-- Reads: _log
-- Made as: view
SELECT
    l.nid_engine, l.time, l.dump, l.byte_offset,
    before.time AS since,
    (epoch_ms(l.time) - epoch_ms(since)) / 1000 AS seconds,
    NOT coalesce(l.speed_kmh = 0 AND before.speed_kmh = 0, false) AS moving
FROM _log l
JOIN _log before ON before.record_seq = l.record_seq - 1
WHERE l.after_hole AND (
    in_period(l.time) OR in_period(since) OR (since < period_start() AND l.time >= period_end())
)
ORDER BY NOT moving, l.time, l.nid_engine
