-- One row per time that a train running number is in force: start_seq <= record_seq < end_seq.
--
-- The number may be changed during a mission (4.7.2). It holds until another is recorded, or until
-- the on-board next enters Stand By. The first one also counts for the records before it.
--
-- Key: start_seq
-- Reads: _log, _train_numbers
-- Made as: table
WITH entries AS (
    SELECT record_seq, standby_cycle, max(train_number) AS train_number
    FROM _train_numbers
    GROUP BY record_seq, standby_cycle
),

changes AS (
    SELECT *
    FROM entries
    QUALIFY train_number IS DISTINCT FROM
        lag(train_number) OVER (PARTITION BY standby_cycle ORDER BY record_seq)
),

cycles AS (
    SELECT standby_cycle, max(record_seq) + 1 AS after_seq FROM _log GROUP BY standby_cycle
)

SELECT
    standby_cycle,
    train_number,
    record_seq AS entered_seq,
    if(row_number() OVER w = 1, standby_cycle, record_seq) AS start_seq,
    coalesce(lead(record_seq) OVER w, after_seq) AS end_seq
FROM changes
JOIN cycles USING (standby_cycle)
WINDOW w AS (PARTITION BY standby_cycle ORDER BY record_seq)
