-- One row per accepted group that the site list links to another. This is the linking of lines on
-- which it is sent in the unpublished packet 44.
--
-- Each accepted group announces the next one in the running direction. If there are several routes,
-- the group that the log names next is taken; if it names none, the farthest, without its number.
--
-- Key: reference
-- Reads: _group_errors, _group_locations, _site_groups, _site_links
-- Made as: view
WITH passed AS (
    SELECT
        p.passage, p.last_seq, p.standby_cycle, p.run_m, p.bg, g.accuracy_m AS reference_accuracy_m,
        -- 1 towards rising positions. A single balise shows no direction: the group before does.
        coalesce(
            g.nominal * (2 * p.orientation - 1),
            CASE WHEN g.line = lag(g.line) OVER w
                THEN sign(g.position_m - lag(g.position_m) OVER w)
            END
        ) AS heading
    FROM _group_locations p
    JOIN _site_groups g USING (bg)
    WHERE p.accepted
    WINDOW w AS (PARTITION BY p.standby_cycle ORDER BY p.first_seq)
),

named AS (
    SELECT first_seq AS record_seq, standby_cycle, run_m, bg FROM _group_locations WHERE seen
    UNION ALL
    SELECT record_seq, standby_cycle, run_m, bg FROM _group_errors
),

routes AS (
    SELECT
        p.*, k.target, k.distance_m, k.reaction, k.arrival,
        CASE WHEN m.run_m - p.run_m <= k.distance_m + threshold.late_group_m() THEN m.record_seq END
            AS named_seq,
        count(*) OVER (PARTITION BY p.passage) AS choices
    FROM passed p
    JOIN _site_links k ON k.bg = p.bg AND k.heading = p.heading
    ASOF LEFT JOIN named m
        ON m.standby_cycle = p.standby_cycle AND m.bg = k.target AND m.record_seq > p.last_seq
)

SELECT
    r.last_seq AS from_seq,
    r.passage AS reference,
    'site' AS source,
    0 AS list_index,
    r.named_seq IS NULL AND r.choices > 1 AS undecided,
    CASE WHEN undecided THEN group_id(country_of(r.target), 16383) ELSE r.target END AS bg,
    r.distance_m,
    (g.nominal = r.arrival)::INTEGER AS orientation,
    CASE WHEN NOT undecided THEN r.reaction END AS reaction,
    g.accuracy_m,
    r.reference_accuracy_m
FROM routes r
JOIN _site_groups g ON g.bg = r.target
QUALIFY row_number()
    OVER (PARTITION BY r.passage ORDER BY r.named_seq, r.distance_m DESC, r.target) = 1
