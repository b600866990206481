-- One row per inferred fault that no recorded error covers.
--
-- Key: record_seq, bg
-- Reads: _group_locations, _inferred_faults, _recorded_faults
-- Made as: table
SELECT
    record_seq, bg, kind, reaction, source, announced_seq, base_bg, expected_m, measured_m, start_m,
    end_m, from_seq, announced_m, decided_seq, stretch, standby_cycle, clock_s, verified,
    kind IN ('incomplete', 'inconsistent') AS in_message
FROM _inferred_faults
ANTI JOIN (
    SELECT i.record_seq, i.bg
    FROM _inferred_faults i
    JOIN _recorded_faults r ON r.standby_cycle = i.standby_cycle AND r.bg = i.bg
        AND abs(r.run_m - i.run_m) <= threshold.late_group_m()
    -- If the group before was passed anew between the two, this is another approach.
    ANTI JOIN _group_locations p
        ON p.standby_cycle = i.standby_cycle AND p.bg = i.base_bg AND p.seen
        AND p.movement_direction = 1
        AND p.first_seq BETWEEN least(r.record_seq, i.record_seq)
            AND greatest(r.record_seq, i.record_seq)
) USING (record_seq, bg)
