-- One row per balise group error that the on-board recorded, explained from the linking and the
-- telegrams.
--
-- Key: record_seq
-- Reads: _expected_groups, _group_errors, _group_locations, _inferred_faults, _linking_lists, _log,
--        _packets
-- Made as: table
WITH errors AS (
    -- An error that names no group is about the one that went missing there.
    SELECT e.* REPLACE (coalesce(i.bg, e.bg) AS bg)
    FROM _group_errors e
    LEFT JOIN _inferred_faults i
        ON i.standby_cycle = CASE WHEN number_of(e.bg) IS NULL THEN e.standby_cycle END
        AND abs(i.run_m - e.run_m) <= threshold.near_group_m()
    QUALIFY row_number() OVER (PARTITION BY e.record_seq ORDER BY abs(i.run_m - e.run_m), i.bg) = 1
),

-- The group's last announcement, if that still held, and its reading just before or soon after.
explained AS (
    SELECT
        r.record_seq, r.stretch, r.standby_cycle, r.clock_s, r.run_m, r.bg, r.m_error, r.error,
        r.verified, r.reaction AS own_reaction,
        e.reaction, e.source, e.announced_seq, e.base_bg, e.expected_m, e.wrong_direction,
        p.complete,
        checks_linking(at_group.mode_before, e.source) AS linking_checked,
        p.passage IN (SELECT passage FROM _packets WHERE packet = 145) AS reaction_inhibited,
        p.clock_s <= r.clock_s + threshold.instant_s() AS read_before,
        CASE WHEN p.place_gap_count = e.base_gap_count THEN p.place_m - e.base_m END AS measured_m,
        window_start_m(e, r) AS start_m,
        window_end_m(e, r) AS end_m
    FROM errors r
    ASOF LEFT JOIN (
        SELECT DISTINCT stretch, bg, from_seq, to_seq FROM _linking_lists
        SEMI JOIN errors USING (stretch, bg)
    ) a ON a.stretch = r.stretch AND a.bg = r.bg AND a.from_seq < r.record_seq
    LEFT JOIN _log over ON over.record_seq = a.to_seq
    LEFT JOIN _expected_groups e ON e.from_seq = a.from_seq AND e.bg = a.bg
        AND r.clock_s <= over.clock_s + threshold.evidence_s()
    ASOF LEFT JOIN (SELECT passage, standby_cycle, bg, run_m FROM _group_locations WHERE seen) next
        ON next.standby_cycle = r.standby_cycle AND next.bg = r.bg
        AND next.run_m >= r.run_m - threshold.near_group_m()
    LEFT JOIN _group_locations p
        ON p.passage = next.passage AND p.run_m <= r.run_m + threshold.late_group_m()
        -- A group read only after the train has backed up was still missing.
        AND (p.run_m <= r.run_m
            OR p.place_m - r.along_m >= p.run_m - r.run_m - threshold.group_break_m())
    LEFT JOIN _log at_group ON at_group.record_seq = p.first_seq
    QUALIFY row_number() OVER (PARTITION BY r.record_seq ORDER BY e.list_index, p.first_seq) = 1
)

SELECT
    record_seq, stretch, standby_cycle, clock_s, run_m, bg, m_error, verified, source,
    announced_seq, base_bg, expected_m, measured_m, start_m, end_m,
    error = 'message' AS in_message,
    CASE
        WHEN error = 'repositioning' THEN 'double_repositioning'
        WHEN in_message AND read_before AND complete THEN 'inconsistent'
        WHEN in_message THEN 'incomplete'
        WHEN read_before IS NULL THEN 'missing'
        WHEN NOT read_before OR measured_m > end_m THEN 'late'
        WHEN measured_m < start_m THEN 'early'
        WHEN wrong_direction THEN 'wrong_direction'
        ELSE 'unknown'
    END AS kind,
    CASE
        WHEN kind = 'wrong_direction' OR (reaction = 'trip' AND error = 'linking') THEN 'trip'
        -- Where linking is not checked, the announced reaction does not apply (3.16.2.4.4).
        WHEN in_message AND read_before AND reaction IS NOT NULL AND NOT linking_checked
            THEN if(reaction_inhibited, 'none', 'service_brake')
        ELSE coalesce(own_reaction, reaction)
    END AS reaction
FROM explained
