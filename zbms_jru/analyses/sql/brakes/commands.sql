-- Each brake command from its "on" record (`n`) to its "off" record (`end_n`, NULL if the log has
-- none). "On" again soon after is a repeat if no hole lies between and the train behaved as if
-- braked. Any other begins a new command, since the release of the first was lost.
CREATE TEMP TABLE _commands AS
WITH written AS (
    SELECT
        n, b.stretch, b.spell, b.clock_s, b.holes, b.verified, l.speed_kmh,
        split_part(b.topic, '_', 1) AS brake,
        b.raw = 1 AS commanded,
        -- A train that gains speed this long after the record is no longer braked.
        gain.n AS loose_n
    FROM (SELECT * FROM _bodies WHERE topic IN ('service_brake', 'emergency_brake')) b
    JOIN _log l USING (n)
    ASOF LEFT JOIN (
        SELECT min(n) AS n, stretch, clock_s FROM _log
        WHERE speed_kmh > speed_before_kmh
        GROUP BY stretch, clock_s
    ) gain ON gain.stretch = b.stretch AND gain.clock_s >= b.clock_s + build_up_s()
),

states AS (
    SELECT * EXCLUDE (speed_kmh)
    FROM written
    WINDOW w AS (PARTITION BY stretch, brake ORDER BY n)
    QUALIFY NOT coalesce(commanded = lag(commanded) OVER w AND CASE
        WHEN NOT commanded THEN true
        WHEN holes <> lag(holes) OVER w OR n >= lag(loose_n) OVER w THEN false
        WHEN speed_kmh >= greatest(lag(speed_kmh) OVER w, 1)
            THEN clock_s - lag(clock_s) OVER w <= build_up_s()
        ELSE clock_s - lag(clock_s) OVER w <= long_hole_s()
    END, false)
)

SELECT
    * EXCLUDE (commanded),
    lead(n) OVER w AS next_n,
    CASE WHEN NOT lead(commanded) OVER w THEN next_n END AS end_n,
    -- When this brake was last released from a command.
    CASE WHEN NOT lag(commanded) OVER w AND lag(commanded, 2) OVER w THEN lag(n) OVER w END
        AS released_n
FROM states
WINDOW w AS (PARTITION BY stretch, brake ORDER BY n)
QUALIFY commanded;
