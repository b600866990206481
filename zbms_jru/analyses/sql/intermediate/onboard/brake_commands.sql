-- One row per brake command, from its "on" record to its "off" record (`end_seq`, NULL if the log
-- has none). A second "on" soon after is a repeat if the log has no gap between the two and the
-- train moved as if braked. Any other begins a new command: the release of the first is lost.
--
-- Key: record_seq
-- Reads: _body_fields, _log
-- Made as: table
WITH written AS (
    SELECT
        record_seq, b.stretch, b.standby_cycle, b.clock_s, b.log_gap_count, b.verified, l.speed_kmh,
        split_part(b.topic, '_', 1) AS brake,
        b.raw = 1 AS commanded,
        -- A gain in speed this long after the record: a wheel slide, a brake that fails, or a
        -- release whose record is lost.
        gain.record_seq AS speed_gain_seq
    FROM (SELECT * FROM _body_fields WHERE topic IN ('service_brake', 'emergency_brake')) b
    JOIN _log l USING (record_seq)
    ASOF LEFT JOIN (
        SELECT min(record_seq) AS record_seq, stretch, clock_s FROM _log
        WHERE speed_kmh > speed_before_kmh
        GROUP BY stretch, clock_s
    ) gain ON gain.stretch = b.stretch AND gain.clock_s >= b.clock_s + threshold.build_up_s()
),

states AS (
    SELECT * EXCLUDE (speed_kmh)
    FROM written
    WINDOW w AS (PARTITION BY stretch, brake ORDER BY record_seq)
    QUALIFY NOT coalesce(commanded = lag(commanded) OVER w AND CASE
        WHEN NOT commanded THEN true
        WHEN log_gap_count <> lag(log_gap_count) OVER w
            OR record_seq >= lag(speed_gain_seq) OVER w THEN false
        WHEN speed_kmh >= greatest(lag(speed_kmh) OVER w, 1)
            THEN clock_s - lag(clock_s) OVER w <= threshold.build_up_s()
        ELSE clock_s - lag(clock_s) OVER w <= threshold.long_hole_s()
    END, false)
)

SELECT
    record_seq, stretch, standby_cycle, clock_s, log_gap_count, verified, brake, speed_gain_seq,
    lead(record_seq) OVER w AS next_seq,
    CASE WHEN NOT lead(commanded) OVER w THEN next_seq END AS end_seq,
    -- When this brake was last released from a command.
    CASE WHEN NOT lag(commanded) OVER w AND lag(commanded, 2) OVER w THEN lag(record_seq) OVER w END
        AS released_seq
FROM states
WINDOW w AS (PARTITION BY stretch, brake ORDER BY record_seq)
QUALIFY commanded
