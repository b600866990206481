-- The parts of the expectation window. expected_groups.sql puts them together.

CREATE TEMP MACRO etcs_accuracy_m(given_m) AS coalesce(given_m, threshold.default_accuracy_m());

-- A test holds the ZBMS window equal to zbms_codec.railway.ZbmsWindow, which `zbms check` uses.
CREATE TEMP MACRO zbms_accuracy_m(given_m) AS greatest(
    least(coalesce(given_m, zbms.normal_accuracy_m()), zbms.max_accuracy_m()),
    zbms.least_accuracy_m()
);

-- The window of `e`, a row of _expected_groups, by the doubts of the record `l`. They count only if
-- they are against the group that `e` is measured from.
CREATE TEMP MACRO window_start_m(e, l) AS
    coalesce(CASE WHEN l.lrbg = e.base_bg THEN e.earliest_m - l.doubt_under_m END,
        e.widest_start_m);
CREATE TEMP MACRO window_end_m(e, l) AS
    coalesce(CASE WHEN l.lrbg = e.base_bg THEN e.latest_m + l.doubt_over_m END, e.widest_end_m);
