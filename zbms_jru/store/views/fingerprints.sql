-- What it takes to tell which records overlapping dumps share. -1 stands for unknown.
SELECT
    -- Twice, a byte apart: one fast hash alone can miss changes that are eight bytes apart.
    if(raw IS NULL, hash(dump, byte_offset), hash(raw, raw[2:])) AS key,
    coalesce(epoch_ms(time), -1) AS time,
    coalesce(nid_engine, -1) AS engine,
    nid_message AS number,
    ordinal,
    byte_offset AS "offset"
FROM $files;
