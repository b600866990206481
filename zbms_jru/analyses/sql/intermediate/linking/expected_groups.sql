-- One row per announced group, with the passage at which it was found and its expectation window.
--
-- Distances count from `base`: the last group of the list that the on-board accepted, or else the
-- list's reference. `announced_m` is the announced place on `along_m`.
--
-- ETCS (3.4.4.4.3, 3.6.4.1.5): the group lies from `earliest_m` to `latest_m`, which is the
-- announced distance plus or minus its accuracy. The recorded doubts widen that to the window.
-- Without them it is the `widest` window, that of the worst odometry allowed.
-- ZBMS (Z12, Z13): the window is plus or minus an accuracy and a share of the distance.
--
-- Key: from_seq, list_index
-- Reads: _group_locations, _linking_lists, _packets
-- Made as: table
WITH candidates AS (
    SELECT passage, stretch, first_seq, bg AS answers_to FROM _group_locations WHERE seen
    UNION ALL
    -- A repositioning group is any with packet 16 for the direction announced (3.4.4.4.2.1).
    SELECT DISTINCT passage, p.stretch, p.first_seq, -1 - p.direction
    FROM _group_locations p
    JOIN _packets k USING (passage)
    WHERE k.packet = 16 AND k.topic = 'balise_telegram' AND p.linked
),

awaited AS (
    SELECT
        e.*,
        number_of(e.bg) IS NULL AND e.source <> 'site' AS repositioning,
        r.last_seq AS reference_seq, r.place_m AS reference_m
    FROM _linking_lists e
    JOIN _group_locations r ON r.passage = e.reference AND r.stretch = e.stretch
),

found AS (
    SELECT
        e.*, p.passage, p.first_seq AS found_seq, p.place_m, p.place_gap_count, p.accepted,
        p.place_doubt_m, p.sampled,
        CASE WHEN p.movement_direction = 1 THEN p.direction END AS direction
    FROM awaited e
    ASOF LEFT JOIN candidates c
        ON c.stretch = e.stretch AND c.first_seq > e.reference_seq
        AND c.answers_to = CASE WHEN e.repositioning THEN -1 - e.orientation ELSE e.bg END
    LEFT JOIN _group_locations p
        ON p.passage = c.passage AND p.standby_cycle <= e.standby_cycle
        AND p.place_m - e.reference_m <= e.distance_m + threshold.late_group_m()
),

based AS (
    SELECT
        *,
        coalesce(
            last_value(CASE WHEN accepted AND found_seq <= to_seq
                THEN {passage: passage, distance_m: distance_m}
            END IGNORE NULLS) OVER (w ROWS BETWEEN UNBOUNDED PRECEDING AND 1 PRECEDING),
            {passage: reference, distance_m: 0}
        ) AS base,
        min(found_seq) OVER (w ROWS BETWEEN 1 FOLLOWING AND UNBOUNDED FOLLOWING) AS overtaken_seq
    FROM found
    WINDOW w AS (PARTITION BY from_seq ORDER BY list_index)
),

-- A group's own accuracy was given when it was announced.
accuracies AS (
    SELECT passage, arg_max(accuracy_m, from_seq) AS accuracy_m
    FROM found
    WHERE found_seq <= to_seq
    GROUP BY passage
),

measured AS (
    SELECT
        e.* EXCLUDE (base, place_doubt_m, sampled, position_gap_count),
        greatest(e.place_doubt_m, b.place_doubt_m) AS place_doubt_m,
        b.sampled OR coalesce(e.sampled, false) AS sampled,
        b.passage AS base, b.bg AS base_bg, b.last_seq AS base_seq, b.place_m AS base_m,
        coalesce(e.reference_accuracy_m, a.accuracy_m) AS base_accuracy_m,
        coalesce(b.antenna_offset_m, threshold.antenna_m()) AS antenna_offset_m,
        b.place_gap_count AS base_gap_count,
        -- A gap in the log may also have hidden a newer list, unless the list came with the base.
        CASE WHEN e.from_seq = b.last_seq THEN b.place_gap_count
            ELSE least(b.place_gap_count, e.position_gap_count)
        END AS position_gap_count,
        e.distance_m - e.base.distance_m AS expected_m
    FROM based e
    JOIN _group_locations b ON b.passage = e.base.passage AND b.stretch = e.stretch
    LEFT JOIN accuracies a ON a.passage = b.passage
),

doubts AS (
    SELECT
        *,
        profile.window_system() = 'etcs' AS is_etcs,
        etcs_accuracy_m(accuracy_m) + etcs_accuracy_m(base_accuracy_m)
            + threshold.odometry_fixed_m() AS etcs_m,
        zbms.drift() * expected_m + greatest(
            CASE WHEN zbms.accuracy_of() <> 'expected' THEN zbms_accuracy_m(base_accuracy_m) END,
            CASE WHEN zbms.accuracy_of() <> 'last' THEN zbms_accuracy_m(accuracy_m) END
        ) AS zbms_m
    FROM measured
)

SELECT
    from_seq, to_seq, list_index, stretch, standby_cycle, source, announced_seq, bg, repositioning,
    reaction, accuracy_m, passage, found_seq, place_gap_count, accepted, overtaken_seq,
    place_doubt_m, sampled, base, base_bg, base_seq, base_m, base_accuracy_m, antenna_offset_m,
    base_gap_count, position_gap_count, expected_m,
    direction <> orientation AS wrong_direction,
    reference_m + distance_m AS announced_m,
    place_m - base_m AS measured_m,
    CASE WHEN is_etcs AND NOT repositioning THEN expected_m - etcs_accuracy_m(accuracy_m) END
        AS earliest_m,
    CASE WHEN is_etcs THEN expected_m + etcs_accuracy_m(accuracy_m) END AS latest_m,
    CASE
        WHEN NOT is_etcs THEN expected_m - zbms_m
        WHEN repositioning THEN 0
        ELSE (expected_m - etcs_m) / (1 + threshold.odometry_share())
    END AS widest_start_m,
    if(is_etcs, (expected_m + etcs_m) / (1 - threshold.odometry_share()), expected_m + zbms_m)
        AS widest_end_m
FROM doubts
