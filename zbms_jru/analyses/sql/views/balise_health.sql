-- One row per balise group, the worst first: its faults per passage in the period.
--
-- A vehicle is suspect if it has several faults at groups that other vehicles passed, at least as
-- often, with none. The verdict is 'balise' where two or more vehicles that are not suspect had
-- faults, 'antenna' where only suspect ones did, and 'undecided' where the log cannot tell.
--
-- Key: nid_c, nid_bg
-- Reads: balise_changes, linking, passages
-- Made as: table
WITH visits AS (
    SELECT
        nid_c, nid_bg, nid_engine,
        -- A passage with nothing read is known only from its fault.
        greatest(count(*) FILTER (kind IS NULL OR kind = 'missing'), count(kind)) AS passages,
        count(kind) AS faults,
        list(DISTINCT kind) FILTER (kind IS NOT NULL) AS kinds,
        max(time) FILTER (kind IS NOT NULL) AS last_fault
    FROM (
        SELECT nid_engine, time, nid_c, nid_bg, NULL AS kind FROM passages
        UNION ALL
        SELECT nid_engine, time, nid_c, nid_bg, kind FROM linking
    )
    WHERE in_period(time) AND nid_bg IS NOT NULL
    GROUP BY nid_c, nid_bg, nid_engine
),

compared AS (
    SELECT
        *,
        CASE WHEN faults = sum(faults) OVER g
            THEN least(faults, sum(passages) OVER g - passages) ELSE 0
        END AS own_faults
    FROM visits
    WINDOW g AS (PARTITION BY nid_c, nid_bg)
),

judged AS (
    SELECT *,
        sum(own_faults) OVER (PARTITION BY nid_engine) >= threshold.antenna_faults() AS suspect
    FROM compared
),

groups AS (
    SELECT
        nid_c,
        nid_bg,
        sum(v.passages)::BIGINT AS passages,
        sum(v.faults)::BIGINT AS faults,
        round(sum(v.faults) / sum(v.passages), 4) AS fault_rate,
        count(*) AS vehicles,
        count(*) FILTER (v.faults > 0) AS vehicles_with_faults,
        CASE
            WHEN vehicles_with_faults = 0 THEN 'ok'
            WHEN count(*) FILTER (v.faults > 0 AND NOT suspect) >= 2 THEN 'balise'
            WHEN bool_and(suspect) FILTER (v.faults > 0) AND vehicles > vehicles_with_faults
                THEN 'antenna'
            ELSE 'undecided'
        END AS verdict,
        coalesce(CASE WHEN verdict <> 'balise'
            THEN list(nid_engine ORDER BY nid_engine) FILTER (v.faults > 0 AND suspect)
        END, []) AS suspect_engines,
        list_sort(list_distinct(flatten(list(coalesce(v.kinds, []))))) AS kinds,
        max(v.last_fault) AS last_fault
    FROM judged v
    GROUP BY nid_c, nid_bg
)

SELECT
    nid_c, nid_bg, g.passages, g.faults, g.fault_rate, g.vehicles, g.vehicles_with_faults,
    g.verdict, g.suspect_engines, g.kinds, g.last_fault,
    coalesce(c.changes, 0) AS content_changes,
    c.last_change
FROM groups g
LEFT JOIN (
    SELECT nid_c, nid_bg, count(*) AS changes, max(time) AS last_change
    FROM balise_changes
    GROUP BY nid_c, nid_bg
) c USING (nid_c, nid_bg)
ORDER BY fault_rate DESC, faults DESC, nid_c, nid_bg
