-- One row per balise telegram that is not flagged and has a time, with a hash of its content.
-- The hash covers every variable and its place, so the fill after packet 255 plays no part.
--
-- Key: dump, byte_offset
-- Reads: _log, fields
-- Made as: table, cached
WITH sound AS (
    SELECT dump, byte_offset, nid_engine, time
    FROM _log
    WHERE topic = 'balise_telegram' AND status IN ('ok', 'header_spare') AND time IS NOT NULL
),

contents AS (
    SELECT
        dump, byte_offset,
        bit_xor(hash(packet_index, iteration, sub_iteration, place, raw, data)) AS content,
        group_id(
            any_value(raw) FILTER (part = 'header' AND variable = 'NID_C'),
            any_value(raw) FILTER (part = 'header' AND variable = 'NID_BG')
        ) AS bg,
        value_of('N_PIG', variable, raw) AS n_pig,
        value_of('M_MCOUNT', variable, raw) AS m_mcount,
        list_sort(list(packet) FILTER (variable = 'NID_PACKET' AND packet <> 255)) AS packets
    FROM (
        SELECT f.*, f.bit_offset - h.bit_offset AS place
        FROM fields f
        JOIN (
            SELECT dump, byte_offset, bit_offset FROM fields
            SEMI JOIN sound USING (dump, byte_offset)
            WHERE variable = 'Q_UPDOWN'
        ) h USING (dump, byte_offset)
    )
    GROUP BY dump, byte_offset
)

SELECT nid_engine, time, bg, n_pig, content, m_mcount, packets, dump, byte_offset
FROM contents
JOIN sound USING (dump, byte_offset)
