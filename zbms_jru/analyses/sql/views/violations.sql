-- One row per breach of the profile's operating rules, or of a recorded ceiling speed by more than
-- the profile's warning margin. Consecutive records make one row.
--
-- Key: dump, byte_offset, rule, clause, message
-- Reads: _body_fields, _changes, _log, _margins, _packet_fields, _packets, _rules, _statuses,
--        _supervised
-- Made as: table
WITH national_values AS (
    SELECT record_seq, stretch, f.variable, 5 * f.raw AS limit_kmh
    FROM _packets
    JOIN _packet_fields f USING (record_seq, packet_index)
    WHERE f.variable LIKE 'V_NV%'
),

moving AS (
    SELECT record_seq, stretch, mode, level, speed_kmh, monitoring, permitted_kmh
    FROM _supervised
    WHERE speed_kmh > 0
),

-- The moments a rule can name in `when`.
moments AS (
    SELECT record_seq, 'running' AS moment,
        mode FROM moving WHERE mode IN (SELECT unnest(modes) FROM _rules)
    UNION ALL
    SELECT record_seq, 'entering', mode FROM _changes WHERE mode <> mode_before
    UNION ALL
    SELECT record_seq, 'leaving', mode_before FROM _changes WHERE mode <> mode_before
    UNION ALL
    SELECT record_seq, label, NULL FROM _body_fields WHERE variable = 'M_DRIVERACTIONS'
    UNION ALL
    SELECT record_seq, message, NULL FROM _statuses
),

ruled AS (
    SELECT
        l.record_seq, l.stretch, l.speed_kmh, m.moment, r.rank, r.rule, r.severity, r.message,
        r.clause,
        r.national_value, r.above_kmh
    FROM moments m
    JOIN _log l USING (record_seq)
    JOIN _rules r ON r."when" = m.moment
    WHERE (r.modes IS NULL OR list_contains(r.modes, coalesce(m.mode, l.mode)))
        AND (r.levels IS NULL OR list_contains(r.levels, l.level))
),

breaches AS (
    SELECT
        r.record_seq, r.stretch, r.speed_kmh, r.rank, r.rule, r.clause,
        CASE WHEN r.national_value IS NULL THEN r.above_kmh
            ELSE greatest(coalesce(v.limit_kmh, r.above_kmh), s.permitted_kmh)
        END::INTEGER AS limit_kmh,
        -- The on-board keeps national values that it received before this stretch of the log.
        r.national_value IS NOT NULL AND v.record_seq IS NULL
            AND s.permitted_kmh IS NULL AS assumed,
        CASE WHEN assumed THEN 'warning' ELSE r.severity END AS severity,
        r.message || CASE WHEN assumed THEN ', if the default national value held' ELSE '' END
            AS message
    FROM ruled r
    LEFT JOIN moving s USING (record_seq)
    ASOF LEFT JOIN national_values v
        ON v.stretch = r.stretch AND v.variable = r.national_value AND v.record_seq <= r.record_seq
    WHERE r.above_kmh IS NULL OR r.speed_kmh > CASE WHEN r.national_value IS NULL THEN r.above_kmh
        ELSE greatest(coalesce(v.limit_kmh, r.above_kmh), s.permitted_kmh)
    END
    UNION ALL BY NAME
    SELECT
        record_seq, stretch, speed_kmh, 0 AS rank, profile.margins_rule() AS rule,
        profile.margins_clause() AS clause,
        permitted_kmh AS limit_kmh,
        CASE WHEN speed_kmh > service_kmh THEN 'error' ELSE 'warning' END AS severity,
        'above the permitted speed by more than the ' || CASE
            WHEN speed_kmh > emergency_kmh THEN 'emergency brake'
            WHEN speed_kmh > service_kmh THEN 'service brake'
            ELSE 'warning'
        END || ' margin' AS message
    FROM moving
    JOIN _margins USING (permitted_kmh)
    WHERE speed_kmh > warning_kmh AND coalesce(monitoring, 'CSM') = 'CSM'
),

episodes AS (
    SELECT
        min(record_seq) AS start_seq,
        max(record_seq) AS end_seq,
        rank,
        arg_max(b, (speed_kmh - limit_kmh, -record_seq)) AS worst
    FROM (
        SELECT *, record_seq - row_number() OVER (PARTITION BY stretch, rank ORDER BY record_seq)
            AS episode
        FROM breaches
    ) b
    GROUP BY stretch, rank, episode
)

SELECT
    s.nid_engine,
    s.time AS start,
    e.time AS "end",
    worst.rule,
    worst.severity,
    worst.message,
    s.mode,
    s.level,
    worst.speed_kmh,
    nullif(worst.limit_kmh, 0) AS limit_kmh,
    round(e.run_m - s.run_m, 1) AS distance_m,
    country_of(s.lrbg) AS nid_c,
    number_of(s.lrbg) AS nid_bg,
    s.d_lrbg_m,
    worst.clause,
    s.dump,
    s.byte_offset
FROM episodes
JOIN _log s ON s.record_seq = start_seq
JOIN _log e ON e.record_seq = end_seq
ORDER BY start_seq, rank
