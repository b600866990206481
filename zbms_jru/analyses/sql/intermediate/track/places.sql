-- One row per record: where the front end was, against the LRBG, the line and the nearest signal.
-- place_text() puts a row into words.
--
-- The kilometre is the site list's, or else that of packet 79. `track` is given only if the train
-- may have left it at points. `signal_m` is how far the signal lies ahead.
--
-- Key: record_seq
-- Reads: _kilometre_references, _log, _site_places
-- Made as: view
SELECT
    l.record_seq,
    l.stretch,
    l.lrbg,
    l.d_lrbg_m,
    direction_name(coalesce(l.side, CASE WHEN l.orientation IS NULL THEN s.facing END)) AS side,
    l.ahead_m < 0 AS behind,
    l.orientation IS NOT NULL OR s.facing IS NOT NULL AS oriented,
    round(coalesce(
        s.kilometre_m + s.counting * l.ahead_m,
        k.kilometre_m + k.counting * (l.along_m - k.reference_m)
    )) / 1000 + 0 AS km,
    s.kilometre_side,
    s.line,
    s.track,
    s.signal,
    round(s.signal_m - l.ahead_m, 1) AS signal_m
FROM _log l
LEFT JOIN _site_places s
    ON s.stretch = l.stretch AND s.bg = l.lrbg
    AND l.record_seq >= s.from_seq AND l.record_seq < s.to_seq
    AND l.ahead_m >= s.from_m AND l.ahead_m < s.to_m
LEFT JOIN _kilometre_references k
    ON k.standby_cycle = l.standby_cycle AND k.place_gap_count = l.position_gap_count
    AND l.record_seq >= k.from_seq AND l.record_seq < coalesce(k.to_seq, 1e18::BIGINT)
    AND l.run_m >= k.from_run_m AND l.run_m < coalesce(k.to_run_m, 'inf'::DOUBLE)
