-- The linking in force: one row per announced group, for the records from_n < n <= to_n.
--
-- A list lasts until a newer one replaces it, the mode deletes it, or the on-board accepts a linked
-- group that is not in it: it rejects those while it checks linking (3.4.4.4.2), so it no longer
-- held this list. At the same record, a group's own list goes before infill and the site list.
CREATE TEMP TABLE _lists AS
WITH entries AS (
    SELECT *
    FROM (
        SELECT * FROM _announced
        UNION ALL BY NAME
        SELECT * EXCLUDE (undecided) FROM _site_announced
    )
    QUALIFY rank() OVER (
        PARTITION BY from_n
        ORDER BY source = 'site', source = 'infill', announced_n DESC, packet_index DESC
    ) = 1
),

spans AS (
    SELECT
        l.n AS from_n, l.stretch, l.blind,
        least(lead(l.n) OVER (PARTITION BY l.stretch ORDER BY l.n), c.n, s.last_n) AS to_n
    FROM (SELECT n, stretch, blind FROM _log WHERE n IN (SELECT from_n FROM entries)) l
    JOIN _stretches s USING (stretch)
    ASOF LEFT JOIN (
        SELECT * FROM _changes
        WHERE mode <> mode_before AND NOT list_contains(linking_modes(), mode)
    ) c ON c.stretch = l.stretch AND c.n > l.n
),

strangers AS (
    SELECT from_n, min(first_n) AS n
    FROM (
        SELECT s.from_n, p.first_n, p.bg
        FROM (SELECT * FROM _passed WHERE accepted AND seen AND linked IS NOT false) p
        ASOF JOIN spans s ON s.stretch = p.stretch AND s.from_n < p.first_n
    )
    ANTI JOIN entries USING (from_n, bg)
    GROUP BY from_n
)

SELECT e.* EXCLUDE (packet_index), s.stretch, s.blind, least(s.to_n, x.n) AS to_n
FROM entries e
JOIN spans s USING (from_n)
LEFT JOIN strangers x USING (from_n);
