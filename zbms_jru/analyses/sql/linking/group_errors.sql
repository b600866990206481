-- The balise group errors that the on-board recorded. A repeat, or the "two linking errors" that
-- goes with the second of them, is part of the same fault.
CREATE TEMP TABLE _group_errors AS
WITH recorded AS (
    SELECT
        n, stretch, spell, clock_s,
        group_id(
            value_of('NID_C', variable, raw),
            coalesce(value_of('NID_ERRORBG', variable, raw), value_of('NID_BG', variable, raw))
        ) AS bg,
        value_of('M_ERROR', variable, raw) AS m_error,
        any_value(label) FILTER (variable = 'M_ERROR') AS label,
        bool_and(verified) AS verified
    FROM _bodies
    WHERE topic = 'balise_error'
    GROUP BY n, stretch, spell, clock_s
),

compared AS (
    SELECT
        *,
        coalesce(
            clock_s - lag(clock_s) OVER w <= evidence_s()
            AND (bg = lag(bg) OVER w OR (number_of(bg) IS NULL AND reaction IS NOT NULL)),
            false
        ) AS repeat
    FROM recorded
    JOIN _error_codes USING (label)
    WINDOW w AS (PARTITION BY stretch ORDER BY n)
),

faults AS (
    SELECT
        fault AS n,
        arg_min({bg: bg, m_error: m_error, error: error}, n) AS first,
        max(reaction) AS reaction,
        bool_and(verified) AS verified
    FROM (SELECT *, max(n) FILTER (NOT repeat) OVER (ORDER BY n) AS fault FROM compared)
    GROUP BY fault
)

SELECT
    n, first.bg, first.m_error, first.error, reaction, f.verified,
    l.stretch, l.spell, l.clock_s, l.run_m, l.along_m, l.lrbg,
    l.doubt_over_m, l.doubt_under_m
FROM faults f
JOIN _log l USING (n);
