-- One row per announced group that was not read in time, at the first record that shows it: the
-- window has gone by, or a later group of the list is read (3.16.2.3.1 b, c). Nothing is inferred
-- across a gap in the position, or in a mode that does not check linking.
--
-- Key: from_seq, list_index
-- Reads: _expected_groups, _log, _read_groups
-- Made as: table
WITH awaited AS (
    SELECT
        from_seq, list_index, base_bg, base_m, antenna_offset_m, latest_m, widest_end_m,
        place_doubt_m, overtaken_seq,
        unnest(range(from_seq, least(to_seq, found_seq - 1) + 1)) AS record_seq
    FROM _expected_groups
    WHERE found_seq IS NULL
        OR (from_seq, list_index)
            IN (SELECT (from_seq, list_index) FROM _read_groups WHERE kind = 'late')
),

first_records AS (
    SELECT from_seq, list_index, min(record_seq) AS record_seq
    FROM awaited e
    JOIN _log l USING (record_seq)
    WHERE record_seq >= e.overtaken_seq
        OR l.along_m - e.antenna_offset_m - e.base_m
            > window_end_m(e, l) + threshold.decision_m() + threshold.slack_m() + e.place_doubt_m
    GROUP BY from_seq, list_index
)

SELECT
    from_seq, list_index, record_seq, e.found_seq, e.bg, e.reaction, e.source, e.announced_seq,
    e.announced_m, e.base_bg, e.expected_m,
    window_start_m(e, l) AS start_m,
    window_end_m(e, l) AS end_m
FROM first_records
JOIN _expected_groups e USING (from_seq, list_index)
JOIN _log l USING (record_seq)
-- At the list's own first record, the fault is that of the older list.
WHERE record_seq > from_seq AND l.position_gap_count = e.position_gap_count
    AND checks_linking(l.mode_before, e.source)
