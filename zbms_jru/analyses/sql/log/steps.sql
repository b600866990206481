-- Each record against the one before: where the log breaks off, and how far the train moved.
--
-- Movement is the change in the recorded position while the group and the train's orientation
-- stay the same. Otherwise it comes from the speed: over the one step in which the LRBG changes
-- ('group_change'), or where the position is unknown, jumps, or changes its group in a hole.
CREATE TEMP VIEW _steps AS
WITH timed AS (
    SELECT
        * EXCLUDE (known_ms, guessed_ms, power_up_ms, vehicle_log, after_damage),
        row_number() OVER () AS n,
        CASE WHEN vehicle_log = lag(vehicle_log) OVER () THEN if(
            known_ms > 0 AND lag(known_ms) OVER () = 0,
            0,
            known_ms + guessed_ms - lag(known_ms + guessed_ms) OVER ()
        ) END AS step_ms,
        -- Either side of the damage, since a dump may run newest first.
        after_damage OR lag(after_damage) OVER () AS beside_damage,
        -- Written as the on-board starts: the cold movement record, or one just before it.
        coalesce(power_up_ms IS NOT NULL OR (mode = 'SB' AND coalesce(
            lead(power_up_ms) OVER (), lead(power_up_ms, 2) OVER (), lead(power_up_ms, 3) OVER ()
        ) - known_ms BETWEEN 0 AND 1000 * instant_s()), false) AS starting_up
    FROM _ordered
),

compared AS (
    SELECT
        *,
        step_ms IS NULL OR abs(step_ms) > 1000 * break_s()
            OR (starting_up AND NOT (lag(starting_up) OVER () AND step_ms <= 1000 * instant_s()))
            AS first,
        lag(mode) OVER () AS previous_mode,
        lag(level) OVER () AS previous_level,
        lag(speed_kmh) OVER () AS previous_kmh,
        lag(lrbg) OVER () AS previous_lrbg,
        lag(orientation) OVER () AS previous_orientation,
        lag(ahead_m) OVER () AS previous_ahead_m
    FROM timed
)

SELECT
    * EXCLUDE (
        step_ms, beside_damage, previous_mode, previous_level, previous_kmh,
        previous_lrbg, previous_orientation, previous_ahead_m
    ),
    CASE WHEN first THEN 0 ELSE greatest(step_ms, 0) END AS elapsed_ms,
    NOT first AND step_ms NOT BETWEEN -1000 * late_s() AND 1000 * hole_s() AS silence,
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
