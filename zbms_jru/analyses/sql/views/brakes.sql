-- One row per brake command, with its cause and the records that show it.
--
-- Key: dump, byte_offset
-- Reads: _body_fields, _command_context, _evidence, _log, _places, _replayed_commands, _trip_causes
-- Made as: table, cached
WITH cited AS (
    SELECT command_seq, record_seq, cause, what, rank, main, onset, verified,
        true AS indicator FROM _evidence
    UNION
    SELECT command_seq, with_seq, cause, with_what, rank, main, onset, true, false
    FROM _evidence
    WHERE with_seq IS NOT NULL
    -- The records that gave the target, and that had just shortened the authority.
    UNION ALL
    SELECT v.record_seq, unnest([source_seq, shortening_seq]),
        coalesce(e.cause, v.cause, 'unknown'), unnest([source_what, shortening_what]),
        NULL, true, false, true, false
    FROM _replayed_commands v
    LEFT JOIN (SELECT DISTINCT command_seq, cause FROM _evidence WHERE main) e
        ON e.command_seq = v.record_seq
),

-- A status that is written again and again is cited by its first record.
listed AS (
    SELECT
        command_seq, cause, what, main,
        min(record_seq) AS record_seq, min(rank) AS rank, bool_or(onset AND indicator) AS explains,
        bool_and(verified) AS verified
    FROM cited
    GROUP BY command_seq, cause, what, main
),

reasons AS (
    SELECT
        command_seq,
        any_value(cause) FILTER (main AND rank IS NOT NULL) AS cause,
        string_agg(what, '; ' ORDER BY record_seq, what) FILTER (main AND explains) AS detail,
        list(DISTINCT cause ORDER BY cause) FILTER (NOT main) AS other_causes,
        list({dump: dump, byte_offset: byte_offset, cause: cause, what: what}
            ORDER BY NOT main, rank IS NULL, record_seq, rank, what)
            AS evidence,
        bool_and(e.verified) FILTER (main) AS verified,
        bool_or(conflict) AS conflict
    FROM listed e
    JOIN _log USING (record_seq)
    GROUP BY command_seq
),

acknowledgements AS (
    SELECT b.record_seq AS command_seq, min(a.record_seq) AS record_seq
    FROM _command_context b
    LEFT JOIN reasons r ON r.command_seq = b.record_seq
    JOIN _body_fields a ON a.stretch = b.stretch AND a.record_seq > b.record_seq
    WHERE a.variable = 'M_DRIVERACTIONS'
        AND (a.clock_s <= b.until_s + threshold.evidence_s()
            OR (b.end_seq IS NULL AND a.standby_cycle = b.standby_cycle
                AND a.log_gap_count = b.log_gap_count))
        AND (a.label <> 'acknowledged trip' OR b.brake = 'emergency')
        AND (
            list_contains(threshold.brake_acknowledgements(), a.label)
            OR (r.cause LIKE '%not_acknowledged' AND a.label LIKE 'acknowledged %')
        )
    GROUP BY b.record_seq
)

SELECT
    l.nid_engine,
    b.brake,
    l.time AS start,
    off.time AS "end",
    l.speed_kmh,
    coalesce(r.cause, v.cause, 'unknown') AS cause,
    b.brake = 'emergency' AND b.trip_after_s IS NOT NULL AS train_trip,
    coalesce(r.detail, CASE WHEN v.cause IS NOT NULL THEN 'found by the replay' END) AS detail,
    coalesce(r.other_causes, []) AS other_causes,
    b.service_seq IS NOT NULL AS escalated,
    CASE WHEN list_contains(threshold.speed_modes(), b.mode) THEN b.permitted_kmh END
        AS permitted_kmh,
    b.mode,
    l.level,
    country_of(l.lrbg) AS nid_c,
    number_of(l.lrbg) AS nid_bg,
    l.d_lrbg_m,
    b.end_seq IS NOT NULL AS released,
    held.time AS held_until,
    seconds_between(l, off) AS duration_s,
    off.speed_kmh AS end_speed_kmh,
    round(stop.run_m - from_m, 1) AS stopping_distance_m,
    -- By the distance to the stop, or else to the release: a stop's time is known only to 5 s.
    round(
        (pow(l.speed_kmh / 3.6, 2) - pow(coalesce(stop.speed_kmh, off.speed_kmh) / 3.6, 2))
        / (2 * nullif(coalesce(stop.run_m, off.run_m) - from_m, 0)),
        2
    ) AS deceleration_ms2,
    driver.time AS acknowledged,
    b.verified AND coalesce(r.verified, true) AS verified,
    coalesce(r.evidence, []) AS evidence,
    l.dump,
    l.byte_offset,
    v.target,
    v.target_kmh::INTEGER AS target_kmh,
    v.target_m,
    v.shortened_by,
    v.replay,
    v.replay_reason,
    v.known_in_time,
    v.known_s,
    trip.time AS trip_time,
    trip.speed_kmh AS trip_speed_kmh,
    t.cause AS trip_cause,
    r.cause IS DISTINCT FROM 'brake_test' AS intervention,
    b.speed_gain_seq IS NOT NULL AS gained_speed,
    greatest(l.conflict, r.conflict, off.conflict) AS conflict,
    p.side,
    p.km,
    place_text(p) AS place
FROM _command_context b
-- With neither a time nor a position, the distance run is a guess too.
JOIN (
    SELECT *, CASE WHEN time IS NOT NULL OR ahead_m IS NOT NULL THEN run_m END AS from_m FROM _log
) l USING (record_seq)
JOIN _places p ON p.record_seq = b.record_seq
JOIN _replayed_commands v ON v.record_seq = b.record_seq
LEFT JOIN _log trip ON trip.record_seq = b.trip_seq
LEFT JOIN _trip_causes t ON t.record_seq = b.trip_seq
JOIN _log held ON held.record_seq = b.held_seq
LEFT JOIN _log off ON off.record_seq = b.end_seq
LEFT JOIN _log stop ON stop.record_seq = b.stop_seq
LEFT JOIN reasons r ON r.command_seq = b.record_seq
LEFT JOIN acknowledgements a ON a.command_seq = b.record_seq
LEFT JOIN _log driver ON driver.record_seq = a.record_seq
ORDER BY b.record_seq
