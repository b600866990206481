-- One row per system status message shown to the driver.
CREATE TEMP VIEW system_status AS
SELECT
    l.nid_engine, l.time, gone.time AS "end", s.message, s.message_de, s.verified,
    l.dump, l.byte_offset
FROM _statuses s
JOIN _log l USING (n)
LEFT JOIN _log gone ON gone.n = s.end_n
ORDER BY s.n, s.message;
