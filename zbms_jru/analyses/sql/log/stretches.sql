-- Where each stretch of the log ends.
CREATE TEMP TABLE _stretches AS
SELECT stretch, max(n) AS last_n, max(run_m) AS run_m, min(time) AS first_time
FROM _log
GROUP BY stretch;
