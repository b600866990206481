-- One row per row of odometry_acceptance in the period, with its error split in two: the part that
-- the vehicle's wheel diameter explains, and the residue.
--
-- The wheel's share is the vehicle's error over the whole distance of the day, or of the period if
-- the day has too few pairs. Pairs far from its median are left out, so that a misplaced group or
-- a slip does not move it.
--
-- Key: dump, byte_offset, nid_c, nid_bg
-- Reads: odometry_acceptance
-- Made as: table
WITH pairs AS (
    SELECT
        *,
        CASE WHEN count(*) OVER (PARTITION BY nid_engine, time::DATE) >= threshold.trend_pairs()
            THEN time::DATE END AS day,
        threshold.residue_m() + resolution_m + threshold.residue_pct() / 100 * announced_m
            AS tolerance_m
    FROM odometry_acceptance
    WHERE in_period(time)
),

samples AS (
    SELECT nid_engine, day, announced_m, error_m, tolerance_m FROM pairs WHERE day IS NOT NULL
    UNION ALL
    SELECT nid_engine, NULL, announced_m, error_m, tolerance_m FROM pairs
),

wheels AS (
    SELECT nid_engine, day, sum(error_m) / sum(announced_m) AS share
    FROM (
        SELECT * FROM samples
        WINDOW w AS (PARTITION BY nid_engine, day)
        QUALIFY count(*) OVER w >= threshold.trend_pairs()
            AND abs(error_m - median(error_m / announced_m) OVER w * announced_m) <= tolerance_m
    )
    GROUP BY nid_engine, day
)

SELECT
    p.nid_engine, time, from_nid_c, from_nid_bg, nid_c, nid_bg, announced_m, error_m,
    round(100 * share, 3) + 0 AS wheel_pct,
    round(share * announced_m, 1) + 0 AS wheel_m,
    round(error_m - share * announced_m, 1) + 0 AS residue_m,
    round(tolerance_m, 1) AS tolerance_m,
    dump, byte_offset
FROM pairs p
LEFT JOIN wheels w
    ON w.nid_engine IS NOT DISTINCT FROM p.nid_engine AND w.day IS NOT DISTINCT FROM p.day
ORDER BY p.nid_engine, time, dump, byte_offset
