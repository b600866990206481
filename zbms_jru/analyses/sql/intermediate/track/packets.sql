-- One row per received packet that is valid for the train's orientation (3.6.3.1.3).
--
-- `passage` is its location reference: the balise group itself, or the LRBG that a radio message
-- names. With the orientation unknown, only packets for both directions are valid. The direction of
-- a loop is not in the log, so all its packets are kept; its infill is used only if the group that
-- it names is passed.
--
-- Key: record_seq, packet_index
-- Reads: _balise_readings, _group_locations, _log, _packet_fields
-- Made as: table
WITH headers AS (
    SELECT
        record_seq,
        value_of('NID_LRBG', variable, raw) AS named,
        value_of('NID_C', variable, raw) AS nid_c,
        -- D_REF moves the reference; it is signed, and positive in the LRBG's nominal direction.
        value_of('D_REF', variable, raw) AS d_ref,
        (d_ref - 65536 * (d_ref >> 15)) * scale_m(value_of('Q_SCALE', variable, raw)) AS d_ref_m
    FROM _packet_fields
    WHERE packet IS NULL AND variable IN ('NID_LRBG', 'NID_C', 'D_REF', 'Q_SCALE')
        AND record_seq IN (SELECT record_seq FROM _packet_fields WHERE packet IS NOT NULL)
    GROUP BY record_seq
),

by_radio AS (
    SELECT
        m.record_seq, m.stretch, m.topic, p.passage, country_of(m.named) AS nid_c, m.d_ref_m,
        coalesce(CASE WHEN m.lrbg = m.named THEN m.orientation END, p.orientation) AS orientation
    FROM (SELECT * FROM headers JOIN _log USING (record_seq)
        WHERE topic IN ('from_rbc', 'from_riu')) m
    ASOF LEFT JOIN (SELECT * FROM _group_locations WHERE accepted) p
        ON p.stretch = m.stretch AND p.bg = m.named
        AND p.clock_s <= m.clock_s + threshold.instant_s()
),

messages AS (
    SELECT * FROM by_radio
    UNION ALL BY NAME
    SELECT
        r.record_seq, r.stretch, 'balise_telegram' AS topic, passage, country_of(r.bg) AS nid_c,
        p.orientation
    FROM _balise_readings r
    JOIN _group_locations p USING (passage)
    UNION ALL BY NAME
    SELECT record_seq, stretch, topic, nid_c
    FROM headers
    JOIN _log USING (record_seq)
    WHERE topic = 'loop_message'
),

packets AS (
    SELECT
        record_seq, packet_index, packet,
        value_of('Q_DIR', variable, raw) AS q_dir,
        CASE WHEN packet = 136 THEN value_of('NID_C', variable, raw) END AS infill_nid_c,
        CASE WHEN packet = 136 THEN value_of('NID_BG', variable, raw) END AS infill_nid_bg
    FROM _packet_fields
    WHERE packet IS NOT NULL AND variable IN ('Q_DIR', 'NID_C', 'NID_BG')
    GROUP BY record_seq, packet_index, packet
)

SELECT
    record_seq, stretch, l.standby_cycle, m.topic, packet_index, packet, passage, nid_c,
    coalesce(level_accepts(l.level, m.topic), true) AS fits_level,
    coalesce(CASE m.orientation WHEN 0 THEN -d_ref_m ELSE d_ref_m END, 0) AS shift_m,
    -- What follows packet 136 is infill, located from the group it names (8.4.1.3.1).
    last_value(group_id(coalesce(infill_nid_c, nid_c), infill_nid_bg) IGNORE NULLS)
        OVER (PARTITION BY record_seq ORDER BY packet_index) AS infill_for
FROM packets
JOIN messages m USING (record_seq)
JOIN _log l USING (record_seq, stretch)
WHERE q_dir = 2 OR q_dir = m.orientation OR m.topic = 'loop_message'
