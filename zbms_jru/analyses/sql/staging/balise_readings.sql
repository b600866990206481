-- One row per balise telegram that ETCS evaluates; version 0 is ignored (3.17.3.5).
--
-- `passage` is the record_seq of the first telegram read from the group on this occasion.
-- `bg` is the group as one number, here and in all later steps.
--
-- Telegrams of another group may come in between (cross-talk). An on-board may stamp a telegram
-- only at the end of its cycle, so the next balise of a group may seem up to instant_s farther on.
--
-- Key: record_seq
-- Reads: _log, _telegram_headers
-- Made as: table
WITH telegram AS (
    SELECT
        l.record_seq, l.stretch, l.standby_cycle, l.clock_s, l.run_m, l.along_m, l.lrbg,
        l.orientation, l.movement_direction, l.position_gap_count,
        group_id(h.nid_c, h.nid_bg) AS bg, h.n_pig, h.n_total, h.m_dup, h.m_mcount, h.q_link,
        abs(h.n_pig - lag(h.n_pig) OVER w) AS balises_on,
        threshold.group_break_m() + CASE WHEN balises_on > 0
            THEN threshold.balise_spacing_m() * (balises_on - 1)
                + coalesce(l.speed_kmh, 0) / 3.6 * threshold.instant_s()
            ELSE 0
        END AS reach_m,
        coalesce(
            l.movement_direction <> lag(l.movement_direction) OVER w
                OR l.run_m - lag(l.run_m) OVER w > reach_m,
            true
        ) AS first
    FROM _telegram_headers h
    JOIN _log l USING (dump, byte_offset)
    WHERE l.topic = 'balise_telegram' AND h.q_link IS NOT NULL AND h.m_version >= 16
    WINDOW w AS (PARTITION BY l.stretch, h.nid_c, h.nid_bg ORDER BY l.record_seq)
)

SELECT
    record_seq, stretch, standby_cycle, clock_s, run_m, along_m, movement_direction,
    position_gap_count, lrbg, orientation, bg, n_pig, n_total, m_dup, m_mcount, q_link,
    max(record_seq) FILTER (first)
        OVER (PARTITION BY stretch, bg ORDER BY record_seq ROWS UNBOUNDED PRECEDING) AS passage
FROM telegram
