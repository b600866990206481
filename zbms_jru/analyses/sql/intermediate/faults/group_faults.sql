-- One row per balise group fault: every recorded error, and every other fault that the log shows.
--
-- Linking that the on-board has deleted (A.3.4.1.2) is no longer checked. A fault in the group's
-- message remains, but without what the linking said of the group.
--
-- Key: record_seq, bg, recorded
-- Reads: _brake_commands, _changes, _linking_deletions, _recorded_faults, _unrecorded_faults
-- Made as: table
WITH unrecorded AS (
    SELECT
        *,
        EXISTS (
            FROM _linking_deletions d
            WHERE d.stretch = f.stretch AND f.announced_m > d.beyond_m
                AND d.record_seq > f.from_seq AND d.record_seq < f.decided_seq
        ) AS deleted
    FROM _unrecorded_faults f
),

faults AS (
    SELECT *, true AS recorded FROM _recorded_faults
    UNION ALL BY NAME
    SELECT * FROM unrecorded WHERE NOT deleted
    UNION ALL BY NAME
    SELECT record_seq, stretch, clock_s, bg, kind, in_message, verified
    FROM unrecorded
    WHERE deleted AND in_message
)

SELECT
    f.record_seq, f.stretch, f.clock_s, bg, kind, in_message, m_error, f.verified, source,
    announced_seq, base_bg, expected_m, measured_m, start_m, end_m,
    coalesce(recorded, false) AS recorded,
    CASE
        WHEN t.clock_s <= f.clock_s + threshold.evidence_s() THEN 'trip'
        -- An on-board with no service brake uses the emergency brake (3.13.10.2.3).
        WHEN c.clock_s <= f.clock_s + threshold.evidence_s() THEN 'service_brake'
        ELSE 'none'
    END AS observed_reaction,
    coalesce(f.reaction, observed_reaction) AS reaction
FROM faults f
ASOF LEFT JOIN (SELECT stretch, clock_s FROM _changes WHERE mode = 'TR' AND mode_before <> 'TR') t
    ON t.stretch = f.stretch AND t.clock_s >= f.clock_s - threshold.evidence_s()
ASOF LEFT JOIN _brake_commands c
    ON c.stretch = f.stretch AND c.clock_s >= f.clock_s - threshold.evidence_s()
