-- One row per pair of linked groups that the on-board accepted one after the other. Both places
-- are the on-board's own, so the antenna offset cancels. A positive error is over-reading: the
-- wheel is smaller than configured, or slips.
CREATE TEMP VIEW odometry AS
SELECT
    l.nid_engine,
    l.time,
    country_of(e.base_bg) AS from_nid_c,
    number_of(e.base_bg) AS from_nid_bg,
    country_of(e.bg) AS nid_c,
    number_of(e.bg) AS nid_bg,
    round(e.expected_m, 1) AS announced_m,
    round(e.measured_m, 1) AS measured_m,
    round(e.measured_m - e.expected_m, 1) AS error_m,
    round(100 * (e.measured_m - e.expected_m) / e.expected_m, 3) AS error_pct,
    l.speed_kmh,
    e.source,
    l.dump,
    l.byte_offset
FROM _expected e
JOIN _log l ON l.n = e.found_n
WHERE e.accepted AND e.found_n > e.from_n AND e.found_n <= e.to_n AND e.base_n < e.found_n
    AND NOT e.repositioning AND e.expected_m > 0 AND e.place_blind = e.base_blind
ORDER BY l.n;
