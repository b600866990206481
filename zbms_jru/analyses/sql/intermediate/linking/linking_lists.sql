-- One row per announced group of the linking in force for from_seq < record_seq <= to_seq.
--
-- A list lasts until a newer one replaces it, or the mode deletes it. It has also ended when the
-- on-board accepts a linked group that is not in it, since such groups are rejected while linking
-- is checked (3.4.4.4.2). At the same record, a group's own list goes before infill and site list.
--
-- Key: from_seq, list_index
-- Reads: _announced_groups, _changes, _group_locations, _log, _site_announced_groups, _stretches
-- Made as: table
WITH entries AS (
    SELECT *
    FROM (
        SELECT * FROM _announced_groups
        UNION ALL BY NAME
        SELECT * EXCLUDE (undecided) FROM _site_announced_groups
    )
    QUALIFY rank() OVER (
        PARTITION BY from_seq
        ORDER BY source = 'site', source = 'infill', announced_seq DESC, packet_index DESC
    ) = 1
),

spans AS (
    SELECT
        l.record_seq AS from_seq, l.stretch, l.standby_cycle, l.position_gap_count,
        least(
            lead(l.record_seq) OVER (PARTITION BY l.stretch ORDER BY l.record_seq),
            c.record_seq,
            s.last_seq
        ) AS to_seq
    FROM (SELECT * FROM _log WHERE record_seq IN (SELECT from_seq FROM entries)) l
    JOIN _stretches s USING (stretch)
    ASOF LEFT JOIN (
        SELECT * FROM _changes
        WHERE mode <> mode_before AND NOT list_contains(threshold.linking_modes(), mode)
    ) c ON c.stretch = l.stretch AND c.record_seq > l.record_seq
),

unannounced AS (
    SELECT from_seq, min(first_seq) AS record_seq
    FROM (
        SELECT s.from_seq, p.first_seq, p.bg
        FROM (SELECT * FROM _group_locations WHERE accepted AND seen AND linked IS NOT false) p
        ASOF JOIN spans s ON s.stretch = p.stretch AND s.from_seq < p.first_seq
    )
    ANTI JOIN entries USING (from_seq, bg)
    GROUP BY from_seq
)

SELECT
    e.from_seq, e.list_index, e.reference, e.source, e.announced_seq, e.bg, e.distance_m,
    e.orientation, e.reaction, e.accuracy_m, e.reference_accuracy_m, s.stretch,
    s.standby_cycle, s.position_gap_count,
    least(s.to_seq, x.record_seq) AS to_seq
FROM entries e
JOIN spans s USING (from_seq)
LEFT JOIN unannounced x USING (from_seq)
