-- One row per balise group error that the on-board recorded. A repeated record, or the "double
-- linking error" that goes with the second of two errors, is part of the same row.
--
-- Key: record_seq
-- Reads: _body_fields, _error_codes, _log
-- Made as: table
WITH recorded AS (
    SELECT
        record_seq, stretch, standby_cycle, clock_s,
        group_id(
            value_of('NID_C', variable, raw),
            coalesce(value_of('NID_ERRORBG', variable, raw), value_of('NID_BG', variable, raw))
        ) AS bg,
        value_of('M_ERROR', variable, raw) AS m_error,
        any_value(label) FILTER (variable = 'M_ERROR') AS label,
        bool_and(verified) AS verified
    FROM _body_fields
    WHERE topic = 'balise_error'
    GROUP BY record_seq, stretch, standby_cycle, clock_s
),

compared AS (
    SELECT
        *,
        coalesce(
            clock_s - lag(clock_s) OVER w <= threshold.evidence_s()
            AND (bg = lag(bg) OVER w OR (number_of(bg) IS NULL AND reaction IS NOT NULL)),
            false
        ) AS repeat
    FROM recorded
    JOIN _error_codes USING (label)
    WINDOW w AS (PARTITION BY stretch ORDER BY record_seq)
),

faults AS (
    SELECT
        fault AS record_seq,
        arg_min({bg: bg, m_error: m_error, error: error}, record_seq) AS first,
        max(reaction) AS reaction,
        bool_and(verified) AS verified
    FROM (SELECT *,
        max(record_seq) FILTER (NOT repeat) OVER (ORDER BY record_seq) AS fault FROM compared)
    GROUP BY fault
)

SELECT
    record_seq, first.bg, first.m_error, first.error, reaction, f.verified,
    l.stretch, l.standby_cycle, l.clock_s, l.run_m, l.along_m, l.lrbg,
    l.doubt_over_m, l.doubt_under_m
FROM faults f
JOIN _log l USING (record_seq)
