-- One row per balise telegram or loop message received.
--
-- Key: dump, byte_offset
-- Reads: _packet_numbers, _telegram_headers, records
-- Made as: view
SELECT
    r.seq,
    r.log_engine AS nid_engine,
    r.time,
    CASE r.topic WHEN 'balise_telegram' THEN 'balise' ELSE 'loop' END AS medium,
    h.nid_c,
    h.nid_bg,
    h.nid_loop,
    h.n_pig,
    h.n_total,
    h.m_dup,
    h.m_mcount,
    h.q_link,
    h.m_version // 16 || '.' || h.m_version % 16 AS version,
    coalesce(p.packets, []) AS packets,
    r.speed_kmh,
    r.status,
    r.verified,
    dump,
    byte_offset
FROM records r
LEFT JOIN _telegram_headers h USING (dump, byte_offset)
LEFT JOIN _packet_numbers p USING (dump, byte_offset)
WHERE r.topic IN ('balise_telegram', 'loop_message')
