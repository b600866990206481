-- One row per train trip: the change to Trip mode, whether or not a brake was on already.
--
-- Key: dump, byte_offset
-- Reads: _command_context, _log, _places, _replayed_trips, _trip_causes
-- Made as: table, cached
WITH trips AS (
    SELECT
        t.*, r.* EXCLUDE (record_seq),
        t.cause = 'passed_end_of_authority' AND r.reached AS at_the_end
    FROM _trip_causes t
    LEFT JOIN _replayed_trips r USING (record_seq)
),

cited AS (
    SELECT trip_seq, list(
        {dump: dump, byte_offset: byte_offset, cause: cause, what: each.what}
        ORDER BY each.seq, each.what
    ) AS evidence
    FROM (
        SELECT record_seq AS trip_seq, cause, unnest(cited || if(at_the_end, [
            {seq: source_seq, what: source_what}, {seq: shortening_seq, what: shortening_what}
        ], [])) AS each
        FROM trips
    )
    JOIN _log l ON l.record_seq = each.seq
    GROUP BY trip_seq
),

-- The first record at standstill, unless the log has a gap or the mode changes before it.
stops AS (
    SELECT t.record_seq, if(l.speed_kmh = 0, 0, s.run_m - l.run_m) AS distance_m
    FROM trips t
    JOIN _log l USING (record_seq)
    ASOF LEFT JOIN (
        SELECT * FROM _log
        WHERE (speed_kmh = 0 AND speed_before_kmh IS DISTINCT FROM 0)
            OR (mode_before = 'TR' AND mode <> 'TR')
    ) s ON s.stretch = t.stretch AND s.record_seq > t.record_seq
    WHERE l.speed_kmh = 0 OR (s.speed_kmh = 0 AND s.position_gap_count = l.position_gap_count)
)

SELECT
    l.nid_engine,
    l.time,
    l.speed_kmh,
    t.cause,
    t.detail,
    t.mode_before AS mode,
    l.level,
    CASE WHEN t.at_the_end OR s.distance_m > t.end_m THEN round(s.distance_m - t.end_m, 1) END
        AS past_eoa_m,
    CASE WHEN t.at_the_end THEN round(0 - t.end_m, 1) END AS past_eoa_at_trip_m,
    round(s.distance_m, 1) AS stopping_distance_m,
    CASE WHEN t.at_the_end THEN t.shortened_by END AS shortened_by,
    CASE WHEN t.at_the_end THEN t.known_in_time END AS known_in_time,
    coalesce(b.held_seq >= t.record_seq, false) AS emergency_brake,
    country_of(l.lrbg) AS nid_c,
    number_of(l.lrbg) AS nid_bg,
    l.d_lrbg_m,
    coalesce(c.evidence, []) AS evidence,
    l.dump,
    l.byte_offset,
    l.conflict,
    p.side,
    p.km,
    place_text(p) AS place
FROM trips t
JOIN _log l USING (record_seq)
JOIN _places p USING (record_seq)
LEFT JOIN stops s USING (record_seq)
LEFT JOIN cited c ON c.trip_seq = t.record_seq
ASOF LEFT JOIN (SELECT * FROM _command_context WHERE brake = 'emergency') b
    ON b.stretch = t.stretch AND b.clock_s <= t.clock_s + threshold.evidence_s()
ORDER BY t.record_seq
