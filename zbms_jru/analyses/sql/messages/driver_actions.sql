-- One row per action on the DMI, named by the table of the record's own edition.
CREATE TEMP VIEW driver_actions AS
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
FROM _bodies b
JOIN _log l USING (n)
WHERE b.variable = 'M_DRIVERACTIONS'
ORDER BY n;
