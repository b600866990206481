-- One row per change or text that the driver had to acknowledge and had not yet acknowledged.
-- `end_seq` is the acknowledgement.
--
-- Key: record_seq, indicator
-- Reads: _body_fields, _changes, _displayed_texts, _log, _packet_fields, _packets
-- Made as: view
WITH actions AS (
    SELECT record_seq, stretch, clock_s,
        regexp_extract(label, '^(?:acknowledged|chose) (\w+)', 1) AS subject
    FROM _body_fields
    WHERE variable = 'M_DRIVERACTIONS'
),

changes AS (
    SELECT record_seq, stretch, clock_s, mode AS subject, 'change to ' || mode AS what
    FROM _changes
    WHERE mode <> mode_before AND list_contains(threshold.acknowledged_modes(), mode)
    UNION ALL
    SELECT record_seq, stretch, clock_s, 'level', 'change to level ' || level
    FROM _changes
    JOIN (SELECT record_seq, edition FROM _log) USING (record_seq)
    -- 5.10.4.1. Earlier editions also have a driver action for the levels that ETCS supervises:
    -- it is taken as due on leaving level NTC, and in Baseline 2 on going down to level 1.
    WHERE level <> level_before AND (
        level IN ('0', 'NTC')
        OR (edition < '4' AND level_before = 'NTC')
        OR (edition < '3' AND level = '1' AND level_before <> '0')
    )
),

sent AS (
    SELECT
        record_seq, k.stretch,
        value_of('Q_TEXTCONFIRM', variable, raw) AS confirm,
        coalesce('fixed ' || value_of('Q_TEXT', variable, raw), 'plain ' || coalesce(
            string_agg(chr(raw::INTEGER), '' ORDER BY iteration) FILTER (variable = 'X_TEXT'), ''
        )) AS identity
    FROM _packets k
    JOIN _packet_fields f USING (record_seq, packet_index)
    WHERE k.packet IN (72, 73, 74, 76)
    GROUP BY record_seq, k.stretch, packet_index
),

-- A text no longer waits when it is acknowledged or leaves the display.
settled AS (
    SELECT record_seq, stretch, subject AS key FROM actions WHERE subject IN ('plain', 'fixed')
    UNION ALL
    SELECT record_seq, stretch, identity FROM _displayed_texts WHERE NOT appears
)

SELECT
    c.record_seq, after.record_seq AS end_seq,
    if(c.subject = 'level', 'level_change_unacknowledged', 'mode_change_unacknowledged')
        AS indicator,
    c.what || ' not acknowledged' AS what
FROM changes c
ASOF LEFT JOIN actions before
    ON before.stretch = c.stretch AND before.subject = c.subject
    AND before.record_seq < c.record_seq
ASOF LEFT JOIN actions after
    ON after.stretch = c.stretch AND after.subject = c.subject AND after.record_seq >= c.record_seq
WHERE before.record_seq IS NULL OR c.clock_s - before.clock_s > threshold.acknowledged_early_s()
UNION ALL BY NAME
SELECT
    d.record_seq,
    least(acknowledged.record_seq, gone.record_seq) AS end_seq,
    if(s.confirm = 2, 'text_with_service_brake', 'text_with_emergency_brake') AS indicator,
    'text "' || coalesce(d.plain, d.identity) || '" not acknowledged' AS what,
    s.record_seq AS with_seq,
    'the text''s packet' AS with_what
FROM (SELECT * FROM _displayed_texts WHERE appears) d
ASOF JOIN sent s
    ON s.stretch = d.stretch AND s.identity = d.identity AND s.record_seq <= d.record_seq
ASOF LEFT JOIN settled acknowledged
    ON acknowledged.stretch = d.stretch AND acknowledged.key = d.kind
    AND acknowledged.record_seq > d.record_seq
ASOF LEFT JOIN settled gone
    ON gone.stretch = d.stretch AND gone.key = d.identity AND gone.record_seq > d.record_seq
WHERE s.confirm IN (2, 3)
