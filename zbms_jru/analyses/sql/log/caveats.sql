-- What in the period an analysis could not use or trust, for a line beside its result.
CREATE TEMP VIEW _caveats AS
SELECT
    count(*) AS records,
    count(*) FILTER (status NOT IN ('ok', 'header_spare', 'embedded_version_0')) AS flagged,
    count(*) FILTER (after_hole AND NOT coalesce(speed_kmh = 0 AND speed_before_kmh = 0, false))
        AS holes
FROM _log
WHERE in_period(time);
