-- One row per variable in the body of a record that counts, embedded messages included.
CREATE VIEW fields AS
SELECT f.*
FROM $files AS f
JOIN internal.spans AS s
    ON f.dump = s.dump
    AND f.byte_offset >> 18 = s.block
    AND f.byte_offset BETWEEN s.low AND s.high;
