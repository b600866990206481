-- One row per announced group that was read, accepted or not: the odometry on the way to it against
-- SUBSET-041 5.3.1.1 (5 m + 5 %), and against the on-board's own confidence interval.
--
-- L_DOUBTOVER and L_DOUBTUNDER include the accuracy of the last group (3.6.4.1.5), which is no part
-- of the odometry. They are those of the last record that still counts from that group.
--
-- Key: dump, byte_offset, nid_c, nid_bg
-- Reads: _expected_groups, _log
-- Made as: table, cached
WITH measured AS (
    SELECT
        l.record_seq, l.nid_engine, l.time, l.dump, l.byte_offset, e.base_bg, e.bg, e.accepted,
        e.source, e.expected_m, e.measured_m, e.base_accuracy_m,
        e.measured_m - e.expected_m AS error_m,
        pair_resolution_m(e, l) AS resolution_m,
        given_accuracy_m(e.accuracy_m) AS accuracy_m,
        d.doubt_over_m, d.doubt_under_m,
        greatest(d.doubt_over_m, d.doubt_under_m) AS widest_m,
        odometry_limit_m(d.d_lrbg_m) + resolution_m AS widest_allowed_m,
        d.record_seq = l.record_seq AS doubt_at_group,
        -- The on-board judged by finer values than it recorded.
        if(e.accepted, resolution_m, 0) AS rounding_m,
        error_m BETWEEN -d.doubt_under_m - given_accuracy_m(e.accuracy_m) - rounding_m
            AND d.doubt_over_m + given_accuracy_m(e.accuracy_m) + rounding_m AS inside
    FROM _expected_groups e
    JOIN _log l ON l.record_seq = e.found_seq
    LEFT JOIN _log d ON d.record_seq = e.found_seq - if(l.lrbg = e.base_bg, 0, 1)
        AND d.lrbg = e.base_bg
    -- A trip deletes the linking, but the group that was overdue may still be read.
    WHERE (e.found_seq <= e.to_seq OR l.mode = 'TR') AND is_measured(e)
    QUALIFY row_number() OVER (PARTITION BY e.passage ORDER BY e.from_seq DESC, e.list_index) = 1
)

SELECT
    nid_engine,
    time,
    country_of(base_bg) AS from_nid_c,
    number_of(base_bg) AS from_nid_bg,
    country_of(bg) AS nid_c,
    number_of(bg) AS nid_bg,
    accepted,
    round(expected_m, 1) AS announced_m,
    round(measured_m, 1) AS measured_m,
    round(error_m, 1) + 0 AS error_m,
    round(odometry_limit_m(expected_m), 1) AS limit_m,
    round(doubt_over_m::DOUBLE, 1) AS doubt_over_m,
    round(doubt_under_m::DOUBLE, 1) AS doubt_under_m,
    base_accuracy_m AS from_accuracy_m,
    accuracy_m,
    round(resolution_m, 1) AS resolution_m,
    abs(m.error_m) <= odometry_limit_m(expected_m) + given_accuracy_m(base_accuracy_m) + accuracy_m
        + m.resolution_m AS error_ok,
    -- If linking did not give the last group's accuracy, it is a national value: 0 to 63 m.
    CASE
        WHEN widest_m - coalesce(base_accuracy_m, 0) <= widest_allowed_m THEN true
        WHEN widest_m - coalesce(base_accuracy_m, 63) > widest_allowed_m THEN false
    END AS interval_ok,
    -- An interval from before the group has not yet grown to its full width.
    CASE WHEN inside OR doubt_at_group THEN inside END AS held,
    source,
    dump,
    byte_offset
FROM measured m
ORDER BY record_seq
