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
    -- Baseline 2 gives the speed, which bridges the change of LRBG, in steps of 5 km/h.
    round(
        1 + e.place_doubt_m + if(l.edition LIKE '2.%', 5 / 3.6 * threshold.general_s() / 2, 0), 1
    ) AS resolution_m
FROM _expected_groups e
JOIN _log l ON l.record_seq = e.found_seq
WHERE e.accepted AND e.found_seq > e.from_seq AND e.found_seq <= e.to_seq
    AND e.base_seq < e.found_seq
    AND NOT e.sampled AND NOT e.repositioning AND e.expected_m > 0
    AND e.place_gap_count = e.base_gap_count
ORDER BY l.record_seq
