-- One row per reading of a balise with other content than at its last reading by any vehicle.
-- A switchable balise changes with its signal; `new` marks content never read from it before.
--
-- Key: dump, byte_offset
-- Reads: fields, records
-- Made as: table
WITH sound AS (
    SELECT dump, byte_offset, nid_engine, time, seq
    FROM records
    WHERE topic = 'balise_telegram' AND status IN ('ok', 'header_spare') AND time IS NOT NULL
        AND in_period(time)
),

-- Every variable with its place in the telegram, so that the fill after packet 255 plays no part.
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

SELECT
    nid_engine,
    time,
    country_of(bg) AS nid_c,
    number_of(bg) AS nid_bg,
    n_pig,
    row_number() OVER (PARTITION BY bg, n_pig, content ORDER BY time, nid_engine, seq) = 1 AS new,
    lag(time) OVER w AS previous_time,
    lag(m_mcount) OVER w AS previous_m_mcount,
    m_mcount,
    coalesce(lag(packets) OVER w, []) AS previous_packets,
    coalesce(packets, []) AS packets,
    lag(dump) OVER w AS previous_dump,
    lag(byte_offset) OVER w AS previous_byte_offset,
    dump,
    byte_offset
FROM contents
JOIN sound USING (dump, byte_offset)
WINDOW w AS (PARTITION BY bg, n_pig ORDER BY time, nid_engine, seq)
QUALIFY content <> lag(content) OVER w
ORDER BY time, nid_engine, seq
