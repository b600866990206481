-- One row per time that a group is the LRBG with one orientation, up to before `to_seq`, with the
-- groups passed before and after it and the range of the distances from it.
--
-- Key: stretch, bg, from_seq
-- Reads: _group_locations, _log
-- Made as: view
WITH periods AS (
    SELECT
        stretch, standby_cycle, bg, orientation,
        first_seq AS from_seq,
        lead(first_seq, 1, 1e18::BIGINT) OVER (PARTITION BY stretch, bg ORDER BY first_seq, passage)
            AS to_seq,
        CASE WHEN seen THEN nullif(lag(bg) OVER w, bg) END AS previous_bg,
        CASE WHEN lead(seen) OVER w THEN nullif(lead(bg) OVER w, bg) END AS next_bg
    FROM _group_locations
    WHERE accepted
    WINDOW w AS (PARTITION BY standby_cycle ORDER BY first_seq, passage)
)

SELECT
    p.stretch, p.bg, p.orientation, p.from_seq, p.previous_bg, p.next_bg,
    max(l.record_seq) + 1 AS to_seq, min(l.ahead_m) AS least_m, max(l.ahead_m) AS most_m
FROM periods p
JOIN _log l ON l.stretch = p.stretch AND l.lrbg = p.bg
    AND l.record_seq >= p.from_seq AND l.record_seq < p.to_seq
-- Without a recorded orientation, the train may have turned in Stand By.
WHERE l.orientation IS NOT NULL OR l.standby_cycle = p.standby_cycle
GROUP BY p.stretch, p.bg, p.orientation, p.from_seq, p.previous_bg, p.next_bg
