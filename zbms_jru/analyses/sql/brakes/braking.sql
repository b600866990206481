-- Each brake command with its circumstances: the stop, the trip, the speed supervised and the
-- commands beside it. `held_n` is the release; without one, the last record at which nothing shows
-- it to be off. `until_n` is the same, but without a release no later than the stop.
CREATE TEMP TABLE _braking AS
WITH bounded AS (
    SELECT
        c.*,
        coalesce(c.end_n, least(c.next_n - 1, c.loose_n - 1, hole.n - 1, s.last_n)) AS held_n,
        CASE WHEN l.speed_kmh = 0 THEN c.n WHEN stop.n <= held_n THEN stop.n END AS stop_n,
        coalesce(c.end_n, stop_n, held_n) AS until_n,
        l.speed_kmh,
        l.mode AS recorded_mode
    FROM _commands c
    JOIN _log l USING (n)
    JOIN _stretches s ON s.stretch = c.stretch
    ASOF LEFT JOIN (
        SELECT n, stretch FROM _log WHERE speed_kmh = 0 AND speed_before_kmh IS DISTINCT FROM 0
    ) stop ON stop.stretch = c.stretch AND stop.n > c.n
    ASOF LEFT JOIN (SELECT n, stretch FROM _log WHERE silence) hole
        ON hole.stretch = c.stretch AND hole.n > c.n
)

SELECT
    c.* EXCLUDE (loose_n, next_n, recorded_mode),
    u.clock_s AS until_s,
    -- Seconds from the command to the trip, if one came with it or while it lasted. A log that
    -- begins in Trip mode, or a brake commanded anew in it, counts as tripped.
    CASE
        WHEN c.recorded_mode = 'TR' THEN 0
        WHEN t.n <= c.until_n OR (c.end_n IS NULL AND t.clock_s <= c.clock_s + evidence_s())
            THEN t.clock_s - c.clock_s
    END AS trip_after_s,
    -- The mode the train was running in.
    coalesce(
        CASE WHEN c.recorded_mode = 'TR' AND t.n <= c.n THEN t.mode_before END, c.recorded_mode
    ) AS mode,
    CASE WHEN m.holes = c.holes THEN m.permitted_kmh END AS permitted_kmh,
    m.monitoring,
    m.status AS monitoring_status,
    m.n AS monitoring_n,
    lead(c.clock_s) OVER (PARTITION BY c.stretch ORDER BY c.n) AS next_command_s,
    -- The service brake from which this emergency brake took over (3.14.1.2).
    CASE WHEN c.brake = 'emergency' AND sb.until_s >= c.clock_s - instant_s()
        AND sb.clock_s < c.clock_s
        THEN sb.n
    END AS service_n
FROM bounded c
JOIN _log u ON u.n = c.until_n
ASOF LEFT JOIN (SELECT * FROM _changes WHERE mode = 'TR' AND mode_before IS DISTINCT FROM 'TR') t
    ON t.stretch = c.stretch AND t.clock_s >= c.clock_s - evidence_s()
ASOF LEFT JOIN _monitoring m ON m.spell = c.spell AND m.n <= c.n
ASOF LEFT JOIN (
    SELECT b.n, b.stretch, b.clock_s, l.clock_s AS until_s
    FROM bounded b
    JOIN _log l ON l.n = b.until_n
    WHERE b.brake = 'service'
) sb ON sb.stretch = c.stretch AND sb.n < c.n;
