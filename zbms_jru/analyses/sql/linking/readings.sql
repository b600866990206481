-- Each balise telegram that ETCS would look at, with the passage it belongs to: `passage` is the n
-- of the first telegram read from the group on this occasion. Version 0 is ignored (3.17.3.5).
CREATE TEMP TABLE _readings AS
WITH telegram AS (
    SELECT
        l.n, l.stretch, l.spell, l.clock_s, l.run_m, l.along_m, l.sense, l.blind, l.lrbg,
        l.orientation,
        group_id(h.nid_c, h.nid_bg) AS bg, h.n_pig, h.n_total, h.m_dup, h.m_mcount, h.q_link,
        bg IS DISTINCT FROM lag(bg) OVER w
            OR l.sense <> lag(l.sense) OVER w
            OR l.run_m - lag(l.run_m) OVER w > group_break_m() AS first
    FROM _telegram_headers h
    JOIN _log l USING (dump, byte_offset)
    WHERE l.topic = 'balise_telegram' AND h.q_link IS NOT NULL AND h.m_version >= 16
    WINDOW w AS (PARTITION BY l.stretch ORDER BY l.n)
)

SELECT
    * EXCLUDE (first),
    max(n) FILTER (first) OVER (PARTITION BY stretch ORDER BY n ROWS UNBOUNDED PRECEDING) AS passage
FROM telegram;
