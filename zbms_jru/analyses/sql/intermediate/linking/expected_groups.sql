-- One row per announced group, with the passage at which it was found.
--
-- Distances count from `base`: the last group of the list that the on-board accepted, or else the
-- list's reference. The on-board expected the group up to `checked_seq`. After a deletion the
-- announced distance is still true of the track, and so still serves for odometry.
--
-- Key: from_seq, list_index
-- Reads: _group_locations, _linking_deletions, _linking_lists, _log, _packets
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
        r.last_seq AS reference_seq, r.place_m AS reference_m, l.standby_cycle
    FROM _linking_lists e
    JOIN _group_locations r ON r.passage = e.reference
    JOIN _log l ON l.record_seq = e.from_seq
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

deletion AS (
    SELECT e.from_seq, e.list_index, min(c.record_seq) AS record_seq
    FROM awaited e
    JOIN _linking_deletions c
        ON c.stretch = e.stretch AND c.record_seq > e.from_seq AND c.record_seq < e.to_seq
    WHERE e.reference_m + e.distance_m > c.beyond_m
    GROUP BY e.from_seq, e.list_index
),

-- A group's own accuracy was given when it was announced.
accuracies AS (
    SELECT passage, arg_max(accuracy_m, from_seq) AS accuracy_m
    FROM found
    WHERE found_seq <= to_seq
    GROUP BY passage
)

SELECT
    e.from_seq, e.to_seq, e.list_index, e.stretch, e.standby_cycle, e.source, e.announced_seq, e.bg,
    e.repositioning, e.reaction, e.accuracy_m, e.passage, e.found_seq, e.place_gap_count,
    e.accepted, e.overtaken_seq,
    greatest(e.place_doubt_m, b.place_doubt_m) AS place_doubt_m,
    b.sampled OR coalesce(e.sampled, false) AS sampled,
    least(e.to_seq, deletion.record_seq) AS checked_seq,
    e.direction <> e.orientation AS wrong_direction,
    b.passage AS base, b.bg AS base_bg, b.last_seq AS base_seq, b.place_m AS base_m,
    coalesce(e.reference_accuracy_m, a.accuracy_m) AS base_accuracy_m,
    coalesce(b.antenna_offset_m, threshold.antenna_m()) AS antenna_offset_m,
    b.place_gap_count AS base_gap_count,
    -- A gap in the log may also have hidden a newer list, unless the list came with the base.
    CASE WHEN e.from_seq = b.last_seq THEN base_gap_count
        ELSE least(base_gap_count, e.position_gap_count) END AS position_gap_count,
    e.distance_m - e.base.distance_m AS expected_m,
    e.place_m - b.place_m AS measured_m
FROM based e
JOIN _group_locations b ON b.passage = e.base.passage
LEFT JOIN deletion ON deletion.from_seq = e.from_seq AND deletion.list_index = e.list_index
LEFT JOIN accuracies a ON a.passage = b.passage
