-- One row per reading of a balise with other content than at its last reading by any vehicle.
-- A switchable balise changes with its signal; `new` marks content never read from it before.
--
-- Key: dump, byte_offset
-- Reads: _balise_contents
-- Made as: view
WITH changed AS (
    SELECT bg, n_pig
    FROM _balise_contents
    WHERE in_period(time)
    GROUP BY bg, n_pig
    HAVING min(content) <> max(content)
)

SELECT
    nid_engine,
    time,
    country_of(bg) AS nid_c,
    number_of(bg) AS nid_bg,
    n_pig,
    row_number() OVER (PARTITION BY bg, n_pig, content ORDER BY time, nid_engine, byte_offset) = 1
        AS new,
    lag(time) OVER w AS previous_time,
    lag(m_mcount) OVER w AS previous_m_mcount,
    m_mcount,
    coalesce(lag(packets) OVER w, []) AS previous_packets,
    coalesce(packets, []) AS packets,
    lag(dump) OVER w AS previous_dump,
    lag(byte_offset) OVER w AS previous_byte_offset,
    dump,
    byte_offset
FROM _balise_contents
SEMI JOIN changed USING (bg, n_pig)
WHERE in_period(time)
WINDOW w AS (PARTITION BY bg, n_pig ORDER BY time, nid_engine, byte_offset)
QUALIFY content <> lag(content) OVER w
