-- One row per status message, code or sign that specs/operating/brake_causes.yaml may take as a
-- reason to brake. `end_seq` is the record at which it stops being true. `with_seq` is a second
-- record that it rests on. `what` is NULL where the YAML has the words for it.
--
-- Key: record_seq, form, indicator, what
-- Reads: _acknowledgement_indicators, _body_fields, _changes, _command_context, _fault_indicators,
--        _log, _margins, _monitoring, _packet_fields, _packets, _statuses, codes, fields
-- Made as: table
WITH statuses AS (
    SELECT record_seq, end_seq, message AS indicator, 'status "' || message || '"' AS what, verified
    FROM _statuses
    WHERE message <> 'Balise read error'
),

coded AS (
    SELECT record_seq, label AS indicator, label AS what, verified
    FROM _body_fields
    WHERE variable IN ('M_ERROR', 'M_EVENTS', 'NID_STMPACKET')
    UNION ALL
    SELECT b.record_seq, c.label, c.label, b.verified AND c.verified
    FROM _body_fields b
    JOIN codes c USING (edition, variable)
    WHERE variable = 'STM_SYSTEM_STATUS_MESSAGE' AND (b.raw >> c.bit::UBIGINT) & 1 = 1
),

-- The texts of a table of signals that the user's mapping gives a cause.
mapped AS (
    SELECT
        record_seq,
        decode(any_value(data) FILTER (variable = 'EVENT_CAUSE')) AS indicator,
        'text "' || decode(any_value(data) FILTER (variable = 'EVENT_TEXT')) || '"' AS what
    FROM fields
    JOIN (FROM _log WHERE topic = 'event_text') USING (dump, byte_offset)
    GROUP BY record_seq
),

post_trip AS (
    SELECT min(l.record_seq) AS record_seq
    FROM (SELECT record_seq, stretch, run_m FROM _log WHERE mode = 'PT' AND edition NOT IN (
        SELECT edition FROM codes WHERE label = 'PT distance overrun'
    )) l
    ASOF JOIN (SELECT * FROM _changes WHERE mode IS DISTINCT FROM mode_before) c
        ON c.stretch = l.stretch AND c.record_seq <= l.record_seq
    WHERE l.run_m - c.run_m >= threshold.post_trip_m() - threshold.slack_m()
    GROUP BY c.record_seq
),

signs AS (
    SELECT
        record_seq, verified,
        CASE monitoring
            WHEN 'CSM' THEN 'intervention_in_csm' WHEN 'PIM' THEN 'intervention_in_pim'
            WHEN 'TSM' THEN 'intervention_in_tsm' WHEN 'RSM' THEN 'intervention_in_rsm'
        END AS indicator,
        min(record_seq) FILTER (status <> 'intervention')
            OVER (PARTITION BY stretch ORDER BY record_seq DESC ROWS UNBOUNDED PRECEDING) AS end_seq
    FROM _monitoring
    QUALIFY status = 'intervention'

    -- Where no status is recorded (Baseline 2, or its record is lost), the speeds themselves.
    UNION ALL BY NAME
    SELECT
        b.record_seq,
        b.monitoring_seq AS with_seq,
        'permitted speed' AS with_what,
        if(b.monitoring IN ('TSM', 'PIM'), 'above_target_curve', 'above_ceiling') AS indicator
    FROM _command_context b
    JOIN _log l USING (record_seq)
    JOIN _margins g USING (permitted_kmh)
    WHERE list_contains(threshold.speed_modes(), b.mode) AND b.monitoring IS DISTINCT FROM 'RSM'
        AND b.speed_kmh > b.permitted_kmh
        -- Baseline 2 records steps of 5 km/h.
        AND b.speed_kmh + if(l.edition < '3', 5, 0)
            > if(b.as_service_brake, g.service_kmh, g.emergency_kmh)

    UNION ALL BY NAME
    SELECT record_seq, CASE f.variable
        WHEN 'V_MAIN' THEN 'v_main_zero'
        WHEN 'Q_SRSTOP' THEN 'stop_if_in_sr'
        ELSE 'stop_if_in_sh'
    END AS indicator
    FROM _packets k
    JOIN _packet_fields f USING (record_seq, packet_index)
    WHERE f.variable IN ('V_MAIN', 'Q_SRSTOP', 'Q_ASPECT') AND f.raw = 0
        AND k.topic = 'balise_telegram' AND k.infill_for IS NULL

    UNION ALL BY NAME
    SELECT record_seq, 'unconditional_stop' AS indicator
    FROM _packet_fields
    WHERE variable = 'NID_MESSAGE' AND raw = 16

    UNION ALL BY NAME
    SELECT record_seq, 'entered_sf' AS indicator FROM _changes
    WHERE mode = 'SF' AND mode_before IS DISTINCT FROM 'SF'
    UNION ALL BY NAME
    SELECT record_seq, 'power_up' AS indicator FROM _body_fields WHERE topic = 'cold_movement'
    UNION ALL BY NAME
    SELECT record_seq, 'applied_in_stand_by' AS indicator FROM _command_context
    WHERE mode = 'SB' AND stop_seq = record_seq AND end_seq IS NOT NULL
        AND speed_gain_seq IS NULL
    UNION ALL BY NAME
    SELECT record_seq, 'post_trip_distance_run' AS indicator FROM post_trip
    UNION ALL BY NAME
    SELECT * FROM _acknowledgement_indicators
)

SELECT
    c.record_seq, c.end_seq, c.form, c.indicator, c.what, c.with_seq, c.with_what,
    coalesce(c.verified, l.verified) AS verified, l.stretch, l.standby_cycle, l.clock_s
FROM (
    SELECT *, 'status' AS form FROM statuses
    UNION ALL BY NAME
    SELECT *, 'code' AS form FROM coded
    UNION ALL BY NAME
    SELECT *, 'sign' AS form FROM signs
    UNION ALL BY NAME
    SELECT *, 'mapped' AS form FROM mapped WHERE indicator IS NOT NULL
    UNION ALL BY NAME
    SELECT * FROM _fault_indicators
) c
JOIN _log l USING (record_seq)
WHERE l.status <> 'stray_time'
