-- What the driver had to acknowledge and had not; `end_n` is the acknowledgement.
CREATE TEMP VIEW _driver_clues AS
WITH actions AS (
    SELECT n, stretch, clock_s, regexp_extract(label, '^(?:acknowledged|chose) (\w+)', 1) AS subject
    FROM _bodies
    WHERE variable = 'M_DRIVERACTIONS'
),

changes AS (
    SELECT n, stretch, clock_s, mode AS subject, 'mode' AS part, 'change to ' || mode AS what
    FROM _changes
    WHERE mode <> mode_before AND list_contains(acknowledged_modes(), mode)
    UNION ALL
    SELECT n, stretch, clock_s, 'level', 'level', 'change to level ' || level
    FROM _changes
    WHERE level <> level_before
),

sent AS (
    SELECT
        n, k.stretch,
        value_of('Q_TEXTCONFIRM', variable, raw) AS confirm,
        coalesce('fixed ' || value_of('Q_TEXT', variable, raw), 'plain ' || coalesce(
            string_agg(chr(raw::INTEGER), '' ORDER BY iteration) FILTER (variable = 'X_TEXT'), ''
        )) AS identity
    FROM _packets k
    JOIN _packet_fields f USING (n, packet_index)
    WHERE k.packet IN (72, 73, 74, 76)
    GROUP BY n, k.stretch, packet_index
),

-- A text is settled when it is acknowledged or leaves the display.
settled AS (
    SELECT n, stretch, subject AS key FROM actions WHERE subject IN ('plain', 'fixed')
    UNION ALL
    SELECT n, stretch, identity FROM _displayed WHERE NOT appears
)

SELECT
    c.n, after.n AS end_n,
    c.part || ' change not acknowledged' AS clue,
    c.what || ' not acknowledged' AS what
FROM changes c
ASOF LEFT JOIN actions before
    ON before.stretch = c.stretch AND before.subject = c.subject AND before.n < c.n
ASOF LEFT JOIN actions after
    ON after.stretch = c.stretch AND after.subject = c.subject AND after.n >= c.n
WHERE before.n IS NULL OR c.clock_s - before.clock_s > acknowledged_early_s()
UNION ALL BY NAME
SELECT
    d.n,
    least(acknowledged.n, gone.n) AS end_n,
    'text to confirm on pain of the '
        || CASE s.confirm WHEN 2 THEN 'service' ELSE 'emergency' END || ' brake' AS clue,
    'text "' || coalesce(d.plain, d.identity) || '" not acknowledged' AS what,
    s.n AS with_n,
    'the text''s packet' AS with_what
FROM (SELECT * FROM _displayed WHERE appears) d
ASOF JOIN sent s ON s.stretch = d.stretch AND s.identity = d.identity AND s.n <= d.n
ASOF LEFT JOIN settled acknowledged
    ON acknowledged.stretch = d.stretch AND acknowledged.key = d.kind AND acknowledged.n > d.n
ASOF LEFT JOIN settled gone ON gone.stretch = d.stretch AND gone.key = d.identity AND gone.n > d.n
WHERE s.confirm IN (2, 3);
