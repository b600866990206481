-- Linking from the site list, for lines on which it travels in the unpublished packet 44.
--
-- Each accepted group announces the next one in the running direction. Of several (a choice of
-- routes) the one the log names next is taken; if it names none, the farthest, without a number.
CREATE TEMP VIEW _site_announced AS
WITH passed AS (
    SELECT
        p.passage, p.last_n, p.spell, p.run_m, p.bg, g.accuracy_m AS reference_accuracy_m,
        -- 1 towards rising positions. A single balise shows no direction: the group before does.
        coalesce(
            g.nominal * (2 * p.orientation - 1),
            sign(g.position_m - lag(g.position_m) OVER (PARTITION BY p.spell ORDER BY p.first_n))
        ) AS heading
    FROM _passed p
    JOIN _site_groups g USING (bg)
    WHERE p.accepted
),

named AS (
    SELECT first_n AS n, spell, run_m, bg FROM _passed WHERE seen
    UNION ALL
    SELECT n, spell, run_m, bg FROM _group_errors
),

routes AS (
    SELECT
        p.*, k.target, k.distance_m, k.reaction,
        CASE WHEN m.run_m - p.run_m <= k.distance_m + late_group_m() THEN m.n END AS named_n,
        count(*) OVER (PARTITION BY p.passage) AS choices
    FROM passed p
    JOIN _site_links k ON k.bg = p.bg AND k.heading = p.heading
    ASOF LEFT JOIN named m ON m.spell = p.spell AND m.bg = k.target AND m.n > p.last_n
)

SELECT
    r.last_n AS from_n,
    r.passage AS reference,
    'site' AS source,
    0 AS k,
    r.named_n IS NULL AND r.choices > 1 AS undecided,
    CASE WHEN undecided THEN group_id(country_of(r.target), 16383) ELSE r.target END AS bg,
    r.distance_m,
    (g.nominal = r.heading)::INTEGER AS orientation,
    CASE WHEN NOT undecided THEN r.reaction END AS reaction,
    g.accuracy_m,
    r.reference_accuracy_m
FROM routes r
JOIN _site_groups g ON g.bg = r.target
QUALIFY row_number()
    OVER (PARTITION BY r.passage ORDER BY r.named_n, r.distance_m DESC, r.target) = 1;
