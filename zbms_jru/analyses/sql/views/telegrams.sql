-- One row per balise telegram or loop message received. Their variables are in `fields`.
--
-- Key: dump, byte_offset
-- Reads: _telegrams
-- Made as: view
SELECT
    nid_engine, time, medium, nid_c, nid_bg, nid_loop, n_pig, n_total, m_dup, m_mcount, q_link,
    version, packets, speed_kmh, status, verified, dump, byte_offset
FROM _telegrams
ORDER BY nid_engine, seq
