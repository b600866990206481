-- One row per recorder record. A record that several downloads hold counts once.
-- ORDER BY seq gives each vehicle's records in the order in which they were written.
CREATE VIEW records AS
SELECT
    r.dump,
    r.byte_offset,
    r.ordinal + s.shift AS seq,
    r.* EXCLUDE (dump, byte_offset, ordinal) REPLACE (
        r.time::TIMESTAMP AS time,
        nullif(r.nid_engine, 16777215) AS nid_engine  -- older stores hold all ones for unknown
    ),
    s.engine AS log_engine,
    $conflict AS conflict
FROM $files AS r
JOIN internal.spans AS s
    ON r.dump = s.dump
    AND r.byte_offset >> 18 = s.block
    AND r.byte_offset BETWEEN s.low AND s.high;

-- One row per record of these dumps, whether it counts or not.
CREATE VIEW internal.stored_records AS SELECT dump, byte_offset FROM $files;
