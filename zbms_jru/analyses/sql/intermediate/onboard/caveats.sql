-- One row in all: counts of what an analysis could not use or trust in the period.
--
-- Key: records
-- Reads: _log
-- Made as: view
SELECT
    count(*) FILTER (wanted) AS records,
    count(*) FILTER (wanted AND status NOT IN ('ok', 'header_spare', 'embedded_version_0'))
        AS flagged,
    count(*) FILTER (
        wanted AND after_hole AND NOT coalesce(speed_kmh = 0 AND speed_before_kmh = 0, false)
    ) AS holes,
    count(*) FILTER (wanted IS NULL) AS undated
FROM (SELECT *, in_period(time) AS wanted FROM _log)
