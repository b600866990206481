-- One row per record of a log that has an odometer's reading. A record without one has the last.
--
-- Key: dump, byte_offset
-- Reads: exports, fields, records
-- Made as: table
WITH tables AS MATERIALIZED (SELECT dump FROM exports WHERE kind = 'signal_table'),

readings AS (
    SELECT dump, byte_offset, if(variable = 'D_ODOMETER', 1, -1) * raw::BIGINT AS odometer_cm
    FROM fields
    SEMI JOIN tables USING (dump)
    WHERE part = 'odometer'
)

SELECT
    dump,
    byte_offset,
    last_value(r.odometer_cm IGNORE NULLS) OVER (PARTITION BY dump, log_engine ORDER BY seq)
        AS odometer_cm
FROM records
SEMI JOIN tables USING (dump)
LEFT JOIN readings r USING (dump, byte_offset)
