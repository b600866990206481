-- Each record against the one before: where the log breaks off, and how far the train moved.
--
-- Movement is the change in the recorded position while the group and the train's orientation
-- stay the same. Otherwise it comes from the speed: over the one step in which the LRBG changes
-- ('group_change'), or where the position is unknown, jumps, or changes its group in a hole.
CREATE TEMP VIEW _steps AS
WITH compared AS (
    SELECT
        *,
        step_ms IS NULL OR abs(step_ms) > 1000 * break_s()
            OR (starting_up AND NOT (lag(starting_up) OVER w AND step_ms <= 1000 * instant_s()))
            AS first,
        lag(mode) OVER w AS previous_mode,
        lag(level) OVER w AS previous_level,
        lag(speed_kmh) OVER w AS previous_kmh,
        lag(lrbg) OVER w AS previous_lrbg,
        lag(orientation) OVER w AS previous_orientation,
        lag(ahead_m) OVER w AS previous_ahead_m
    FROM _ordered
    WINDOW w AS (ORDER BY n)
)

SELECT
    * EXCLUDE (
        at_ms, step_ms, beside_damage, previous_mode, previous_level, previous_kmh,
        previous_lrbg, previous_orientation, previous_ahead_m
    ),
    CASE WHEN first THEN 0 ELSE greatest(step_ms, 0) END AS elapsed_ms,
    NOT first AND step_ms NOT BETWEEN 0 AND 1000 * hole_s() AS silence,
    NOT first AND (silence OR beside_damage) AS after_hole,
    CASE WHEN NOT first THEN previous_mode END AS mode_before,
    CASE WHEN NOT first THEN previous_level END AS level_before,
    CASE WHEN NOT first THEN previous_kmh END AS speed_before_kmh,
    CASE WHEN NOT first AND previous_ahead_m IS NOT NULL THEN previous_lrbg END AS lrbg_before,
    CASE WHEN NOT first THEN previous_orientation END AS orientation_before,
    CASE
        WHEN lrbg = lrbg_before AND orientation IS NOT DISTINCT FROM orientation_before
            AND abs(ahead_m - previous_ahead_m) <= top_speed_ms() * elapsed_ms / 1000 + jump_m()
            THEN 'position'
        WHEN lrbg <> lrbg_before AND ahead_m IS NOT NULL AND NOT silence THEN 'group_change'
        ELSE 'speed'
    END::ENUM('position', 'group_change', 'speed') AS step_from,
    -- Whole centimetres, so that sums do not depend on the order of adding. Signed only if from
    -- the position.
    round(100 * CASE
        WHEN step_from = 'position' THEN ahead_m - previous_ahead_m
        ELSE coalesce((speed_kmh + speed_before_kmh) / 2, speed_kmh, speed_before_kmh, 0)
            / 3.6 * elapsed_ms / 1000
    END)::BIGINT AS step_cm
FROM compared;
