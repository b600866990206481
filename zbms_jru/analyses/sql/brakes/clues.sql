-- Everything in the log that specs/operating/brake_causes.yaml may take as a reason to brake.
-- `end_n` is the record at which a clue stops holding; `with_n` a second record that it rests on.
CREATE TEMP TABLE _clues AS
WITH statuses AS (
    SELECT n, end_n, message AS clue, 'status "' || message || '"' AS what, verified
    FROM _statuses
    WHERE message <> 'Balise read error'
),

coded AS (
    SELECT n, label AS clue, label AS what, verified
    FROM _bodies
    WHERE variable IN ('M_ERROR', 'M_EVENTS', 'NID_STMPACKET')
    UNION ALL
    SELECT b.n, c.label, c.label, b.verified AND c.verified
    FROM _bodies b
    JOIN codes c USING (edition, variable)
    WHERE variable = 'STM_SYSTEM_STATUS_MESSAGE' AND (b.raw >> c.bit::UBIGINT) & 1 = 1
),

post_trip AS (
    SELECT min(l.n) AS n
    FROM (SELECT n, stretch, run_m FROM _log WHERE mode = 'PT' AND edition NOT IN (
        SELECT edition FROM codes WHERE label = 'PT distance overrun'
    )) l
    ASOF JOIN (SELECT * FROM _changes WHERE mode IS DISTINCT FROM mode_before) c
        ON c.stretch = l.stretch AND c.n <= l.n
    WHERE l.run_m - c.run_m >= post_trip_m() - slack_m()
    GROUP BY c.n
),

signs AS (
    SELECT
        n, 'intervention in ' || monitoring AS clue, verified,
        min(n) FILTER (status <> 'intervention')
            OVER (PARTITION BY stretch ORDER BY n DESC ROWS UNBOUNDED PRECEDING) AS end_n
    FROM _monitoring
    QUALIFY status = 'intervention'

    -- Where no status is recorded (Baseline 2, or its record is lost), the speeds themselves.
    UNION ALL BY NAME
    SELECT
        b.n,
        b.monitoring_n AS with_n,
        'permitted speed' AS with_what,
        CASE WHEN b.monitoring IN ('TSM', 'PIM') THEN 'above the permitted speed before a target'
            ELSE 'above the ceiling speed by the margin'
        END AS clue
    FROM _braking b
    JOIN _margins g USING (permitted_kmh)
    WHERE list_contains(speed_modes(), b.mode) AND b.monitoring IS DISTINCT FROM 'RSM'
        AND b.speed_kmh > b.permitted_kmh
        -- Baseline 2 records steps of 5 km/h.
        AND b.speed_kmh + if(b.monitoring_status IS NULL, 5, 0)
            > if(b.brake = 'service', g.service_kmh, g.emergency_kmh)

    UNION ALL BY NAME
    SELECT n, CASE f.variable
        WHEN 'V_MAIN' THEN 'trip order from a balise'
        WHEN 'Q_SRSTOP' THEN 'stop if in Staff Responsible'
        ELSE 'stop if in Shunting'
    END AS clue
    FROM _packets k
    JOIN _packet_fields f USING (n, packet_index)
    WHERE f.variable IN ('V_MAIN', 'Q_SRSTOP', 'Q_ASPECT') AND f.raw = 0
        AND k.topic = 'balise_telegram' AND k.infill_for IS NULL

    UNION ALL BY NAME
    SELECT n, 'unconditional emergency stop received' AS clue
    FROM _packet_fields
    WHERE variable = 'NID_MESSAGE' AND raw = 16

    UNION ALL BY NAME
    SELECT n, 'entered SF' AS clue FROM _changes
    WHERE mode = 'SF' AND mode_before IS DISTINCT FROM 'SF'
    UNION ALL BY NAME
    SELECT n, 'power-up' AS clue FROM _bodies WHERE topic = 'cold_movement'
    UNION ALL BY NAME
    SELECT n, 'ran the default post-trip distance' AS clue FROM post_trip
    UNION ALL BY NAME
    SELECT * FROM _driver_clues
)

SELECT
    c.n, c.end_n, c.form, c.clue, coalesce(c.what, c.clue) AS what, c.with_n, c.with_what,
    coalesce(c.verified, l.verified) AS verified, l.stretch, l.spell, l.clock_s
FROM (
    SELECT *, 'status' AS form FROM statuses
    UNION ALL BY NAME
    SELECT *, 'code' AS form FROM coded
    UNION ALL BY NAME
    SELECT *, 'sign' AS form FROM signs
    UNION ALL BY NAME
    SELECT * FROM _fault_clues
) c
JOIN _log l USING (n)
WHERE l.status <> 'stray_time';
