-- One row per fault that positions and telegrams show, whatever the on-board recorded. Nothing is
-- inferred across a gap in the position, or in a mode that does not check linking.
--
-- Key: record_seq, bg
-- Reads: _balise_readings, _expected_groups, _group_locations, _log, _packet_fields, _stretches
-- Made as: table
WITH read_groups AS (
    SELECT
        e.*,
        l.record_seq,
        e.found_seq <= e.checked_seq AND e.place_gap_count = e.position_gap_count
            AND checks_linking(l.mode_before, e.source) AS checked,
        expectation_window(e, NULL, NULL) AS widest,
        CASE WHEN l.lrbg = e.base_bg THEN expectation_window(e, l.doubt_over_m, l.doubt_under_m)
            ELSE widest
        END AS own,
        -- If the on-board accepted the group, only a place outside both windows overrules it.
        least((own).start_m, CASE WHEN e.accepted THEN (widest).start_m END) AS start_m,
        greatest((own).end_m, CASE WHEN e.accepted THEN (widest).end_m END) AS end_m,
        CASE
            WHEN e.measured_m < start_m - threshold.slack_m() - e.place_doubt_m THEN 'early'
            WHEN e.measured_m > end_m + threshold.slack_m() + e.place_doubt_m THEN 'late'
            WHEN e.wrong_direction THEN 'wrong_direction'
        END AS kind
    FROM _expected_groups e
    JOIN _log l ON l.record_seq = e.found_seq
    WHERE e.found_seq > e.from_seq
),

-- The first record at which the window has gone by, or a later group of the list is read
-- (3.16.2.3.1 b, c). If that is the list's own first record, the older list has the fault.
overdue AS (
    SELECT
        e.*,
        l.record_seq,
        l.along_m - e.antenna_offset_m - e.base_m AS reached_m,
        CASE WHEN l.lrbg = e.base_bg THEN expectation_window(e, l.doubt_over_m, l.doubt_under_m)
            ELSE expectation_window(e, NULL, NULL)
        END AS own,
        l.record_seq > e.from_seq AND l.position_gap_count = e.position_gap_count
            AND checks_linking(l.mode_before, e.source) AS checked
    FROM (
        SELECT *, unnest(range(from_seq, least(checked_seq, found_seq - 1) + 1)) AS record_seq
        FROM _expected_groups
        WHERE found_seq IS NULL
            OR (from_seq, list_index)
                IN (SELECT (from_seq, list_index) FROM read_groups WHERE kind = 'late')
    ) e
    JOIN _log l USING (record_seq)
    WHERE reached_m > (own).end_m + threshold.decision_m() + threshold.slack_m() + e.place_doubt_m
        OR l.record_seq >= e.overtaken_seq
    QUALIFY row_number() OVER (PARTITION BY e.from_seq, e.list_index ORDER BY l.record_seq) = 1
),

place_faults AS (
    SELECT
        record_seq, bg, kind,
        CASE kind WHEN 'wrong_direction' THEN 'trip' ELSE reaction END AS reaction,
        source, announced_seq, base_bg, expected_m, measured_m, start_m, end_m
    FROM read_groups
    WHERE kind IS NOT NULL AND (
        checked
        OR (from_seq, list_index) IN (SELECT (from_seq, list_index) FROM overdue WHERE checked)
    )
    UNION ALL
    SELECT
        record_seq, bg, 'missing', reaction, source, announced_seq, base_bg, expected_m, NULL,
        own.start_m, own.end_m
    FROM overdue
    WHERE checked AND found_seq IS NULL
),

-- While it expects a group, the on-board rejects a linked group that was not announced, with no
-- reaction even if it was read with errors (3.16.2.4.3). It may be cross-talk from the next track.
rejected AS (
    SELECT p.passage
    FROM _group_locations p
    JOIN _log l ON l.record_seq = p.first_seq
    JOIN _expected_groups e ON e.stretch = p.stretch
        AND p.first_seq > e.from_seq AND p.first_seq <= e.checked_seq
    WHERE p.linked AND NOT p.accepted AND checks_linking(l.mode_before, e.source)
    GROUP BY p.passage
    HAVING NOT bool_or(e.bg = p.bg OR e.passage IS NOT DISTINCT FROM p.passage) AND bool_or(
        e.found_seq > p.first_seq
        OR p.place_m <= e.base_m + e.measured_m + threshold.group_break_m()
        OR (e.found_seq IS NULL
            AND p.place_m <= e.base_m + (expectation_window(e, NULL, NULL)).end_m)
    )
),

-- A group that the on-board accepted was read whole, whatever the log kept of it. Nor is a group
-- judged at the edge of the log or of a gap, or with a balise that may be covered (3.15.9.3).
message_faults AS (
    SELECT
        p.last_seq AS record_seq,
        p.bg,
        CASE WHEN p.complete THEN 'inconsistent' ELSE 'incomplete' END AS kind,
        e.reaction, e.source, e.announced_seq, e.base_bg, e.expected_m, e.measured_m, e.start_m,
        e.end_m
    FROM _group_locations p
    JOIN _stretches s USING (stretch)
    JOIN _log before ON before.record_seq = greatest(p.first_seq - 1, p.stretch)
    JOIN _log after ON after.record_seq = least(p.last_seq + 1, s.last_seq)
    LEFT JOIN (SELECT * FROM read_groups WHERE checked) e USING (passage)
    WHERE e.kind IS NULL AND (p.complete AND p.counters_differ OR (
        NOT p.complete AND NOT p.accepted AND after.log_gap_count = before.log_gap_count
        AND p.first_seq > p.stretch AND s.run_m - p.run_m > threshold.group_break_m()
        AND after.movement_direction = before.movement_direction
    )) AND p.passage NOT IN (
        SELECT passage FROM rejected
        UNION ALL
        SELECT passage FROM _balise_readings JOIN _packet_fields USING (record_seq)
        WHERE packet IN (0, 200)
    )
)

SELECT
    f.record_seq, f.bg, f.kind, f.reaction, f.source, f.announced_seq, f.base_bg, f.expected_m,
    f.measured_m, f.start_m, f.end_m, l.stretch, l.standby_cycle, l.run_m
FROM (SELECT * FROM place_faults UNION ALL BY NAME SELECT * FROM message_faults) f
JOIN _log l USING (record_seq)
-- A late group that a repeated list announces again is one fault.
QUALIFY row_number()
    OVER (PARTITION BY f.record_seq, f.bg ORDER BY f.announced_seq DESC, f.expected_m) = 1
