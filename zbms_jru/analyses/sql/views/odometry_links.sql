-- One row per link from one group to the next, over all its passages in the period. Links with a
-- finding come first.
--
-- A misplaced group makes the link to it too long and the link from it too short by as much, or
-- the reverse. If the on-board rejects it, the link that skips it is right. A distance that is
-- wrongly announced changes one link only, and so does a slip, but not on every passage.
--
-- Key: from_nid_c, from_nid_bg, nid_c, nid_bg
-- Reads: odometry_residues
-- Made as: table
WITH passages AS (
    SELECT
        *,
        group_id(from_nid_c, from_nid_bg) AS from_bg,
        group_id(nid_c, nid_bg) AS bg,
        abs(residue_m) > tolerance_m AS is_off,
        is_off AND lead(bg) OVER w NOT IN (from_bg, bg) AND CASE lead(from_bg) OVER w
            WHEN bg THEN abs(residue_m + lead(residue_m) OVER w)
            WHEN from_bg THEN abs(lead(residue_m) OVER w)
        END <= least(lead(tolerance_m) OVER w, abs(residue_m) / 2) AS made_up_by_next
    FROM odometry_residues
    WINDOW w AS (PARTITION BY nid_engine ORDER BY time, dump, byte_offset)
),

neighboured AS (
    SELECT *, lag(made_up_by_next) OVER w AND lag(bg) OVER w = from_bg AS makes_up_previous
    FROM passages
    WINDOW w AS (PARTITION BY nid_engine ORDER BY time, dump, byte_offset)
),

links AS (
    SELECT
        from_bg, bg,
        count(*) AS passages,
        count(DISTINCT nid_engine) AS vehicles,
        count(residue_m) AS judged,
        median(announced_m) AS announced_m,
        median(error_m) AS error_m,
        median(wheel_m) AS wheel_m,
        median(residue_m) AS residue_m,
        2 * count(*) FILTER (is_off) > judged AND abs(median(residue_m)) > median(tolerance_m)
            AS mostly_off,
        CASE
            WHEN NOT mostly_off THEN NULL
            WHEN 2 * count(*) FILTER (made_up_by_next) >= count(*) FILTER (is_off) THEN bg
            WHEN 2 * count(*) FILTER (makes_up_previous) >= count(*) FILTER (is_off) THEN from_bg
        END AS suspect,
        count(*) FILTER (is_off) AS passages_off
    FROM neighboured
    GROUP BY from_bg, bg
),

-- A trip at the group leaves no next link, but a link from the other side may show the group.
explained AS (
    SELECT * REPLACE (coalesce(suspect, CASE
        WHEN NOT mostly_off THEN NULL
        WHEN bg IN (SELECT suspect FROM links) THEN bg
        WHEN from_bg IN (SELECT suspect FROM links) THEN from_bg
    END) AS suspect)
    FROM links
)

SELECT
    country_of(from_bg) AS from_nid_c,
    number_of(from_bg) AS from_nid_bg,
    country_of(bg) AS nid_c,
    number_of(bg) AS nid_bg,
    passages,
    vehicles,
    round(announced_m, 1) AS announced_m,
    round(error_m, 1) + 0 AS error_m,
    round(wheel_m, 1) + 0 AS wheel_m,
    round(residue_m, 1) + 0 AS residue_m,
    passages_off,
    CASE
        WHEN judged = 0 THEN 'too_few_pairs'
        WHEN suspect IS NOT NULL THEN 'misplaced_group'
        WHEN mostly_off AND passages_off >= threshold.link_passages() THEN 'wrong_distance'
        WHEN mostly_off THEN 'undecided'
        ELSE 'ok'
    END AS finding,
    country_of(suspect) AS suspect_nid_c,
    number_of(suspect) AS suspect_nid_bg
FROM explained
ORDER BY finding IN ('ok', 'too_few_pairs'), from_bg, bg
