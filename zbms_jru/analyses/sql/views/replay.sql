-- One row per record: what the on-board knew there, and the speeds that it had to supervise.
--
-- Key: dump, byte_offset
-- Reads: _log, _replayed_records, _stretches
-- Made as: view
SELECT
    l.nid_engine,
    l.time,
    l.speed_kmh,
    l.mode,
    round(r.eoa_m, 1) + 0 AS eoa_m,
    round(r.svl_m, 1) + 0 AS svl_m,
    round(r.loa_m, 1) + 0 AS loa_m,
    r.loa_kmh::INTEGER AS loa_kmh,
    r.ceiling_kmh::INTEGER AS ceiling_kmh,
    r.release_kmh::INTEGER AS release_kmh,
    r.permitted_low_kmh,
    r.permitted_high_kmh,
    r.intervention_low_kmh,
    r.intervention_high_kmh,
    r.gradient_permille::INTEGER AS gradient_permille,
    r.assumed::VARCHAR AS assumed,
    r.cannot_tell::VARCHAR AS cannot_tell,
    l.run_m,
    s.first_time AS stretch,
    l.record_seq - l.stretch + 1 AS record_no,
    l.dump,
    l.byte_offset
FROM _log l
JOIN _replayed_records r USING (record_seq)
JOIN _stretches s ON s.stretch = l.stretch
ORDER BY l.record_seq
