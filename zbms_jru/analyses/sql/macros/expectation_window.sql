-- The expectation window, for `e` a row of _expected_groups and the doubts against its base.

-- ETCS (3.4.4.4.3, 3.6.4.1.5): the announced distance, plus or minus the group's accuracy and the
-- doubt. Without a recorded doubt, that of the worst odometry allowed is taken.
CREATE TEMP MACRO etcs_accuracy_m(given_m) AS coalesce(given_m, threshold.default_accuracy_m());
CREATE TEMP MACRO fixed_doubt_m(e) AS etcs_accuracy_m(e.accuracy_m)
    + etcs_accuracy_m(e.base_accuracy_m) + threshold.odometry_fixed_m();

-- ZBMS (Z12, Z13): plus or minus an accuracy and a share of the distance. A test holds this equal
-- to zbms_codec.railway.ZbmsWindow, which `zbms check` uses.
CREATE TEMP MACRO zbms_accuracy_m(given_m) AS greatest(
    least(coalesce(given_m, zbms.normal_accuracy_m()), zbms.max_accuracy_m()),
    zbms.least_accuracy_m()
);
CREATE TEMP MACRO zbms_doubt_m(e) AS zbms.drift() * e.expected_m + CASE zbms.accuracy_of()
    WHEN 'last' THEN zbms_accuracy_m(e.base_accuracy_m)
    WHEN 'expected' THEN zbms_accuracy_m(e.accuracy_m)
    ELSE greatest(zbms_accuracy_m(e.base_accuracy_m), zbms_accuracy_m(e.accuracy_m))
END;

CREATE TEMP MACRO expectation_window(e, over_m, under_m) AS CASE profile.window_system()
    WHEN 'zbms' THEN {
        start_m: e.expected_m - zbms_doubt_m(e),
        end_m: e.expected_m + zbms_doubt_m(e)
    }
    ELSE {
        start_m: CASE WHEN e.repositioning THEN 0 ELSE coalesce(
            e.expected_m - etcs_accuracy_m(e.accuracy_m) - under_m,
            (e.expected_m - fixed_doubt_m(e)) / (1 + threshold.odometry_share())
        ) END,
        end_m: coalesce(
            e.expected_m + etcs_accuracy_m(e.accuracy_m) + over_m,
            (e.expected_m + fixed_doubt_m(e)) / (1 - threshold.odometry_share())
        )
    }
END;
