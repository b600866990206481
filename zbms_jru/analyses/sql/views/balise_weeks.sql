-- One row per balise group and week in which it was passed. A week begins on Monday at 00:00 UTC.
--
-- Key: nid_c, nid_bg, week
-- Reads: _group_weeks
-- Made as: table
SELECT
    country_of(bg) AS nid_c,
    number_of(bg) AS nid_bg,
    week,
    sum(w.passages)::BIGINT AS passages,
    sum(w.faults)::BIGINT AS faults,
    round(sum(w.faults) / sum(w.passages), 4) AS fault_rate,
    sum(w.unread_duplicates)::BIGINT AS unread_duplicates,
    count(*) AS vehicles,
    count(*) FILTER (w.faults > 0) AS vehicles_with_faults
FROM _group_weeks w
WHERE week IS NOT NULL
GROUP BY bg, week
ORDER BY nid_c, nid_bg, week
