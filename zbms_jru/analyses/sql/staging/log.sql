-- One row per record, in the order of events: the log as every analysis reads it.
--
--   record_seq          the record's place in that order, counted through all vehicles
--   stretch             record_seq of the first record since a power-up or a long silence. No
--                       step looks outside a stretch, so a session may hold only some of them
--   standby_cycle       record_seq of the first record since the on-board last entered Stand By
--   clock_s             seconds since the stretch began; never runs backwards
--   run_m               distance run in the stretch; never falls
--   along_m             the same, falling while the train moves backwards
--   log_gap_count       places so far at which records may be missing
--   position_gap_count  steps so far in which a group may have been passed without a record, or
--                       in which the distance is an estimate
--   clock_step          -1 if the clock was set back before this record, 1 if forward, else 0
--   mode_before, level_before, speed_before_kmh
--                       the last value known in the stretch; a record may lack its own
--
-- Key: record_seq
-- Reads: _dump_traits, _movements
-- Made as: table
WITH marked AS (
    SELECT
        *,
        last_value(CASE WHEN first THEN record_seq END IGNORE NULLS) OVER so_far AS stretch,
        last_value(if(first, coalesce(mode, ''), mode) IGNORE NULLS) OVER so_far AS known_mode,
        last_value(if(first, coalesce(level, ''), level) IGNORE NULLS) OVER so_far AS known_level,
        -- 1 forwards, -1 backwards: from the last step of at least 1 m and instant_s. Over a
        -- shorter one, rounding can give the wrong sign.
        last_value(CASE
            WHEN first OR (lrbg = lrbg_before AND orientation <> orientation_before) THEN 1
            WHEN step_from = 'position' AND abs(step_cm) >= 100
                AND elapsed_ms >= 1000 * threshold.instant_s() THEN sign(step_cm)
        END IGNORE NULLS) OVER so_far::TINYINT AS movement_direction
    FROM _movements
    WINDOW so_far AS (ROWS UNBOUNDED PRECEDING)
),

summed AS (
    SELECT
        *,
        CASE WHEN NOT first THEN nullif(lag(known_mode) OVER (), '') END AS mode_before,
        CASE WHEN NOT first THEN nullif(lag(known_level) OVER (), '') END AS level_before,
        sum(elapsed_ms) OVER so_far::BIGINT AS clock_ms,
        sum(abs(step_cm)) OVER so_far::BIGINT AS run_cm,
        sum(if(step_from = 'position', step_cm, movement_direction * step_cm)) OVER so_far::BIGINT
            AS along_cm,
        count(CASE WHEN after_hole THEN 1 END) OVER so_far::INTEGER AS log_gap_count,
        count(CASE
            WHEN step_from = 'position' THEN CASE WHEN has_odometer AND after_hole THEN 1 END
            WHEN after_hole OR position_outlier THEN 1
            WHEN step_from = 'speed' AND lrbg_before IS NOT NULL
                AND lrbg IS DISTINCT FROM lrbg_before
                AND (step_cm > 0 OR clock_step <> 0 OR (lrbg IS NULL AND speed_before_kmh > 0))
                THEN 1
        END) OVER so_far::INTEGER AS position_gap_count
    FROM marked
    WINDOW so_far AS (ROWS UNBOUNDED PRECEDING)
)

SELECT
    record_seq, stretch,
    (SELECT list(DISTINCT dump ORDER BY dump) FROM _dump_traits)[dump_number] AS dump,
    byte_offset, edition, nid_engine, time, topic, status, verified,
    conflict, speed_kmh, mode, level, lrbg, d_lrbg_m, orientation, side, ahead_m,
    doubt_over_m, doubt_under_m, movement_direction, starting_up, silence, after_hole, clock_step,
    log_gap_count, position_gap_count, step_from, has_odometer,
    mode_before, level_before, speed_before_kmh, lrbg_before, orientation_before,
    last_value(CASE WHEN first OR (mode = 'SB' AND mode_before <> 'SB') THEN record_seq END
        IGNORE NULLS) OVER so_far AS standby_cycle,
    elapsed_ms / 1000 AS step_s,
    abs(step_cm) / 100 AS step_m,
    (clock_ms - last_value(CASE WHEN first THEN clock_ms END IGNORE NULLS) OVER so_far) / 1000
        AS clock_s,
    (run_cm - last_value(CASE WHEN first THEN run_cm END IGNORE NULLS) OVER so_far) / 100 AS run_m,
    (along_cm - last_value(CASE WHEN first THEN along_cm END IGNORE NULLS) OVER so_far) / 100
        AS along_m
FROM summed
WINDOW so_far AS (ROWS UNBOUNDED PRECEDING)
QUALIFY in_order(lag(record_seq) OVER (), record_seq)
