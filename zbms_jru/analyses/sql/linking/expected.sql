-- Each announced group against what was passed. Distances count from `base`: the last group of
-- the list that the on-board accepted, or else the list's reference. Up to `checked_n` the
-- on-board still held the group. After a cut, the announcement remains true of the track.
CREATE TEMP TABLE _expected AS
WITH candidates AS (
    SELECT passage, stretch, first_n, bg AS answers_to FROM _passed WHERE seen
    UNION ALL
    -- A repositioning group is any with packet 16 for the direction announced (3.4.4.4.2.1).
    SELECT DISTINCT passage, p.stretch, p.first_n, -1 - p.direction
    FROM _passed p
    JOIN _packets k USING (passage)
    WHERE k.packet = 16 AND k.topic = 'balise_telegram' AND p.linked
),

sought AS (
    SELECT
        e.*,
        number_of(e.bg) IS NULL AND e.source <> 'site' AS repositioning,
        r.last_n AS reference_n, r.place_m AS reference_m, l.spell
    FROM _lists e
    JOIN _passed r ON r.passage = e.reference
    JOIN _log l ON l.n = e.from_n
),

found AS (
    SELECT
        e.*, p.passage, p.first_n AS found_n, p.place_m, p.place_blind, p.accepted,
        CASE WHEN p.sense = 1 THEN p.direction END AS direction
    FROM sought e
    ASOF LEFT JOIN candidates c
        ON c.stretch = e.stretch AND c.first_n > e.reference_n
        AND c.answers_to = CASE WHEN e.repositioning THEN -1 - e.orientation ELSE e.bg END
    LEFT JOIN _passed p
        ON p.passage = c.passage AND p.spell <= e.spell
        AND p.place_m - e.reference_m <= e.distance_m + late_group_m()
),

based AS (
    SELECT
        *,
        coalesce(
            last_value(CASE WHEN accepted AND found_n <= to_n
                THEN {passage: passage, distance_m: distance_m}
            END IGNORE NULLS) OVER (w ROWS BETWEEN UNBOUNDED PRECEDING AND 1 PRECEDING),
            {passage: reference, distance_m: 0}
        ) AS base,
        min(found_n) OVER (w ROWS BETWEEN 1 FOLLOWING AND UNBOUNDED FOLLOWING) AS overtaken_n
    FROM found
    WINDOW w AS (PARTITION BY from_n ORDER BY k)
),

cut AS (
    SELECT e.from_n, e.k, min(c.n) AS n
    FROM sought e
    JOIN _cuts c ON c.stretch = e.stretch AND c.n > e.from_n AND c.n < e.to_n
    WHERE e.reference_m + e.distance_m > c.beyond_m
    GROUP BY e.from_n, e.k
),

-- A group's own accuracy was given when it was announced.
accuracies AS (
    SELECT passage, arg_max(accuracy_m, from_n) AS accuracy_m
    FROM found
    WHERE found_n <= to_n
    GROUP BY passage
)

SELECT
    e.from_n, e.to_n, e.k, e.stretch, e.spell, e.source, e.announced_n, e.bg, e.repositioning,
    e.reaction, e.accuracy_m, e.passage, e.found_n, e.place_blind, e.accepted, e.overtaken_n,
    least(e.to_n, cut.n) AS checked_n,
    e.direction <> e.orientation AS wrong_direction,
    b.passage AS base, b.bg AS base_bg, b.last_n AS base_n, b.place_m AS base_m,
    coalesce(e.reference_accuracy_m, a.accuracy_m) AS base_accuracy_m,
    coalesce(b.antenna_offset_m, antenna_m()) AS antenna_offset_m,
    b.place_blind AS base_blind,
    -- A hole may also have hidden a newer list, unless the list came with the base.
    CASE WHEN e.from_n = b.last_n THEN base_blind ELSE least(base_blind, e.blind) END AS blind,
    e.distance_m - e.base.distance_m AS expected_m,
    e.place_m - b.place_m AS measured_m
FROM based e
JOIN _passed b ON b.passage = e.base.passage
LEFT JOIN cut ON cut.from_n = e.from_n AND cut.k = e.k
LEFT JOIN accuracies a ON a.passage = b.passage;
