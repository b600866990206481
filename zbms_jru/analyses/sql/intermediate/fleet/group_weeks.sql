-- One row per group, vehicle and week of the period. A week begins on Monday at 00:00 UTC; it is
-- NULL for records without a time.
--
-- Key: bg, nid_engine, week
-- Reads: _group_visits
-- Made as: table
SELECT
    bg,
    nid_engine,
    date_trunc('week', time)::DATE AS week,
    -- A passage with nothing read is known only from its fault.
    greatest(count(*) FILTER (kind IS NULL OR kind = 'missing'), count(kind)) AS passages,
    count(kind) AS faults,
    count(*) FILTER (unread_bits <> 0) AS unread_duplicates,
    bit_or(unread_bits) AS unread_bits,
    list(DISTINCT kind) FILTER (kind IS NOT NULL) AS kinds,
    max(time) FILTER (kind IS NOT NULL) AS last_fault,
    max(time) FILTER (v.unread_bits <> 0) AS last_unread,
    max(time) AS last_passage
FROM _group_visits v
WHERE in_period(time)
GROUP BY bg, nid_engine, week
