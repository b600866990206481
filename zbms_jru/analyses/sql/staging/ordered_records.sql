-- One row per record, in the order of events, with its place against the LRBG.
--
-- The store's `seq` is the order of writing. A record may be written up to late_s after its
-- event, so records are sorted by time for as long as the clock is not set back. A late record has
-- the position of its event (SUBSET-027 4.1.1.2). So the clock was set back if the time falls by
-- more than late_s, or if it falls and the position does not.
--
-- From here to log.sql the windows have no ORDER BY. They run down rows that are already in order,
-- which DuckDB does in one pass; each ORDER BY would sort the whole log again. DuckDB promises to
-- keep the order only through an empty OVER (), so in_order() checks it.
--
-- Key: dump_number, byte_offset
-- Reads: _after_damage, _dump_traits, _odometer, records
-- Made as: view
WITH written AS (
    SELECT
        seq, t.dump_number, byte_offset, edition, log_engine AS nid_engine, time, topic, status,
        verified, conflict, speed_kmh, mode, level, o.odometer_cm, t.whole_seconds, t.regular,
        -- 4.0.0 may know the position only against the SOLR.
        coalesce(group_id(nid_c, nid_bg), group_id(solr_nid_c, solr_nid_bg)) AS lrbg,
        if(nid_bg IS NULL, d_solr_m, r.d_lrbg_m) AS d_lrbg_m,
        nullif(if(nid_bg IS NULL, q_dirsolr, q_dirlrbg), 2) AS orientation,
        nullif(if(nid_bg IS NULL, q_dsolr, q_dlrbg), 2) AS side,
        -- How far the front end is ahead of the group, as the train faces.
        if(if(nid_bg IS NULL, q_dirsolr + q_dsolr, q_dirlrbg + q_dlrbg) = 1, -1, 1)
            * if(nid_bg IS NULL, d_solr_m, r.d_lrbg_m) AS ahead_m,
        if(nid_bg IS NULL, solr_doubt_over_m, doubt_over_m)::FLOAT AS doubt_over_m,
        if(nid_bg IS NULL, solr_doubt_under_m, doubt_under_m)::FLOAT AS doubt_under_m,
        d.dump IS NOT NULL AS after_damage
    FROM records r
    LEFT JOIN _after_damage d USING (dump, byte_offset)
    LEFT JOIN _odometer o USING (dump, byte_offset)
    JOIN _dump_traits t ON t.dump = r.dump AND t.nid_engine IS NOT DISTINCT FROM r.log_engine
    ORDER BY log_engine, seq
),

-- Records have no checksum. A time far from those of two neighbours that agree is taken as unknown.
compared AS (
    SELECT
        *,
        epoch(time) - epoch(lag(time) OVER ()) AS since_s,
        epoch(lead(time) OVER ()) - epoch(time) AS until_s,
        least(abs(since_s), abs(until_s)) > threshold.hole_s()
            AND since_s + until_s BETWEEN -threshold.late_s() AND threshold.hole_s()
            AND lag(nid_engine) OVER () IS NOT DISTINCT FROM lead(nid_engine) OVER ()
            AS time_outlier,
        dump_number IS DISTINCT FROM lag(dump_number) OVER () AS opens_dump,
        CASE WHEN lrbg = lag(lrbg) OVER () THEN ahead_m - lag(ahead_m) OVER () END AS moved_m,
        -- The distance begins again at a newer LRBG.
        lrbg <> lag(lrbg) OVER () AND abs(ahead_m) < abs(lag(ahead_m) OVER ()) AS newer_lrbg
    FROM written
),

-- A log without NID_ENGINE, or one that opens without a time, is not joined to the dump before.
opened AS (
    SELECT
        * EXCLUDE (since_s, until_s, time_outlier) REPLACE (
            if(time_outlier, NULL, time) AS time,
            if(time_outlier, 'stray_time', status) AS status
        ),
        nid_engine IS DISTINCT FROM lag(nid_engine) OVER ()
            OR (opens_dump AND (nid_engine IS NULL OR c.time IS NULL)) AS opens,
        -- 1 forwards, -1 backwards.
        last_value(CASE
            WHEN opens_dump OR moved_m IS NULL THEN 1
            WHEN since_s > 0 AND abs(moved_m) >= 1 THEN sign(moved_m)
        END IGNORE NULLS) OVER (ROWS UNBOUNDED PRECEDING) AS last_direction,
        count(CASE WHEN topic = 'general' THEN 1 END) OVER (ROWS UNBOUNDED PRECEDING)
            AS general_count
    FROM compared c
),

-- `known_ms` is the last time known, or 0. After it, the general messages serve as a clock.
dated AS (
    SELECT
        * EXCLUDE (general_count),
        last_value(coalesce(epoch_ms(time), CASE WHEN opens THEN 0 END) IGNORE NULLS) OVER so_far
            AS known_ms,
        1000 * threshold.general_s() * greatest(0, general_count - 1 - last_value(
            CASE WHEN opens OR time IS NOT NULL THEN general_count END IGNORE NULLS
        ) OVER so_far) AS guessed_ms
    FROM opened
    WINDOW so_far AS (ROWS UNBOUNDED PRECEDING)
),

checked AS (
    SELECT
        *,
        row_number() OVER () AS row_seq,
        (lag(known_ms) OVER () - known_ms) / 1000 AS back_s,
        CASE WHEN back_s > 0 THEN
            back_s > threshold.late_s()
            OR newer_lrbg
            OR moved_m * last_direction > 0
            -- The position is the same, although the train runs more than one step of its scale.
            OR (moved_m = 0 AND speed_kmh / 3.6 * back_s > if(ahead_m % 10 = 0, 10, 1) + 1)
        END AS set_back
    FROM dated
),

stepped AS (
    SELECT
        *,
        last_value(CASE WHEN opens OR set_back THEN row_seq END IGNORE NULLS) OVER so_far
            AS clock_run,
        last_value(CASE WHEN opens THEN row_seq END IGNORE NULLS) OVER so_far AS vehicle_log
    FROM checked
    WINDOW so_far AS (ROWS UNBOUNDED PRECEDING)
    QUALIFY in_order(lag((nid_engine, seq)) OVER (), (nid_engine, seq))
)

SELECT
    seq, dump_number, byte_offset, edition, nid_engine, time, topic, status, verified, conflict,
    speed_kmh, mode, level, lrbg, d_lrbg_m, orientation, ahead_m, doubt_over_m, doubt_under_m,
    side, odometer_cm, whole_seconds, regular, after_damage, opens_dump,
    known_ms, guessed_ms, clock_run, vehicle_log,
    CASE WHEN topic = 'cold_movement' THEN known_ms END AS power_up_ms
FROM stepped
ORDER BY clock_run, known_ms, seq
