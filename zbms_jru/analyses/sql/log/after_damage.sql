-- The first record after bytes that may once have been records.
CREATE TEMP TABLE _after_damage AS
WITH lost AS MATERIALIZED (SELECT dump, byte_offset FROM gaps WHERE damage OR reason = 'erased')

SELECT DISTINCT r.dump, r.byte_offset
FROM lost
ASOF JOIN (SELECT dump, byte_offset FROM records SEMI JOIN lost USING (dump)) r
    ON r.dump = lost.dump AND r.byte_offset > lost.byte_offset;
