-- One row per record, in the order of events, with its place against the LRBG.
--
-- The store's `seq` is the order of writing. A record may be written up to late_s after its
-- event, so records are sorted by time for as long as the clock does not step back farther.
--
-- Here, in movements.sql and in log.sql the windows have no ORDER BY. They run down rows that are
-- already in order, which DuckDB does in one pass; each ORDER BY would sort the whole log again.
-- DuckDB promises to keep the order only through an empty OVER (), so in_order() checks it.
--
-- Key: dump, byte_offset
-- Reads: _after_damage, records
-- Made as: view
WITH written AS (
    SELECT
        seq, dump, byte_offset, edition, nid_engine, time, topic, status, verified,
        speed_kmh, mode, level,
        -- 4.0.0 may know the position only against the SOLR.
        coalesce(group_id(nid_c, nid_bg), group_id(solr_nid_c, solr_nid_bg)) AS lrbg,
        if(nid_bg IS NULL, d_solr_m, d_lrbg_m) AS d_lrbg_m,
        nullif(if(nid_bg IS NULL, q_dirsolr, q_dirlrbg), 2) AS orientation,
        if(nid_bg IS NULL, q_dirsolr + q_dsolr, q_dirlrbg + q_dlrbg) = 1 AS behind,
        doubt_over_m::FLOAT AS doubt_over_m,
        doubt_under_m::FLOAT AS doubt_under_m,
        d.dump IS NOT NULL AS after_damage
    FROM records
    LEFT JOIN _after_damage d USING (dump, byte_offset)
    ORDER BY nid_engine, seq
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
            AS time_outlier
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
            OR (dump IS DISTINCT FROM lag(dump) OVER () AND (nid_engine IS NULL OR c.time IS NULL))
            AS opens,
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

stepped AS (
    SELECT
        *,
        count(CASE WHEN opens OR set_back THEN 1 END) OVER (ROWS UNBOUNDED PRECEDING) AS clock_run,
        count(CASE WHEN opens THEN 1 END) OVER (ROWS UNBOUNDED PRECEDING) AS vehicle_log
    FROM (
        SELECT *, known_ms < lag(known_ms) OVER () - 1000 * threshold.late_s() AS set_back
        FROM dated
    )
    QUALIFY in_order(lag((nid_engine, seq)) OVER (), (nid_engine, seq))
)

SELECT
    seq, dump, byte_offset, edition, nid_engine, time, topic, status, verified,
    speed_kmh, mode, level, lrbg, d_lrbg_m, orientation, doubt_over_m, doubt_under_m,
    after_damage, known_ms, guessed_ms, clock_run, vehicle_log,
    -- How far the front end is ahead of the group, as the train faces.
    if(behind, -d_lrbg_m, d_lrbg_m) AS ahead_m,
    CASE WHEN topic = 'cold_movement' THEN known_ms END AS power_up_ms
FROM stepped
ORDER BY clock_run, known_ms, seq
