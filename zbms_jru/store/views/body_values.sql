-- One row per stored record, in the order of the files, with hashes of its values.
-- That of the body leaves out what an export may not print: opaque bits, packet 44, the identity of the RBC,
-- and the zeros and the fill of the train number.
-- Names are left out too, since they differ between editions.
WITH parts AS (
    SELECT
        dump,
        byte_offset,
        sum(hash(packet_index, iteration, sub_iteration, raw) >> 16) AS total,
        part = 'body' AS own
    FROM $fields
    WHERE raw IS NOT NULL AND part <> 'undecoded' AND packet IS DISTINCT FROM 44
        AND variable <> 'NID_OPERATIONAL'
    GROUP BY ALL
),

bodies AS (
    SELECT dump, byte_offset, arg_min(total, own)::UBIGINT AS body_hash FROM parts GROUP BY ALL
)

SELECT
    r.*,
    (hash(speed_kmh, mode, nid_bg, d_lrbg_m) >> 32)::UINTEGER AS header_hash,  -- as exports state it
    coalesce(b.body_hash, 0) AS body_hash
FROM (SELECT *, row_number() OVER () AS row_in_files FROM $records) AS r
LEFT JOIN bodies AS b USING (dump, byte_offset)
ORDER BY row_in_files
