-- One row per pair of linked groups that the on-board accepted one after the other. Both places
-- are the on-board's own, so the antenna offset cancels. A positive error is over-reading: the
-- wheel is smaller than configured, or slips.
--
-- Key: dump, byte_offset
-- Reads: _expected_groups, _log
-- Made as: view, cached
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
    l.byte_offset,
    round(pair_resolution_m(e, l), 1) AS resolution_m
FROM _expected_groups e
JOIN _log l ON l.record_seq = e.found_seq
WHERE e.accepted AND e.found_seq <= e.to_seq AND is_measured(e)
ORDER BY l.record_seq
