-- One row per brake command, with its circumstances: the stop, the train trip, the supervised speed
-- and the commands before and after it.
--
--   held_seq   the release; without one, the last record at which the brake may still be on
--   until_seq  the same, but without a release no later than the stop
--
-- A command holds until a record says otherwise (SUBSET-027 4.3.1.1). A gain in speed ends it only
-- after a gap in the log or after a stop, where the release may be lost. It also ends a service
-- brake under which the train got faster than it was: that one would have escalated.
--
-- Key: record_seq
-- Reads: _body_fields, _brake_commands, _changes, _log, _monitoring, _stretches
-- Made as: table
WITH bounded AS (
    SELECT
        c.*,
        coalesce(c.end_seq, least(c.next_seq - 1, gain.record_seq - 1, hole.record_seq - 1,
            s.last_seq)) AS held_seq,
        CASE WHEN l.speed_kmh = 0 THEN c.record_seq WHEN stop.record_seq <= held_seq
            THEN stop.record_seq END AS stop_seq,
        coalesce(c.end_seq, stop_seq, held_seq) AS until_seq,
        l.speed_kmh,
        l.mode AS recorded_mode
    FROM _brake_commands c
    JOIN _log l USING (record_seq)
    JOIN _stretches s ON s.stretch = c.stretch
    ASOF LEFT JOIN (
        SELECT record_seq,
            stretch FROM _log WHERE speed_kmh = 0 AND speed_before_kmh IS DISTINCT FROM 0
    ) stop ON stop.stretch = c.stretch AND stop.record_seq > c.record_seq
    ASOF LEFT JOIN (SELECT record_seq, stretch FROM _log WHERE silence) hole
        ON hole.stretch = c.stretch AND hole.record_seq > c.record_seq
    LEFT JOIN _log faster ON faster.record_seq = c.speed_gain_seq
    ASOF LEFT JOIN (
        SELECT record_seq, stretch FROM _log WHERE after_hole OR speed_before_kmh = 0
    ) doubt ON doubt.stretch = c.stretch AND doubt.record_seq > c.record_seq
    ASOF LEFT JOIN (SELECT record_seq, stretch FROM _log WHERE speed_kmh > speed_before_kmh) gain
        ON gain.stretch = c.stretch AND gain.record_seq >= CASE
            WHEN doubt.record_seq < c.speed_gain_seq
                OR (c.brake = 'service' AND faster.speed_kmh > l.speed_kmh) THEN c.speed_gain_seq
            WHEN c.speed_gain_seq IS NOT NULL THEN doubt.record_seq
        END
)

SELECT
    c.record_seq, c.stretch, c.standby_cycle, c.clock_s, c.log_gap_count, c.verified, c.brake,
    c.speed_kmh, c.end_seq, c.released_seq, c.held_seq, c.stop_seq, c.until_seq,
    u.clock_s AS until_s,
    CASE WHEN c.speed_gain_seq <= c.held_seq THEN c.speed_gain_seq END AS speed_gain_seq,
    -- With no service brake interface, the emergency brake takes its part (3.13.10.2.3).
    c.brake = 'service' OR coalesce(i.raw = 0, false) AS as_service_brake,
    -- Seconds from the command to the trip, if one came with it or while it lasted. A log that
    -- begins in Trip mode, or a brake commanded anew in it, counts as tripped.
    CASE
        WHEN c.recorded_mode = 'TR' THEN 0
        WHEN t.record_seq <= c.until_seq
            OR (c.end_seq IS NULL AND t.clock_s <= c.clock_s + threshold.evidence_s())
            THEN t.clock_s - c.clock_s
    END AS trip_after_s,
    CASE WHEN trip_after_s IS NOT NULL AND t.mode_before IS NOT NULL
        AND t.clock_s <= c.clock_s + trip_after_s + threshold.instant_s() THEN t.record_seq
    END AS trip_seq,
    -- The mode the train was running in.
    coalesce(
        CASE WHEN c.recorded_mode = 'TR' AND t.record_seq <= c.record_seq THEN t.mode_before END,
        c.recorded_mode
    ) AS mode,
    CASE WHEN m.log_gap_count = c.log_gap_count THEN m.permitted_kmh END AS permitted_kmh,
    m.monitoring,
    m.status AS monitoring_status,
    m.record_seq AS monitoring_seq,
    lead(c.clock_s) OVER (PARTITION BY c.stretch ORDER BY c.record_seq) AS next_command_s,
    -- The service brake from which this emergency brake took over (3.14.1.2).
    CASE WHEN c.brake = 'emergency' AND sb.until_s >= c.clock_s - threshold.instant_s()
        AND sb.clock_s < c.clock_s
        THEN sb.record_seq
    END AS service_seq
FROM bounded c
JOIN _log u ON u.record_seq = c.until_seq
ASOF LEFT JOIN (SELECT * FROM _changes WHERE mode = 'TR' AND mode_before IS DISTINCT FROM 'TR') t
    ON t.stretch = c.stretch AND t.clock_s >= c.clock_s - threshold.evidence_s()
ASOF LEFT JOIN (FROM _body_fields WHERE variable = 'Q_SERVICEBRAKEINTERFACE') i
    ON i.stretch = c.stretch AND i.record_seq <= c.record_seq
ASOF LEFT JOIN _monitoring m ON m.standby_cycle = c.standby_cycle AND m.record_seq <= c.record_seq
ASOF LEFT JOIN (
    SELECT b.record_seq, b.stretch, b.clock_s, l.clock_s AS until_s
    FROM bounded b
    JOIN _log l ON l.record_seq = b.until_seq
    WHERE b.brake = 'service'
) sb ON sb.stretch = c.stretch AND sb.record_seq < c.record_seq
