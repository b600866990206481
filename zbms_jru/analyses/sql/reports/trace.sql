-- One row per record, with what a plot draws, in types that NumPy takes. Unknown text is empty.
--
-- Key: dump, byte_offset
-- Reads: _log, replay, running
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
    r.service_above_kmh AS by_margin,
    p.ceiling_kmh::DOUBLE AS ceiling,
    p.permitted_low_kmh, p.permitted_high_kmh, p.intervention_low_kmh, p.intervention_high_kmh,
    coalesce(p.eoa_m, p.loa_m) AS end_m,
    p.eoa_m IS NULL AND p.loa_m IS NOT NULL AS is_loa,
    p.svl_m,
    coalesce(if(p.gradient_permille > 0, '+', '') || p.gradient_permille, '') AS gradient,
    coalesce(p.assumed, '') AS assumed,
    coalesce(p.cannot_tell, '') AS cannot_tell
FROM running r
JOIN replay p USING (dump, byte_offset)
JOIN _log USING (dump, byte_offset)
ORDER BY record_seq
