-- One row per record, with what a plot draws, in types that NumPy takes. Unknown text is empty.
--
-- Key: dump, byte_offset
-- Reads: _log, running
-- Made as: view
SELECT
    r.nid_engine, r.time, r.dump, r.byte_offset, r.record_no, r.run_m, r.after_hole, r.d_lrbg_m,
    epoch_ms(r.time) / 1000 AS time_s,
    coalesce(r.topic, '') AS topic,
    coalesce(r.mode, '') AS mode,
    coalesce(r.level, '') AS level,
    coalesce(r.nid_c || '/' || r.nid_bg, '') AS lrbg,
    r.speed_kmh::DOUBLE AS speed,
    r.permitted_kmh::DOUBLE AS permitted,
    r.intervention_kmh::DOUBLE AS intervention,
    r.service_above_kmh AS by_margin
FROM running r
JOIN _log USING (dump, byte_offset)
ORDER BY record_seq
