-- One row per change to Trip mode, with the nearest indicator that can be the reason for a trip.
--
-- Key: record_seq
-- Reads: _cause_indicators, _cause_rules, _changes
-- Made as: table
WITH trips AS (
    SELECT record_seq, stretch, clock_s, mode_before
    FROM _changes
    WHERE mode = 'TR' AND mode_before <> 'TR'
),

near AS (
    SELECT
        t.record_seq AS trip_seq, c.record_seq, c.with_seq, c.with_what, r.cause,
        coalesce(c.what, r.text) AS what,
        arg_min(r.cause, (r.weak, floor(abs(c.clock_s - t.clock_s)), r.rank))
            OVER (PARTITION BY t.record_seq) AS nearest
    FROM trips t
    JOIN _cause_indicators c
        ON c.stretch = t.stretch AND abs(c.clock_s - t.clock_s) <= threshold.evidence_s()
    JOIN _cause_rules r USING (form, indicator)
    WHERE r.trip IS NOT false AND r.brake IS DISTINCT FROM 'service'
        AND (r.mode IS NULL OR list_contains(r.mode, t.mode_before))
),

cited AS (
    SELECT trip_seq, cause, record_seq, what, true AS explains FROM near WHERE cause = nearest
    UNION
    SELECT trip_seq, cause, with_seq, with_what, false
    FROM near
    WHERE cause = nearest AND with_seq IS NOT NULL
)

SELECT
    t.record_seq, t.stretch, t.clock_s, t.mode_before,
    coalesce(any_value(c.cause), 'unknown') AS cause,
    string_agg(c.what, '; ' ORDER BY c.record_seq, c.what) FILTER (c.explains) AS detail,
    coalesce(list({seq: c.record_seq, what: c.what}) FILTER (c.what IS NOT NULL), []) AS cited
FROM trips t
LEFT JOIN cited c ON c.trip_seq = t.record_seq
GROUP BY t.record_seq, t.stretch, t.clock_s, t.mode_before
