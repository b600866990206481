-- One row per record, with the distance run up to it and the speeds then supervised.
--
-- Key: dump, byte_offset
-- Reads: _margins, _stretches, _supervised
-- Made as: view
SELECT
    l.nid_engine,
    l.time,
    s.first_time AS stretch,
    l.record_seq - l.stretch + 1 AS record_no,
    l.topic,
    l.speed_kmh,
    l.mode,
    l.level,
    country_of(l.lrbg) AS nid_c,
    number_of(l.lrbg) AS nid_bg,
    l.d_lrbg_m,
    l.run_m,
    l.step_from::VARCHAR AS step_from,
    l.after_hole,
    l.permitted_kmh,
    l.intervention_kmh,
    g.service_kmh AS service_above_kmh,
    l.target_kmh,
    l.dump,
    l.byte_offset
FROM _supervised l
JOIN _stretches s USING (stretch)
LEFT JOIN _margins g ON g.permitted_kmh = CASE WHEN l.monitoring = 'CSM' THEN l.permitted_kmh END
ORDER BY l.record_seq
