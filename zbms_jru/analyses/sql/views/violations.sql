-- One row per breach of the profile's operating rules, or of the ceiling speed by more than the
-- profile's warning margin; consecutive records make one row. Also one row for each time that the
-- on-board did not act as it had to.
--
-- Key: dump, byte_offset, rule, clause, message
-- Reads: _body_fields, _changes, _log, _margins, _national_speeds, _onboard_faults, _places,
--        _replayed_ceilings, _rules, _statuses, _supervised, exports
-- Made as: table, cached
WITH moving AS (
    SELECT record_seq, stretch, mode, level, speed_kmh, monitoring, permitted_kmh, ceiling_kmh,
        mode_kmh
    FROM _supervised
    JOIN _replayed_ceilings USING (record_seq)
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
        l.record_seq, l.stretch, l.dump, l.speed_kmh, m.moment, r.rank, r.rule, r.severity,
        r.message, r.clause, r.national_value, r.above_kmh
    FROM moments m
    JOIN _log l USING (record_seq)
    JOIN _rules r ON r."when" = m.moment
    WHERE (r.modes IS NULL OR list_contains(r.modes, coalesce(m.mode, l.mode)))
        AND (r.levels IS NULL OR list_contains(r.levels, l.level))
),

-- The speed that the trackside or the driver gave for a mode goes before the national value
-- (3.11.7.1), and so does a higher speed that the on-board showed.
limited AS (
    SELECT
        r.*,
        CASE WHEN r.moment = 'running' AND r.national_value IN (
            'V_NVSHUNT', 'V_NVSTFF', 'V_NVONSIGHT', 'V_NVLIMSUPERV', 'V_NVUNFIT'
        ) THEN s.mode_kmh ELSE v.limit_kmh END AS known_kmh,
        CASE WHEN r.national_value IS NULL THEN r.above_kmh
            ELSE greatest(coalesce(known_kmh, v.limit_kmh, r.above_kmh), s.permitted_kmh)
        END::INTEGER AS in_force_kmh,
        CASE WHEN r.national_value IS NOT NULL AND known_kmh IS NULL AND s.permitted_kmh IS NULL
            THEN if(v.limit_kmh IS NULL, 'default national value', 'national value')
        END AS assumed
    FROM ruled r
    LEFT JOIN moving s USING (record_seq)
    ASOF LEFT JOIN _national_speeds v
        ON v.variable = r.national_value AND v.record_seq <= r.record_seq
),

-- The ceiling speed that the on-board showed. Where it showed none, or a braking curve, the
-- replayed one counts, unless a rule covers it or the display contradicts it.
ceilings AS (
    SELECT record_seq, stretch, speed_kmh, CASE
        WHEN coalesce(monitoring, 'CSM') = 'CSM' AND permitted_kmh IS NOT NULL THEN permitted_kmh
        WHEN ceiling_kmh = mode_kmh AND mode IN (
            SELECT unnest(modes) FROM _rules WHERE national_value IS NOT NULL
        ) THEN NULL
        WHEN coalesce(permitted_kmh, 0) <= ceiling_kmh THEN ceiling_kmh
    END::INTEGER AS permitted_kmh
    FROM moving
),

breaches AS (
    SELECT
        record_seq, stretch, speed_kmh, rank, rule, clause, in_force_kmh AS limit_kmh,
        CASE WHEN assumed IS NULL AND moment = 'running' THEN in_force_kmh END AS above_kmh,
        if(assumed IS NULL, severity, 'warning') AS severity,
        message || coalesce(', if the ' || assumed || ' held', '') AS message
    FROM limited
    WHERE (above_kmh IS NULL OR speed_kmh > in_force_kmh)
        -- A table of signals may be from a recorder that knows no national values.
        AND NOT (assumed IS NOT NULL AND dump IN (
            SELECT dump FROM exports WHERE list_contains(lacks, 'telegrams')
        ))
    UNION ALL BY NAME
    SELECT
        record_seq, stretch, speed_kmh, 0 AS rank, profile.margins_rule() AS rule,
        profile.margins_clause() AS clause,
        permitted_kmh AS limit_kmh, warning_kmh AS above_kmh,
        CASE WHEN speed_kmh > service_kmh THEN 'error' ELSE 'warning' END AS severity,
        'above the permitted speed by more than the ' || CASE
            WHEN speed_kmh > emergency_kmh THEN 'emergency brake'
            WHEN speed_kmh > service_kmh THEN 'service brake'
            ELSE 'warning'
        END || ' margin' AS message
    FROM ceilings
    JOIN _margins USING (permitted_kmh)
    WHERE speed_kmh > warning_kmh
),

episodes AS (
    SELECT
        min(record_seq) AS start_seq,
        max(record_seq) AS end_seq,
        rank,
        'train' AS subject,
        arg_min(above_kmh, record_seq) AS above_kmh,
        unnest(arg_max(
            {rule: rule, severity: severity, message: message, clause: clause,
                speed_kmh: speed_kmh, limit_kmh: nullif(limit_kmh, 0)},
            (speed_kmh - limit_kmh, -record_seq)
        ))
    FROM (
        SELECT *, record_seq - row_number() OVER (PARTITION BY stretch, rank ORDER BY record_seq)
            AS episode
        FROM breaches
    ) b
    GROUP BY stretch, rank, episode
    UNION ALL BY NAME
    SELECT record_seq AS start_seq, last_seq AS end_seq, 'on-board' AS subject, rule, severity,
        message, 'SUBSET-026 4.0.0, ' || clause AS clause, limit_kmh::INTEGER AS limit_kmh
    FROM _onboard_faults
)

SELECT
    s.nid_engine,
    s.time AS start,
    e.time AS "end",
    v.rule,
    v.severity,
    v.message,
    s.mode,
    s.level,
    coalesce(v.speed_kmh, s.speed_kmh) AS speed_kmh,
    v.limit_kmh,
    round(e.run_m - s.run_m, 1) AS distance_m,
    country_of(s.lrbg) AS nid_c,
    number_of(s.lrbg) AS nid_bg,
    s.d_lrbg_m,
    v.clause,
    s.dump,
    s.byte_offset,
    v.subject,
    -- The train was within this limit at the record before, and then gained speed.
    CASE WHEN s.mode = s.mode_before AND s.speed_before_kmh BETWEEN 1 AND v.above_kmh THEN true END
        AS known_in_time,
    s.conflict OR e.conflict AS conflict,
    p.side,
    p.km,
    place_text(p) AS place
FROM episodes v
JOIN _log s ON s.record_seq = start_seq
JOIN _log e ON e.record_seq = end_seq
JOIN _places p ON p.record_seq = start_seq
ORDER BY start_seq, rank, rule
