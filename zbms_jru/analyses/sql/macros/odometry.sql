-- Odometry between two groups, for `e` a row of _expected_groups and `l` the record at the second.

-- Whether the distance from the base to the group was both announced and measured without a gap.
CREATE TEMP MACRO is_measured(e) AS e.found_seq > e.from_seq AND e.base_seq < e.found_seq
    AND NOT e.sampled AND NOT e.repositioning AND e.expected_m > 0
    AND e.place_gap_count = e.base_gap_count;

-- Baseline 2 gives the speed, which bridges the change of LRBG, in steps of 5 km/h.
CREATE TEMP MACRO pair_resolution_m(e, l) AS
    1 + e.place_doubt_m + if(l.edition LIKE '2.%', 5 / 3.6 * threshold.general_s() / 2, 0);

-- SUBSET-041 4.0.0, 5.3.1.1.
CREATE TEMP MACRO odometry_limit_m(distance_m) AS
    threshold.odometry_fixed_m() + threshold.odometry_share() * distance_m;

CREATE TEMP MACRO given_accuracy_m(given_m) AS
    if(profile.window_system() = 'zbms', zbms_accuracy_m(given_m), etcs_accuracy_m(given_m));
