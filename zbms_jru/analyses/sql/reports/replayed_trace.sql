-- One row per row of _trace, in the same order, with what a plot draws of the replay.
--
-- Key: dump, byte_offset
-- Reads: _log, replay
-- Made as: view
SELECT
    p.nid_engine, p.time, p.dump, p.byte_offset,
    p.ceiling_kmh::DOUBLE AS ceiling,
    p.permitted_low_kmh, p.permitted_high_kmh, p.intervention_low_kmh, p.intervention_high_kmh,
    coalesce(p.eoa_m, p.loa_m) AS end_m,
    p.eoa_m IS NULL AND p.loa_m IS NOT NULL AS is_loa,
    p.svl_m,
    coalesce(if(p.gradient_permille > 0, '+', '') || p.gradient_permille, '') AS gradient,
    coalesce(p.assumed, '') AS assumed,
    coalesce(p.cannot_tell, '') AS cannot_tell
FROM replay p
JOIN _log USING (dump, byte_offset)
ORDER BY record_seq
