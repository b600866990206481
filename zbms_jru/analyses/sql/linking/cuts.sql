-- The records at which the on-board deletes the linking beyond a place on `along_m`, along with
-- its authority (A.3.4.1.2). The timers that shorten an authority are not followed.
CREATE TEMP VIEW _cuts AS
WITH lengths AS (
    SELECT
        n, packet_index,
        scale_m(value_of('Q_SCALE', variable, raw)) * (
            sum(raw) FILTER (variable IN ('L_SECTION', 'L_ENDSECTION'))
            + coalesce(max(raw) FILTER (variable IN ('D_DP', 'D_OL')), 0)
        ) AS length_m
    FROM _packet_fields
    WHERE packet IN (12, 15)
    GROUP BY n, packet_index
)

-- An authority that ends well short of the one before (3.8.5.1.3).
SELECT k.n, k.stretch, p.place_m + k.shift_m + length_m AS beyond_m
FROM _packets k
JOIN lengths USING (n, packet_index)
JOIN _passed p USING (passage)
WHERE k.infill_for IS NULL AND k.fits_level
QUALIFY beyond_m + near_group_m()
    < lag(beyond_m) OVER (PARTITION BY p.spell ORDER BY k.n, packet_index)

-- A conditional emergency stop (3.10.2.2), whether or not the on-board accepted it.
UNION ALL
SELECT n, stretch, along_m
FROM _packet_fields
JOIN _log USING (n)
WHERE variable = 'NID_MESSAGE' AND raw = 15

-- The stop under a brake for a balise group fault or a lost radio link (3.16.2.6.2, 3.16.3.4.5).
UNION ALL
SELECT l.n, l.stretch, l.along_m
FROM _braking b
JOIN _log l ON l.n = b.stop_n
SEMI JOIN (
    SELECT stretch, clock_s FROM _group_errors
    UNION ALL
    SELECT stretch, clock_s FROM _statuses
    WHERE message IN ('Balise read error', 'Communication error')
) e ON e.stretch = b.stretch AND e.clock_s BETWEEN b.clock_s - evidence_s() AND l.clock_s;
