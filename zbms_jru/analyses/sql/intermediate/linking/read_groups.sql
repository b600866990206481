-- One row per announced group that was read, with its window and any fault of place or direction.
-- It is `checked` if the on-board still expected it, and its place can be compared.
--
-- Key: from_seq, list_index
-- Reads: _expected_groups, _log
-- Made as: table
WITH windows AS (
    SELECT
        e.*,
        e.found_seq <= e.to_seq AND e.place_gap_count = e.position_gap_count
            AND checks_linking(l.mode_before, e.source) AS checked,
        -- If the on-board accepted the group, only a place outside both windows overrules it.
        least(window_start_m(e, l), CASE WHEN e.accepted THEN e.widest_start_m END) AS start_m,
        greatest(window_end_m(e, l), CASE WHEN e.accepted THEN e.widest_end_m END) AS end_m
    FROM _expected_groups e
    JOIN _log l ON l.record_seq = e.found_seq AND l.stretch = e.stretch
    WHERE e.found_seq > e.from_seq
)

SELECT
    from_seq, list_index, found_seq, passage, bg, reaction, source, announced_seq, announced_m,
    base_bg, expected_m, measured_m, start_m, end_m, checked,
    CASE
        WHEN measured_m < start_m - threshold.slack_m() - place_doubt_m THEN 'early'
        WHEN measured_m > end_m + threshold.slack_m() + place_doubt_m THEN 'late'
        WHEN wrong_direction THEN 'wrong_direction'
    END AS kind
FROM windows
