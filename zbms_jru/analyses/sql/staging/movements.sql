-- One row per record, compared with the one before: where a stretch begins, where records may be
-- missing, and how far the train moved.
--
-- Movement is the change in the recorded position while the group and the train's orientation
-- stay the same. Otherwise it comes from the speed: over the one step in which the LRBG changes
-- ('group_change'), or where the position is unknown, jumps, or changes its group in a gap.
--
-- A header that differs from two close neighbours that agree is out of date or damaged. Its
-- position is then unknown. Its mode is theirs, unless it is the general message of a mode change.
--
-- Key: record_seq
-- Reads: _ordered_records
-- Made as: view
WITH timed AS (
    SELECT
        * EXCLUDE (known_ms, guessed_ms, power_up_ms, vehicle_log, clock_run, seq),
        row_number() OVER () AS record_seq,
        lag(clock_run) OVER () = lead(clock_run) OVER ()
            AND lead(known_ms) OVER () - lag(known_ms) OVER () <= 1000 * threshold.hole_s()
                AS has_close_neighbours,
        CASE WHEN has_close_neighbours AND topic <> 'general' THEN neighbours_value(mode) END AS neighbours_mode,
        CASE WHEN has_close_neighbours THEN neighbours_value(lrbg) END AS neighbours_lrbg,
        neighbours_lrbg <> lrbg OR (
            neighbours_lrbg = lrbg AND neighbours_value(orientation) IS NOT NULL
            -- The way from the record before through this one to the next, less the direct way, is
            -- twice the distance by which this position lies outside the other two.
            AND abs(ahead_m - lag(ahead_m) OVER ()) + abs(lead(ahead_m) OVER () - ahead_m)
                - abs(lead(ahead_m) OVER () - lag(ahead_m) OVER ()) > 2 * threshold.jump_m()
        ) AS position_outlier,
        CASE WHEN vehicle_log = lag(vehicle_log) OVER () THEN if(
            known_ms > 0 AND lag(known_ms) OVER () = 0,
            0,
            known_ms + guessed_ms - lag(known_ms + guessed_ms) OVER ()
        ) END AS step_ms,
        -- Written as the on-board starts: the cold movement record, or one just before it.
        coalesce(power_up_ms IS NOT NULL OR (mode = 'SB' AND coalesce(
            lead(power_up_ms) OVER (), lead(power_up_ms, 2) OVER (), lead(power_up_ms, 3) OVER ()
        ) - known_ms BETWEEN 0 AND 1000 * threshold.instant_s()), false) AS starting_up
    FROM _ordered_records
    QUALIFY in_order(lag((clock_run, known_ms, seq)) OVER (), (clock_run, known_ms, seq))
),

corrected AS (
    SELECT * EXCLUDE (has_close_neighbours, neighbours_mode, neighbours_lrbg) REPLACE (
        coalesce(neighbours_mode, mode) AS mode,
        if(position_outlier, neighbours_lrbg, lrbg) AS lrbg,
        if(position_outlier, NULL, ahead_m) AS ahead_m,
        if(position_outlier, NULL, d_lrbg_m) AS d_lrbg_m
    )
    FROM timed
),

compared AS (
    SELECT
        *,
        step_ms IS NULL OR abs(step_ms) > 1000 * threshold.break_s()
            OR (starting_up
                AND NOT (lag(starting_up) OVER () AND step_ms <= 1000 * threshold.instant_s()))
            AS first,
        lag(mode) OVER () AS previous_mode,
        lag(level) OVER () AS previous_level,
        lag(speed_kmh) OVER () AS previous_kmh,
        lag(lrbg) OVER () AS previous_lrbg,
        lag(orientation) OVER () AS previous_orientation,
        lag(ahead_m) OVER () AS previous_ahead_m,
        time IS NOT NULL AND lag(time) OVER () IS NOT NULL AS dated
    FROM corrected
)

SELECT
    record_seq, dump, byte_offset, edition, nid_engine, time, topic, status, verified,
    speed_kmh, mode, level, lrbg, d_lrbg_m, orientation, doubt_over_m, doubt_under_m, ahead_m,
    position_outlier, starting_up, first,
    CASE WHEN first THEN 0 ELSE greatest(step_ms, 0) END AS elapsed_ms,
    NOT first AND step_ms NOT BETWEEN -1000 * threshold.late_s()
        AND 1000 * threshold.hole_s() AS silence,
    NOT first AND (silence OR after_damage) AS after_hole,
    CASE WHEN NOT first THEN previous_mode END AS mode_before,
    CASE WHEN NOT first THEN previous_level END AS level_before,
    CASE WHEN NOT first THEN previous_kmh END AS speed_before_kmh,
    CASE WHEN NOT first AND previous_ahead_m IS NOT NULL THEN previous_lrbg END AS lrbg_before,
    CASE WHEN NOT first THEN previous_orientation END AS orientation_before,
    CASE
        WHEN lrbg = lrbg_before AND orientation IS NOT DISTINCT FROM orientation_before
            AND abs(ahead_m - previous_ahead_m)
                <= threshold.top_speed_ms() * greatest(elapsed_ms / 1000,
                    if(dated, 0, threshold.hole_s())) + threshold.jump_m()
            THEN 'position'
        WHEN lrbg <> lrbg_before AND ahead_m IS NOT NULL AND dated AND NOT silence
            THEN 'group_change'
        ELSE 'speed'
    END::ENUM('position', 'group_change', 'speed') AS step_from,
    -- Whole centimetres, so that sums do not depend on the order of adding. Signed only if from
    -- the position.
    round(100 * CASE
        WHEN step_from = 'position' THEN ahead_m - previous_ahead_m
        ELSE coalesce((speed_kmh + speed_before_kmh) / 2, speed_kmh, speed_before_kmh, 0)
            / 3.6 * elapsed_ms / 1000
    END)::BIGINT AS step_cm
FROM compared
