-- One row per record, compared with the one before: where a stretch begins, where the clock was
-- set, where records may be missing, and how far the train moved.
--
-- Movement is the change in the odometer, or in the recorded position while the group and the
-- train's orientation stay the same ('position'). Otherwise it comes from the speed: over the one
-- step in which the LRBG changes ('group_change'), or where the position is unknown, jumps, or
-- changes its group in a gap ('speed'). A step of the clock adds no distance.
--
-- Key: record_seq
-- Reads: _corrected_headers
-- Made as: view
WITH compared AS (
    SELECT
        *,
        step_ms IS NULL OR abs(step_ms) > 1000 * threshold.break_s() OR (
            starting_up
            AND NOT (lag(starting_up) OVER () AND step_ms <= 1000 * threshold.instant_s())
        ) AS first,
        CASE WHEN NOT first THEN nullif(lag(known_kmh) OVER (), -1) END::SMALLINT
            AS speed_before_kmh,
        CASE WHEN NOT first AND lag(ahead_m) OVER () IS NOT NULL THEN lag(lrbg) OVER () END
            AS lrbg_before,
        CASE WHEN NOT first THEN lag(orientation) OVER () END AS orientation_before,
        CASE
            WHEN first THEN NULL
            WHEN odometer_cm - lag(odometer_cm) OVER () IS NOT NULL
                THEN abs(odometer_cm - lag(odometer_cm) OVER ()) / 100
            WHEN lrbg = lrbg_before AND orientation IS NOT DISTINCT FROM orientation_before
                THEN ahead_m - lag(ahead_m) OVER ()
        END AS moved_m,
        time IS NOT NULL AND lag(time IS NOT NULL OR estimated) OVER () AS dated,
        lag(topic = 'balise_telegram') OVER () AS after_telegram
    FROM _corrected_headers
),

timed AS (
    SELECT
        *,
        coalesce((speed_kmh + speed_before_kmh) / 2, speed_kmh, speed_before_kmh, 0) / 3.6
            AS speed_ms,
        -- The farthest that the train can run until the next general message is due.
        greatest(speed_kmh, speed_before_kmh) / 3.6 * threshold.general_s()
            + threshold.group_slack_m()
            AS due_m,
        -- The train has just passed the group that is now its LRBG.
        CASE WHEN after_telegram AND lrbg IS DISTINCT FROM lrbg_before AND ahead_m <= due_m
            THEN greatest(ahead_m - threshold.antenna_m(), 0)
        END AS past_group_m,
        -- The speed gives a distance that the place of that group rules out.
        coalesce(CASE
            WHEN past_group_m IS NULL THEN false
            WHEN whole_seconds
                THEN abs(speed_ms * step_ms / 1000 - past_group_m) > threshold.antenna_m()
            ELSE speed_ms * step_ms / 1000 > past_group_m + 2 * threshold.group_slack_m()
        END, false) AS misdated,
        NOT first AND step_ms < if(dated, 0, -1000 * threshold.late_s()) AS set_back,
        -- The position shows that far less time has passed than the clock says.
        coalesce(CASE WHEN step_ms > 1000 * threshold.general_s() AND NOT first AND regular
            THEN dated AND least(speed_kmh, speed_before_kmh) >= threshold.running_kmh()
                AND abs(coalesce(moved_m, past_group_m)) <= due_m
                AND speed_ms * step_ms / 1000
                    > 2 * abs(coalesce(moved_m, past_group_m)) + 2 * threshold.group_slack_m()
        END, false) AS set_forward,
        CASE
            WHEN first OR step_ms < 0 THEN 0
            WHEN set_forward THEN round(1000 * abs(coalesce(moved_m, past_group_m)) / speed_ms)
            ELSE step_ms
        END::BIGINT AS elapsed_ms,
        NOT first AND NOT set_forward AND (
            step_ms < -1000 * threshold.late_s()
            OR (regular AND step_ms > 1000 * threshold.hole_s())
        ) AS silence
    FROM compared
)

SELECT
    record_seq, dump_number, byte_offset, edition, nid_engine, time, topic, status, verified,
    conflict, speed_kmh, mode, level, lrbg, d_lrbg_m, orientation, doubt_over_m, doubt_under_m,
    ahead_m, side, position_outlier, starting_up, first, lrbg_before, orientation_before,
    elapsed_ms, silence, speed_before_kmh,
    odometer_cm IS NOT NULL AS has_odometer,
    CASE WHEN set_back THEN -1 WHEN set_forward THEN 1 ELSE 0 END::TINYINT AS clock_step,
    NOT first AND (silence OR after_damage) AS after_hole,
    CASE
        WHEN abs(moved_m) <= threshold.jump_m() + threshold.top_speed_ms() * greatest(
            elapsed_ms / 1000 + whole_seconds::INTEGER,
            if(dated AND NOT set_back, 0, threshold.hole_s())
        ) THEN 'position'
        WHEN lrbg <> lrbg_before AND ahead_m IS NOT NULL AND dated AND NOT silence
            AND clock_step = 0 AND (whole_seconds OR NOT misdated) THEN 'group_change'
        ELSE 'speed'
    END::ENUM('position', 'group_change', 'speed') AS step_from,
    -- Whole centimetres, so that sums do not depend on the order of adding. Signed only if from
    -- the position.
    round(100 * CASE
        WHEN step_from = 'position' THEN moved_m
        WHEN past_group_m IS NOT NULL AND (clock_step <> 0 OR misdated) THEN past_group_m
        -- With no position, and no sign of damage, a silence may be a step of the clock.
        WHEN silence AND NOT after_damage AND NOT opens_dump AND lrbg IS NULL
            AND lrbg_before IS NULL THEN speed_ms * least(elapsed_ms / 1000, threshold.general_s())
        ELSE speed_ms * elapsed_ms / 1000
    END)::BIGINT AS step_cm
FROM timed
