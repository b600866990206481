-- One row per balise group, the worst first: its faults per passage in the period.
--
-- A vehicle is suspect if it has several faults at groups that other vehicles passed, at least as
-- often, with none. The verdict is 'balise' where two or more vehicles that are not suspect had
-- faults, 'antenna' where only suspect ones did, and 'undecided' where the log cannot tell.
-- A group without faults is 'duplicate_unread' if one of its balises was not read at the last
-- passage, or at half of all passages: only its duplicate keeps the group working.
--
-- Key: nid_c, nid_bg
-- Reads: _content_changes, _group_weeks
-- Made as: table
WITH visits AS (
    SELECT
        bg, nid_engine,
        sum(passages) AS passages,
        sum(faults) AS faults,
        sum(unread_duplicates) AS unread_duplicates,
        bit_or(unread_bits) AS unread_bits,
        flatten(list(kinds) FILTER (kinds IS NOT NULL)) AS kinds,
        max(last_fault) AS last_fault,
        max(last_unread) AS last_unread,
        max(last_passage) AS last_passage
    FROM _group_weeks
    GROUP BY bg, nid_engine
),

compared AS (
    SELECT
        *,
        CASE WHEN faults = sum(faults) OVER g
            THEN least(faults, sum(passages) OVER g - passages) ELSE 0
        END AS own_faults
    FROM visits
    WINDOW g AS (PARTITION BY bg)
),

judged AS (
    SELECT
        *, sum(own_faults) OVER (PARTITION BY nid_engine) >= threshold.antenna_faults() AS suspect
    FROM compared
),

groups AS (
    SELECT
        country_of(bg) AS nid_c,
        number_of(bg) AS nid_bg,
        sum(v.passages)::BIGINT AS passages,
        sum(v.faults)::BIGINT AS faults,
        round(sum(v.faults) / sum(v.passages), 4) AS fault_rate,
        count(*) AS vehicles,
        count(*) FILTER (v.faults > 0) AS vehicles_with_faults,
        CASE
            WHEN vehicles_with_faults = 0 THEN if(
                max(last_unread) = max(last_passage)
                    OR 2 * sum(v.unread_duplicates) >= sum(v.passages),
                'duplicate_unread',
                'ok'
            )
            WHEN count(*) FILTER (v.faults > 0 AND NOT suspect) >= 2 THEN 'balise'
            WHEN bool_and(suspect) FILTER (v.faults > 0) AND vehicles > vehicles_with_faults
                THEN 'antenna'
            ELSE 'undecided'
        END AS verdict,
        coalesce(CASE WHEN verdict <> 'balise'
            THEN list(nid_engine ORDER BY nid_engine) FILTER (v.faults > 0 AND suspect)
        END, []) AS suspect_engines,
        list_sort(list_distinct(flatten(list(coalesce(v.kinds, []))))) AS kinds,
        max(v.last_fault) AS last_fault,
        sum(v.unread_duplicates)::BIGINT AS unread_duplicates,
        bit_or(v.unread_bits) AS unread_bits
    FROM judged v
    GROUP BY bg
)

SELECT
    nid_c, nid_bg, g.passages, g.faults, g.fault_rate, g.vehicles, g.vehicles_with_faults,
    g.verdict, g.suspect_engines, g.kinds, g.last_fault,
    coalesce(c.changes, 0) AS content_changes,
    c.last_change,
    g.unread_duplicates,
    list_filter(range(8), lambda n_pig: g.unread_bits >> n_pig & 1 = 1) AS unread_n_pig
FROM groups g
LEFT JOIN (
    SELECT nid_c, nid_bg, count(*) AS changes, max(time) AS last_change
    FROM _content_changes
    GROUP BY nid_c, nid_bg
) c USING (nid_c, nid_bg)
ORDER BY fault_rate DESC, faults DESC, unread_duplicates / passages DESC, nid_c, nid_bg
