-- One row per recorded balise telegram or message: its header, as raw values.
--
-- Key: dump, byte_offset
-- Reads: fields
-- Made as: view
SELECT
    dump,
    byte_offset,
    value_of('M_VERSION', variable, raw) AS m_version,
    value_of('N_PIG', variable, raw) AS n_pig,
    value_of('N_TOTAL', variable, raw) AS n_total,
    value_of('M_DUP', variable, raw) AS m_dup,
    value_of('M_MCOUNT', variable, raw) AS m_mcount,
    value_of('NID_C', variable, raw) AS nid_c,
    value_of('NID_BG', variable, raw) AS nid_bg,
    value_of('NID_LOOP', variable, raw) AS nid_loop,
    value_of('Q_LINK', variable, raw) AS q_link
FROM fields
WHERE part = 'header' AND variable IN (
    'M_VERSION', 'N_PIG', 'N_TOTAL', 'M_DUP', 'M_MCOUNT', 'NID_C', 'NID_BG', 'NID_LOOP', 'Q_LINK'
)
GROUP BY dump, byte_offset
