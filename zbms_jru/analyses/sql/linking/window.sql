-- The expectation window, for `e` a row of _expected and the doubt recorded against its base.
--
-- ETCS (3.4.4.4.3, 3.6.4.1.5): the announced distance, plus or minus the group's accuracy and the
-- doubt. Without a recorded doubt, that of the worst odometry allowed is taken.
-- ZBMS (Z12, Z13): plus or minus an accuracy and a share of the distance. The source has both the
-- last group's accuracy and the expected one's; the larger is taken.
CREATE TEMP MACRO own_accuracy_m(e) AS coalesce(e.accuracy_m, default_accuracy_m());
CREATE TEMP MACRO fixed_doubt_m(e) AS
    own_accuracy_m(e) + coalesce(e.base_accuracy_m, default_accuracy_m()) + odometry_fixed_m();
CREATE TEMP MACRO zbms_doubt_m(e) AS zbms_drift() * e.expected_m + greatest(
    coalesce(e.accuracy_m, zbms_normal_accuracy_m()), e.base_accuracy_m, zbms_least_accuracy_m()
);

CREATE TEMP MACRO _window(e, over_m, under_m) AS CASE window_system()
    WHEN 'zbms' THEN {
        start_m: e.expected_m - zbms_doubt_m(e),
        end_m: e.expected_m + zbms_doubt_m(e)
    }
    ELSE {
        start_m: CASE WHEN e.repositioning THEN 0 ELSE coalesce(
            e.expected_m - own_accuracy_m(e) - under_m,
            (e.expected_m - fixed_doubt_m(e)) / (1 + odometry_share())
        ) END,
        end_m: coalesce(
            e.expected_m + own_accuracy_m(e) + over_m,
            (e.expected_m + fixed_doubt_m(e)) / (1 - odometry_share())
        )
    }
END;
