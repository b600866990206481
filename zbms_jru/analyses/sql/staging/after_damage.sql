-- One row per record that was written next after bytes that may once have been records.
--
-- Key: dump, byte_offset
-- Reads: dumps, gaps, records
-- Made as: table
WITH orders AS (
    SELECT sha256 AS dump, if(record_order = 'newest_first', -1, 1) AS offset_sign FROM dumps
),

lost AS MATERIALIZED (
    SELECT dump, offset_sign, offset_sign * byte_offset AS place
    FROM gaps
    JOIN orders USING (dump)
    WHERE damage OR reason = 'erased'
)

SELECT DISTINCT r.dump, r.byte_offset
FROM lost
ASOF JOIN (
    SELECT dump, byte_offset, offset_sign * byte_offset AS place
    FROM records
    JOIN (SELECT DISTINCT dump, offset_sign FROM lost) USING (dump)
) r ON r.dump = lost.dump AND r.place > lost.place
