-- One row per record, in the order of events, with its header checked against its neighbours.
--
-- A header that differs from two close neighbours that agree is out of date or damaged. Its
-- position is then unknown. Its mode is theirs, unless it is the general message of a mode change.
--
-- A single header that gives no position lies between its close neighbours. It gets an estimate in
-- `ahead_m`, so that the distance can be followed across it; its `d_lrbg_m` stays unknown.
--
-- Key: record_seq
-- Reads: _ordered_records
-- Made as: view
WITH compared AS (
    SELECT
        *,
        row_number() OVER () AS record_seq,
        lag(ahead_m) OVER () AS last_m,
        lead(ahead_m) OVER () AS next_m,
        lag(lrbg) OVER () AS last_lrbg,
        lag(orientation) OVER () AS last_orientation,
        known_ms - lag(known_ms) OVER () AS since_ms,
        lead(known_ms) OVER () - lag(known_ms) OVER () AS across_ms,
        lag(clock_run) OVER () = lead(clock_run) OVER () AND across_ms <= 1000 * threshold.hole_s()
            AS has_close_neighbours,
        last_lrbg = lead(lrbg) OVER () AS same_lrbg,
        last_orientation = lead(orientation) OVER () AS same_orientation,
        CASE WHEN has_close_neighbours AND topic <> 'general' THEN neighbours_value(mode) END
            AS neighbours_mode,
        has_close_neighbours AND same_lrbg AND (last_lrbg <> lrbg OR (
            -- The way from the record before through this one to the next, less the direct way, is
            -- twice the distance by which this position lies outside the other two.
            same_orientation AND abs(ahead_m - last_m) + abs(next_m - ahead_m)
                - abs(next_m - last_m) > 2 * threshold.jump_m()
        )) AS position_outlier,
        CASE WHEN lrbg IS NULL AND has_close_neighbours AND next_m IS NOT NULL THEN CASE
            WHEN NOT same_lrbg THEN last_m + lag(speed_kmh) OVER () / 3.6 * since_ms / 1000
            WHEN same_orientation
                THEN last_m + (next_m - last_m) * since_ms / greatest(across_ms, 1)
        END END AS estimated_m,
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
)

SELECT
    record_seq, dump_number, byte_offset, edition, nid_engine, time, topic, status, verified,
    conflict, speed_kmh, level, doubt_over_m, doubt_under_m, odometer_cm, whole_seconds, regular,
    after_damage, opens_dump, position_outlier, step_ms, starting_up,
    coalesce(neighbours_mode, mode) AS mode,
    -- The last speed known since the log began or went on after a break; -1 if there is none.
    last_value(if(step_ms IS NULL OR abs(step_ms) > 1000 * threshold.break_s() OR starting_up,
        coalesce(speed_kmh, -1), speed_kmh
    ) IGNORE NULLS) OVER (ROWS UNBOUNDED PRECEDING) AS known_kmh,
    estimated_m IS NOT NULL AS estimated,
    if(position_outlier OR estimated, last_lrbg, lrbg) AS lrbg,
    if(estimated, last_orientation, orientation) AS orientation,
    if(position_outlier, NULL, coalesce(ahead_m, estimated_m)) AS ahead_m,
    if(position_outlier, NULL, side) AS side,
    if(position_outlier, NULL, d_lrbg_m) AS d_lrbg_m
FROM compared
