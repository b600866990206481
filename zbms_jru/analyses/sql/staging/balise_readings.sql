-- One row per balise telegram that ETCS evaluates; version 0 is ignored (3.17.3.5).
--
-- `passage` is the record_seq of the first telegram read from the group on this occasion.
-- `bg` is the group as one number, here and in all later steps.
--
-- Key: record_seq
-- Reads: _log, _telegram_headers
-- Made as: table
WITH telegram AS (
    SELECT
        l.record_seq, l.stretch, l.standby_cycle, l.clock_s, l.run_m, l.along_m,
        l.movement_direction, l.position_gap_count, l.lrbg,
        l.orientation,
        group_id(h.nid_c, h.nid_bg) AS bg, h.n_pig, h.n_total, h.m_dup, h.m_mcount, h.q_link,
        bg IS DISTINCT FROM lag(bg) OVER w
            OR l.movement_direction <> lag(l.movement_direction) OVER w
            OR l.run_m - lag(l.run_m) OVER w > threshold.group_break_m() AS first
    FROM _telegram_headers h
    JOIN _log l USING (dump, byte_offset)
    WHERE l.topic = 'balise_telegram' AND h.q_link IS NOT NULL AND h.m_version >= 16
    WINDOW w AS (PARTITION BY l.stretch ORDER BY l.record_seq)
)

SELECT
    record_seq, stretch, standby_cycle, clock_s, run_m, along_m, movement_direction,
    position_gap_count, lrbg, orientation, bg, n_pig, n_total, m_dup, m_mcount, q_link,
    max(record_seq) FILTER (first)
        OVER (PARTITION BY stretch ORDER BY record_seq ROWS UNBOUNDED PRECEDING) AS passage
FROM telegram
