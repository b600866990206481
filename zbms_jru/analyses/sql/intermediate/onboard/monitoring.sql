-- One row per record that changes a speed and distance monitoring value, with all values then in
-- force. Baseline 3 and 4 write them all at once in km/h. Baseline 2 writes one at a time, in steps
-- of 5 km/h.
--
-- Key: record_seq
-- Reads: _body_fields
-- Made as: table
WITH written AS (
    SELECT
        record_seq, stretch, standby_cycle, clock_s, log_gap_count, variable, label, verified,
        CASE
            WHEN variable IN ('D_TARGET', 'D_LOA') THEN raw * coalesce(
                scale_m(max(raw) FILTER (variable = 'Q_SCALE') OVER (PARTITION BY record_seq)), 1
            )
            WHEN edition LIKE '2.%' THEN 5 * raw
            ELSE raw
        END AS amount,
        -- -1 stands for a marker ("not shown") or a spare code, which also replaces the last value.
        CASE WHEN label IS NOT NULL OR (variable LIKE 'V%' AND amount > 600) THEN -1 ELSE amount END
            AS value
    FROM _body_fields
    WHERE topic IN (
        'speed_monitoring', 'permitted_speed', 'mrsp', 'target_speed', 'target_distance',
        'release_speed', 'indications'
    )
),

pivoted AS (
    SELECT
        record_seq, stretch, standby_cycle, clock_s, log_gap_count,
        bool_and(verified) AS verified,
        any_value(label) FILTER (variable = 'M_SDMTYPE') AS monitoring,
        any_value(label) FILTER (variable = 'M_SDMSUPSTAT') AS status,
        any_value(value) FILTER (variable IN ('V_PERM', 'V_PERMITTED')) AS permitted,
        any_value(value) FILTER (variable = 'V_SBI') AS intervention,
        any_value(value) FILTER (variable = 'V_MRSP') AS ceiling,
        any_value(value) FILTER (variable IN ('V_TARGET', 'V_LOA')) AS target,
        any_value(value) FILTER (variable IN ('D_TARGET', 'D_LOA')) AS distance,
        any_value(value) FILTER (variable = 'V_RELEASE') AS release
    FROM written
    GROUP BY record_seq, stretch, standby_cycle, clock_s, log_gap_count
)

SELECT
    record_seq, stretch, standby_cycle, clock_s, verified, status,
    -- As when the permitted speed was last written.
    max(log_gap_count) FILTER (permitted IS NOT NULL) OVER w AS log_gap_count,
    nullif(last_value(permitted IGNORE NULLS) OVER w, -1)::INTEGER AS permitted_kmh,
    nullif(intervention, -1)::INTEGER AS intervention_kmh,
    nullif(last_value(target IGNORE NULLS) OVER w, -1)::INTEGER AS target_kmh,
    nullif(last_value(distance IGNORE NULLS) OVER w, -1) AS target_m,
    nullif(last_value(release IGNORE NULLS) OVER w, -1)::INTEGER AS release_kmh,
    nullif(last_value(ceiling IGNORE NULLS) OVER w, -1) AS ceiling_kmh,
    -- Baseline 2 does not name it. A permitted speed below the ceiling speed is a braking curve;
    -- 2.0.0 has no ceiling speed, and there it is one above the target shown.
    coalesce(monitoring, CASE
        WHEN permitted_kmh = ceiling_kmh THEN 'CSM'
        WHEN permitted_kmh < ceiling_kmh THEN 'TSM'
        WHEN ceiling_kmh IS NULL AND permitted_kmh > target_kmh THEN 'TSM'
    END) AS monitoring
FROM pivoted
WINDOW w AS (PARTITION BY standby_cycle ORDER BY record_seq ROWS UNBOUNDED PRECEDING)
