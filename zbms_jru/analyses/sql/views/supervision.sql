-- One row per change in speed and distance monitoring. The *_above_kmh columns are worked out
-- from the profile's margins, for a ceiling speed only; the rest is as recorded.
--
-- Key: dump, byte_offset
-- Reads: _log, _margins, _monitoring
-- Made as: view
SELECT
    l.nid_engine,
    l.time,
    m.monitoring,
    m.status,
    l.speed_kmh,
    m.permitted_kmh,
    m.intervention_kmh,
    m.target_kmh,
    m.target_m,
    m.release_kmh,
    g.warning_kmh AS warning_above_kmh,
    g.service_kmh AS service_above_kmh,
    g.emergency_kmh AS emergency_above_kmh,
    m.verified,
    l.dump,
    l.byte_offset
FROM _monitoring m
JOIN _log l USING (record_seq)
LEFT JOIN _margins g ON g.permitted_kmh = CASE WHEN m.monitoring = 'CSM' THEN m.permitted_kmh END
ORDER BY record_seq
