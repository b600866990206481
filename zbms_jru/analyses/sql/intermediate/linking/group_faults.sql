-- One row per balise group fault: every recorded error, explained from the linking and the
-- telegrams, and every inferred fault that no recorded error covers.
--
-- Key: record_seq, bg, recorded
-- Reads: _brake_commands, _changes, _expected_groups, _group_errors, _group_locations,
--        _inferred_faults, _linking_lists, _log, _packets
-- Made as: table
WITH errors AS (
    -- An error that names no group is about the one that went missing there.
    SELECT e.* REPLACE (coalesce(arg_min(i.bg, (abs(i.run_m - e.run_m), i.bg)), e.bg) AS bg)
    FROM _group_errors e
    LEFT JOIN _inferred_faults i
        ON i.standby_cycle = CASE WHEN number_of(e.bg) IS NULL THEN e.standby_cycle END
        AND abs(i.run_m - e.run_m) <= threshold.near_group_m()
    GROUP BY e.record_seq, e.bg, e.m_error, e.error, e.reaction, e.verified, e.stretch,
        e.standby_cycle, e.clock_s, e.run_m, e.along_m, e.lrbg, e.doubt_over_m, e.doubt_under_m
),

-- The group's last announcement, if that still held, and its reading just before or soon after.
explained AS (
    SELECT
        r.record_seq, r.stretch, r.clock_s, r.bg, r.m_error, r.error, r.verified,
        r.reaction AS own_reaction,
        e.reaction, e.source, e.announced_seq, e.base_bg, e.expected_m, e.wrong_direction,
        p.complete,
        checks_linking(at_group.mode_before, e.source) AS linking_checked,
        p.passage IN (SELECT passage FROM _packets WHERE packet = 145) AS reaction_inhibited,
        p.clock_s <= r.clock_s + threshold.instant_s() AS read_before,
        CASE WHEN p.place_gap_count = e.base_gap_count THEN p.place_m - e.base_m END AS measured_m,
        CASE WHEN r.lrbg = e.base_bg THEN expectation_window(e, r.doubt_over_m, r.doubt_under_m)
            ELSE expectation_window(e, NULL, NULL)
        END AS own
    FROM errors r
    ASOF LEFT JOIN (SELECT DISTINCT stretch, bg, from_seq, to_seq FROM _linking_lists) a
        ON a.stretch = r.stretch AND a.bg = r.bg AND a.from_seq < r.record_seq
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
    LEFT JOIN _log at_group ON at_group.record_seq = coalesce(p.first_seq, r.record_seq)
    QUALIFY row_number() OVER (PARTITION BY r.record_seq ORDER BY e.list_index, p.first_seq) = 1
),

recorded AS (
    SELECT
        record_seq, stretch, clock_s, bg, m_error, verified, source, announced_seq, base_bg,
        expected_m, measured_m, own.start_m AS start_m, own.end_m AS end_m,
        error = 'message' AS in_message,
        CASE
            WHEN error = 'repositioning' THEN 'double_repositioning'
            WHEN in_message AND read_before AND complete THEN 'inconsistent'
            WHEN in_message THEN 'incomplete'
            WHEN read_before IS NULL THEN 'missing'
            WHEN NOT read_before OR measured_m > own.end_m THEN 'late'
            WHEN measured_m < own.start_m THEN 'early'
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
),

faults AS (
    SELECT *, true AS recorded FROM recorded
    UNION ALL BY NAME
    SELECT
        i.* EXCLUDE (standby_cycle, run_m), l.clock_s, l.verified, false AS recorded,
        kind IN ('incomplete', 'inconsistent') AS in_message
    FROM _inferred_faults i
    JOIN _log l USING (record_seq)
    WHERE NOT EXISTS (
        SELECT 1 FROM errors r
        WHERE r.standby_cycle = i.standby_cycle AND r.bg = i.bg
            AND abs(r.run_m - i.run_m) <= threshold.late_group_m()
            -- If the group before was passed anew between the two, this is another approach.
            AND NOT EXISTS (
                SELECT 1 FROM _group_locations p
                WHERE p.standby_cycle = i.standby_cycle AND p.bg = i.base_bg AND p.seen
                    AND p.movement_direction = 1
                    AND p.first_seq BETWEEN least(r.record_seq, i.record_seq)
                    AND greatest(r.record_seq, i.record_seq)
            )
    )
)

SELECT
    record_seq, stretch, clock_s, bg, kind, recorded, in_message, m_error, verified, source,
    announced_seq, base_bg, expected_m, measured_m, start_m, end_m, observed_reaction,
    coalesce(f.reaction, observed_reaction) AS reaction
FROM (
    SELECT
        f.*,
        CASE
            WHEN t.clock_s <= f.clock_s + threshold.evidence_s() THEN 'trip'
            -- An on-board with no service brake uses the emergency brake (3.13.10.2.3).
            WHEN c.clock_s <= f.clock_s + threshold.evidence_s() THEN 'service_brake'
            ELSE 'none'
        END AS observed_reaction
    FROM faults f
    ASOF LEFT JOIN (SELECT * FROM _changes WHERE mode = 'TR' AND mode_before <> 'TR') t
        ON t.stretch = f.stretch AND t.clock_s >= f.clock_s - threshold.evidence_s()
    ASOF LEFT JOIN _brake_commands c
        ON c.stretch = f.stretch AND c.clock_s >= f.clock_s - threshold.evidence_s()
) f
