-- One row per action on the DMI, named by the table of the record's own edition.
--
-- Key: dump, byte_offset
-- Reads: _body_fields, _log
-- Made as: view
SELECT
    l.nid_engine,
    l.time,
    b.label AS action,
    b.raw::INTEGER AS code,
    l.speed_kmh,
    l.mode,
    l.level,
    b.verified,
    l.dump,
    l.byte_offset
FROM _body_fields b
JOIN _log l USING (record_seq)
WHERE b.variable = 'M_DRIVERACTIONS'
ORDER BY record_seq
