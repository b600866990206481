-- The record written next after bytes that may once have been records.
CREATE TEMP TABLE _after_damage AS
WITH senses AS (
    SELECT sha256 AS dump, if(record_order = 'newest_first', -1, 1) AS sense FROM dumps
),

lost AS MATERIALIZED (
    SELECT dump, sense, sense * byte_offset AS place
    FROM gaps
    JOIN senses USING (dump)
    WHERE damage OR reason = 'erased'
)

SELECT DISTINCT r.dump, r.byte_offset
FROM lost
ASOF JOIN (
    SELECT dump, byte_offset, sense * byte_offset AS place
    FROM records
    JOIN (SELECT DISTINCT dump, sense FROM lost) USING (dump)
) r ON r.dump = lost.dump AND r.place > lost.place;
