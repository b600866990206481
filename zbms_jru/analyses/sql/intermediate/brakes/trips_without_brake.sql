-- One row per change to Trip mode with no emergency brake command in the log. Trip mode commands
-- that brake (4.4.13), so its record is lost, and `brakes` has no row for this trip.
--
-- Key: record_seq
-- Reads: _changes, _command_context, _log
-- Made as: view
SELECT record_seq, l.nid_engine, l.time, l.dump, l.byte_offset
FROM _changes t
JOIN _log l USING (record_seq)
ASOF LEFT JOIN (SELECT * FROM _command_context WHERE brake = 'emergency') b
    ON b.stretch = t.stretch AND b.clock_s <= t.clock_s + threshold.evidence_s()
WHERE t.mode = 'TR' AND t.mode_before <> 'TR' AND in_period(l.time)
    AND NOT coalesce(b.held_seq >= t.record_seq, false)
ORDER BY t.record_seq
