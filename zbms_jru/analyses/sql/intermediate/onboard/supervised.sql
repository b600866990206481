-- One row per record, with the speed monitoring values in force. They may have changed in a gap of
-- the log, so after one they are unknown until the permitted speed is written again.
--
-- Key: record_seq
-- Reads: _log, _monitoring
-- Made as: view
SELECT
    l.record_seq, l.stretch, l.dump, l.byte_offset, l.nid_engine, l.time, l.topic, l.speed_kmh,
    l.mode, l.level, l.lrbg, l.d_lrbg_m, l.run_m, l.step_from, l.after_hole,
    CASE WHEN m.log_gap_count = l.log_gap_count THEN m.monitoring END AS monitoring,
    CASE WHEN m.log_gap_count = l.log_gap_count THEN m.permitted_kmh END AS permitted_kmh,
    CASE WHEN m.log_gap_count = l.log_gap_count THEN m.intervention_kmh END AS intervention_kmh,
    CASE WHEN m.log_gap_count = l.log_gap_count THEN m.target_kmh END AS target_kmh
FROM _log l
ASOF LEFT JOIN _monitoring m
    ON m.standby_cycle = CASE WHEN list_contains(threshold.speed_modes(), l.mode)
        THEN l.standby_cycle END AND m.record_seq <= l.record_seq
