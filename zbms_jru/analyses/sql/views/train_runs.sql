-- One row per time that a vehicle ran under one train number. `end` is the time of the record at
-- which the number no longer holds, or of the last record of the stretch.
--
-- Key: dump, byte_offset
-- Reads: _log, _train_runs
-- Made as: view, cached
WITH runs AS (
    SELECT r.start_seq, r.train_number, min(l.time) AS start, max(l.time) AS "end"
    FROM (
        SELECT r.*, s.stretch, unnest(range(start_seq, end_seq + 1)) AS record_seq
        FROM _train_runs r
        JOIN _log s ON s.record_seq = r.start_seq
    ) r
    JOIN _log l USING (record_seq, stretch)
    GROUP BY r.start_seq, r.train_number
)

SELECT l.nid_engine, r.train_number, r.start, r."end", l.dump, l.byte_offset
FROM runs r
JOIN _log l ON l.record_seq = r.start_seq
ORDER BY r.start_seq
