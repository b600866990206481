-- One row per kilometre reference of a packet 79 that the train reached (3.6.6).
--
-- The line kilometre is `kilometre_m` at `reference_m` on along_m, and changes by `counting` for
-- each metre forwards. It holds from there up to the next reference, or until Stand By, a change
-- of cab or a gap in the position. `kilometre_m` is NULL where the packet ends the counting.
--
-- Key: announced_seq, packet_index, list_index
-- Reads: _group_locations, _log, _packet_fields, _packets
-- Made as: table
WITH entries AS (
    SELECT
        record_seq, packet_index, iteration,
        value_of('Q_SCALE', variable, raw) AS q_scale,
        value_of('NID_C', variable, raw) AS new_country,
        value_of('NID_BG', variable, raw) AS nid_bg,
        value_of('D_POSOFF', variable, raw) AS d_posoff,
        value_of('Q_MPOSITION', variable, raw) AS q_mposition,
        value_of('M_POSITION', variable, raw) AS m_position
    FROM _packet_fields
    WHERE packet = 79
    GROUP BY record_seq, packet_index, iteration
),

announced AS (
    SELECT
        e.record_seq, e.packet_index, e.iteration, e.q_mposition, e.m_position, k.standby_cycle,
        own.run_m, own.first_seq AS own_seq,
        -- The country is carried along the list.
        group_id(coalesce(last_value(e.new_country IGNORE NULLS) OVER w, k.nid_c), e.nid_bg) AS bg,
        e.d_posoff * scale_m(max(e.q_scale) OVER w) AS offset_m
    FROM entries e
    JOIN _packets k USING (record_seq, packet_index)
    JOIN _group_locations own USING (passage)
    WHERE own.accepted OR NOT own.linked
    WINDOW w AS (PARTITION BY e.record_seq, e.packet_index ORDER BY e.iteration)
),

-- The reference group is the one that sent the packet, or one that is passed later.
located AS (
    SELECT
        a.*,
        p.place_gap_count,
        greatest(a.record_seq, p.first_seq) AS from_seq,
        p.place_m + a.offset_m AS reference_m,
        l.run_m + greatest(0, reference_m - l.along_m) AS from_run_m,
        -- Q_MPOSITION 1: the kilometres rise in the nominal direction of the group.
        if(a.q_mposition = p.orientation, 1, -1) AS counting
    FROM announced a
    ASOF JOIN (SELECT * FROM _group_locations WHERE accepted OR NOT linked) p
        ON p.standby_cycle = a.standby_cycle AND p.bg = a.bg AND p.first_seq >= a.own_seq
    JOIN _log l ON l.record_seq = greatest(a.record_seq, p.first_seq)
    WHERE p.orientation IS NOT NULL AND a.offset_m IS NOT NULL
),

-- A newer packet replaces the references that are not yet reached.
reached AS (
    SELECT r.*, turn.first_seq AS to_seq
    FROM located r
    ASOF LEFT JOIN announced newer
        ON newer.standby_cycle = r.standby_cycle AND newer.own_seq > r.own_seq
    ASOF LEFT JOIN (SELECT * FROM _group_locations WHERE NOT seen) turn
        ON turn.standby_cycle = r.standby_cycle AND turn.first_seq > r.from_seq + 1
    WHERE NOT coalesce(newer.run_m < r.from_run_m - threshold.group_break_m(), false)
)

SELECT
    record_seq AS announced_seq, packet_index, iteration AS list_index, standby_cycle,
    place_gap_count, from_seq, to_seq, from_run_m, reference_m, counting,
    lead(from_run_m) OVER (
        PARTITION BY standby_cycle ORDER BY from_run_m, from_seq, packet_index, iteration
    ) AS to_run_m,
    -- All ones, of 20 bits in system version 1, means "stop counting". Codes from 10^7 are spare.
    CASE WHEN m_position < 10000000 AND m_position <> 1048575 THEN m_position END AS kilometre_m
FROM reached
