-- Each brake command from its "on" record (`n`) to its "off" record (`end_n`, NULL if the log has
-- none). "On" again soon after, with no hole between, is a repeat; any other begins a new command,
-- since the release of the first was lost.
CREATE TEMP TABLE _commands AS
WITH states AS (
    SELECT n, stretch, spell, clock_s, holes, verified, split_part(topic, '_', 1) AS brake,
        raw = 1 AS commanded
    FROM _bodies
    WHERE topic IN ('service_brake', 'emergency_brake')
    WINDOW w AS (PARTITION BY stretch, topic ORDER BY n)
    QUALIFY NOT coalesce(
        raw = lag(raw) OVER w AND (
            raw = 0
            OR (holes = lag(holes) OVER w AND clock_s - lag(clock_s) OVER w <= long_hole_s())
        ),
        false
    )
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
