-- One row per vehicle, over its pairs of groups in the period. A wrong wheel diameter moves every
-- pair and so the median; slip or slide moves single pairs away from it. An error within
-- the resolution of the log's positions shows neither.
--
-- Key: nid_engine
-- Reads: odometry
-- Made as: table
WITH pairs AS (
    SELECT
        *,
        median(error_pct) OVER (PARTITION BY nid_engine) AS usual_pct,
        abs(error_pct - usual_pct) >= threshold.slip_pct()
            AND abs(error_pct - usual_pct) * announced_m / 100
                >= greatest(threshold.slip_m(), 2 * resolution_m) AS slipped
    FROM odometry
    WHERE in_period(time)
)

SELECT
    nid_engine,
    min(time) AS first_time,
    max(time) AS last_time,
    count(*) AS pairs,
    round(sum(announced_m), 1) AS distance_m,
    round(100 * sum(p.error_m) / sum(announced_m), 3) AS error_pct,
    round(any_value(usual_pct), 3) AS median_pct,
    arg_max(p.error_pct, (abs(p.error_pct), p.error_pct)) AS worst_pct,
    count(*) FILTER (slipped) AS slips,
    CASE WHEN epoch(last_time) - epoch(first_time) >= 86400 * threshold.trend_days()
        THEN round(regr_slope(p.error_pct, epoch(time) / 86400 / 30) FILTER (NOT slipped), 3)
    END AS drift_pct_per_30d,
    CASE
        WHEN count(*) < threshold.trend_pairs() THEN 'too_few_pairs'
        WHEN abs(median_pct) >= threshold.wheel_pct() THEN if(
            abs(median_pct) > median(100 * resolution_m / announced_m),
            'wheel_diameter', 'too_coarse'
        )
        WHEN abs(drift_pct_per_30d) * (epoch(last_time) - epoch(first_time)) / 86400 / 30
            >= threshold.drift_pct() THEN 'drifting'
        WHEN slips > 0 THEN 'slip'
        ELSE 'ok'
    END AS finding
FROM pairs p
GROUP BY nid_engine
ORDER BY nid_engine
