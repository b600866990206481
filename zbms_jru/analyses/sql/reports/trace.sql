-- One row per record, with what a plot draws, in types that NumPy takes. Unknown text is empty.
--
-- Key: dump, byte_offset
-- Reads: running
-- Made as: view
SELECT
    nid_engine, time, dump, byte_offset, record_no, run_m, after_hole, d_lrbg_m,
    epoch_ms(time) / 1000 AS time_s,
    coalesce(topic, '') AS topic,
    coalesce(mode, '') AS mode,
    coalesce(level, '') AS level,
    coalesce(nid_c || '/' || nid_bg, '') AS lrbg,
    speed_kmh::DOUBLE AS speed,
    permitted_kmh::DOUBLE AS permitted,
    intervention_kmh::DOUBLE AS intervention,
    service_above_kmh AS by_margin
FROM running
