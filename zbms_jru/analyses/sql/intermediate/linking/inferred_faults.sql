-- One row per fault that positions and telegrams show, whatever the on-board recorded.
--
-- The on-board may have deleted the linking before `decided_seq`, the record at which it would have
-- found the fault. Only the replay can tell, so group_faults.sql looks at that.
--
-- Key: record_seq, bg
-- Reads: _balise_readings, _expected_groups, _group_locations, _log, _overdue_groups,
--        _packet_fields, _read_groups, _stretches
-- Made as: table
WITH place_faults AS (
    SELECT
        r.* EXCLUDE (list_index, found_seq, passage, checked)
            REPLACE (if(r.kind = 'wrong_direction', 'trip', r.reaction) AS reaction),
        r.found_seq AS record_seq,
        coalesce(o.record_seq, r.found_seq) AS decided_seq
    FROM _read_groups r
    LEFT JOIN _overdue_groups o USING (from_seq, list_index)
    WHERE r.kind IS NOT NULL AND (r.checked OR o.record_seq IS NOT NULL)
    UNION ALL BY NAME
    SELECT * EXCLUDE (list_index, found_seq), 'missing' AS kind, record_seq AS decided_seq
    FROM _overdue_groups
    WHERE found_seq IS NULL
),

-- A group that the on-board accepted was read whole, whatever the log kept of it. Nor is a group
-- judged at the edge of the log or of a gap, or with a balise that may be covered (3.15.9.3).
faulty AS MATERIALIZED (
    SELECT p.*, l.mode_before
    FROM _group_locations p
    JOIN _stretches s USING (stretch)
    JOIN _log l ON l.record_seq = p.first_seq
    JOIN _log after ON after.record_seq = least(p.last_seq + 1, s.last_seq)
    JOIN _log before ON before.record_seq = greatest(p.first_seq - 1, p.stretch)
    WHERE if(p.complete, p.counters_differ, NOT p.accepted) AND (p.complete OR (
        after.log_gap_count = before.log_gap_count
        AND p.first_seq > p.stretch AND s.run_m - p.run_m > threshold.group_break_m()
        AND after.movement_direction = before.movement_direction
    )) AND p.passage NOT IN (
        SELECT passage FROM _balise_readings JOIN _packet_fields USING (record_seq)
        WHERE packet IN (0, 200)
    )
),

-- While it expects a group, the on-board rejects a linked group that was not announced, with no
-- reaction even if it was read with errors (3.16.2.4.3). It may be cross-talk from the next track.
rejected AS (
    SELECT p.passage
    FROM faulty p
    JOIN _expected_groups e
        ON e.stretch = p.stretch AND p.first_seq > e.from_seq AND p.first_seq <= e.to_seq
    WHERE p.linked AND NOT p.accepted AND checks_linking(p.mode_before, e.source)
    GROUP BY p.passage
    HAVING NOT bool_or(e.bg = p.bg OR e.passage IS NOT DISTINCT FROM p.passage) AND bool_or(
        e.found_seq > p.first_seq OR p.place_m - e.base_m
            <= if(e.found_seq IS NULL, e.widest_end_m, e.measured_m + threshold.group_break_m())
    )
),

message_faults AS (
    SELECT
        r.* EXCLUDE (list_index, found_seq, passage, checked, bg, kind),
        p.bg,
        p.last_seq AS record_seq,
        p.first_seq AS decided_seq,
        if(p.complete, 'inconsistent', 'incomplete') AS kind
    FROM faulty p
    ANTI JOIN rejected USING (passage)
    LEFT JOIN (SELECT * FROM _read_groups WHERE checked) r USING (passage)
    WHERE r.kind IS NULL
)

SELECT
    f.record_seq, f.bg, f.kind, f.reaction, f.source, f.announced_seq, f.base_bg, f.expected_m,
    f.measured_m, f.start_m, f.end_m, f.from_seq, f.announced_m, f.decided_seq,
    l.stretch, l.standby_cycle, l.run_m, l.clock_s, l.verified
FROM (SELECT * FROM place_faults UNION ALL BY NAME SELECT * FROM message_faults) f
JOIN _log l USING (record_seq)
-- A late group that a repeated list announces again is one fault.
QUALIFY row_number()
    OVER (PARTITION BY f.record_seq, f.bg ORDER BY f.announced_seq DESC, f.expected_m) = 1
