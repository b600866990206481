-- The received packets that hold for the train's orientation (3.6.3.1.3), each with the passage
-- that is its location reference: the balise group itself, or the LRBG a radio message names.
-- With the orientation unknown, only packets for both directions hold. A loop's direction is not
-- in the log, so all its packets are kept; its infill is used only if the group named is passed.
CREATE TEMP TABLE _packets AS
WITH heads AS (
    SELECT
        n,
        value_of('NID_LRBG', variable, raw) AS named,
        value_of('NID_C', variable, raw) AS nid_c,
        -- D_REF moves the reference; it is signed, and positive in the LRBG's nominal direction.
        value_of('D_REF', variable, raw) AS d_ref,
        (d_ref - 65536 * (d_ref >> 15)) * scale_m(value_of('Q_SCALE', variable, raw)) AS d_ref_m
    FROM _packet_fields
    WHERE packet IS NULL AND variable IN ('NID_LRBG', 'NID_C', 'D_REF', 'Q_SCALE')
        AND n IN (SELECT n FROM _packet_fields WHERE packet IS NOT NULL)
    GROUP BY n
),

by_radio AS (
    SELECT
        m.n, m.stretch, m.topic, p.passage, country_of(m.named) AS nid_c, m.d_ref_m,
        coalesce(CASE WHEN m.lrbg = m.named THEN m.orientation END, p.orientation) AS orientation
    FROM (SELECT * FROM heads JOIN _log USING (n) WHERE topic IN ('from_rbc', 'from_riu')) m
    ASOF LEFT JOIN (SELECT * FROM _passed WHERE accepted) p
        ON p.stretch = m.stretch AND p.bg = m.named AND p.clock_s <= m.clock_s + instant_s()
),

messages AS (
    SELECT * FROM by_radio
    UNION ALL BY NAME
    SELECT
        r.n, r.stretch, 'balise_telegram' AS topic, passage, country_of(r.bg) AS nid_c,
        p.orientation
    FROM _readings r
    JOIN _passed p USING (passage)
    UNION ALL BY NAME
    SELECT n, stretch, topic, nid_c
    FROM heads
    JOIN _log USING (n)
    WHERE topic = 'loop_message'
),

packets AS (
    SELECT
        n, packet_index, packet,
        value_of('Q_DIR', variable, raw) AS q_dir,
        CASE WHEN packet = 136 THEN value_of('NID_C', variable, raw) END AS infill_nid_c,
        CASE WHEN packet = 136 THEN value_of('NID_BG', variable, raw) END AS infill_nid_bg
    FROM _packet_fields
    WHERE packet IS NOT NULL AND variable IN ('Q_DIR', 'NID_C', 'NID_BG')
    GROUP BY n, packet_index, packet
)

SELECT
    n, m.stretch, l.spell, m.topic, packet_index, packet, passage, nid_c,
    coalesce(level_accepts(l.level, m.topic), true) AS fits_level,
    coalesce(CASE m.orientation WHEN 0 THEN -d_ref_m ELSE d_ref_m END, 0) AS shift_m,
    -- What follows packet 136 is infill, located from the group it names (8.4.1.3.1).
    last_value(group_id(coalesce(infill_nid_c, nid_c), infill_nid_bg) IGNORE NULLS)
        OVER (PARTITION BY n ORDER BY packet_index) AS infill_for
FROM packets
JOIN messages m USING (n)
JOIN _log l USING (n)
WHERE q_dir = 2 OR q_dir = m.orientation OR m.topic = 'loop_message';
