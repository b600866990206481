-- One row per record that was written next after bytes that may once have been records.
--
-- The damage does not matter if that record is taken from another download, or if another one has
-- all the records that were lost.
--
-- Key: dump, byte_offset
-- Reads: dumps, gaps, spans, stored_records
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
    FROM internal.stored_records
    JOIN (SELECT DISTINCT dump, offset_sign FROM lost) USING (dump)
) r ON r.dump = lost.dump AND r.place > lost.place
ANTI JOIN internal.spans s ON s.dump = r.dump AND s.bridged = r.byte_offset
