-- One row per recorded event that demands a brake, `after_s` later: the indicators that
-- specs/operating/brake_causes.yaml marks with `demands`. `replayed` is false where that is only
-- the on-board's own statement.
--
-- Key: record_seq, cause, what
-- Reads: _cause_indicators, _cause_rules, _log, _replayed_cycles
-- Made as: view
SELECT
    c.record_seq,
    -coalesce(r.due_s, 0) AS after_s,
    coalesce(r.brake = 'emergency', false) OR r.cause = 'release_speed' AS emergency,
    r.cause,
    coalesce(c.what, r.text) AS what,
    r.due_s IS NOT NULL OR c.with_seq IS NOT NULL AS replayed
FROM _cause_indicators c
JOIN _cause_rules r USING (form, indicator)
JOIN _log l USING (record_seq)
JOIN _replayed_cycles replayed ON replayed.standby_cycle = l.standby_cycle
LEFT JOIN _log ended ON ended.record_seq = c.end_seq
WHERE r.demands AND l.clock_s <= replayed.until_s
    AND list_contains(threshold.speed_modes() || ['TR'], l.mode)
    AND (r.due_s IS NULL OR (
        -- Only a change that the trackside orders on the way is acknowledged afterwards (5.9.2).
        list_contains(threshold.linking_modes(), l.mode_before) AND l.speed_kmh > 0
        AND coalesce(ended.clock_s > c.clock_s - r.due_s + threshold.instant_s(), true)
    ))
-- A state that is written again and again demands the brake once.
QUALIFY c.indicator NOT LIKE 'intervention%'
    OR row_number() OVER (PARTITION BY c.stretch, c.end_seq, c.indicator LIKE 'intervention%'
        ORDER BY c.record_seq) = 1
ORDER BY c.record_seq, what
